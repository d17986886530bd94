//! Opens the app's windows with Dioxus's desktop renderer.

#[cfg(target_os = "macos")]
mod held_launch;
#[cfg(any(target_os = "macos", test))]
mod menu_owner;
#[cfg_attr(target_os = "ios", path = "no_menus.rs")]
mod menus;
#[cfg_attr(target_os = "linux", path = "gtk.rs")]
#[cfg_attr(target_os = "ios", path = "ios.rs")]
#[cfg_attr(not(any(target_os = "linux", target_os = "ios")), path = "tao.rs")]
mod native;
mod pane;
mod shell;
mod wake;

use std::ops::ControlFlow;

use apphooks::Runner;
pub(super) use menus::use_clicks as use_menu_clicks;
use tokio::runtime::{Handle, Runtime};

use super::{Error, Views, page};

pub(super) fn run(views: Views, mut runner: Runner) -> Result<(), Error> {
    views.check(runner.app())?;
    let runtime =
        Handle::try_current().is_err().then(Runtime::new).transpose().map_err(Error::Runtime)?;
    let _entered = runtime.as_ref().map(Runtime::enter);
    match runner.run_until_ui() {
        ControlFlow::Break(result) => Ok(result?),
        ControlFlow::Continue(()) => shell::run(runner, views),
    }
}
