//! Runs an [`apphooks`] app in an [`egui`] window.

mod canvas;
mod desktop;
mod error;
mod shell;
mod view;
mod window;

use std::ops::ControlFlow;

use apphooks::Runner;
pub use egui;
pub use error::Error;
pub use view::{View, ViewSetup};

/// Runs the app until it quits. `create` makes the view when the window opens.
pub fn run<V: View>(
    mut runner: Runner,
    create: impl Fn(&mut ViewSetup<V>) -> Result<V, apphooks::BoxError> + 'static,
) -> Result<(), Error> {
    match runner.run_until_ui() {
        ControlFlow::Break(result) => Ok(result?),
        ControlFlow::Continue(()) => shell::run(runner, view::factory(create)),
    }
}
