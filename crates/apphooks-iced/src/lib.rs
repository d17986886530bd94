//! Gives an existing iced app a single instance, links, notifications and the rest of [`apphooks`].
//! Events are [subscriptions](on), and [requests](request) are tasks.
//!
//! ```no_run
//! use apphooks::{App, BoxError, Hooks, Target};
//! use iced::widget::{Text, text};
//!
//! fn update(last: &mut String, link: Target) {
//!     *last = link.to_url().into();
//! }
//!
//! fn view(last: &String) -> Text<'_> {
//!     text(last)
//! }
//!
//! # fn main() -> Result<(), BoxError> {
//! let runner = App::builder("org.example.Viewer").scheme("viewer").launch()?;
//! let viewer = iced::application(String::new, update, view);
//! apphooks_iced::run(runner, viewer.subscription(|_| apphooks_iced::on(Hooks::open)))?;
//! # Ok(())
//! # }
//! ```
//!
//! A daemon opens its windows with [`open_window`], and hears from [`wanted_windows`] when the user
//! wants one that is closed.

mod error;
mod events;
mod program;
mod shared;
mod windows;

use std::{cell::RefCell, ops::ControlFlow, rc::Rc};

use apphooks::{App, HookSource, Runner};
pub use error::Error;
use iced_winit::{
    core::window,
    futures::Subscription,
    program::Program,
    runtime::{self, Task},
};
use program::{Attached, Driver};
use shared::Shared;

/// Takes the place of the `run` method of an iced application or daemon.
///
/// iced starts only once a window is wanted. An application's window is the app's
/// [main window](apphooks::Scenes::window).
///
/// # Errors
/// Fails if iced cannot start, or if the app fails.
///
/// # Panics
/// iced panics if there is no display, or if this process has run an event loop before.
pub fn run<P: Program + 'static>(mut runner: Runner, program: P) -> Result<(), Error> {
    if let ControlFlow::Break(result) = runner.run_until_ui() {
        return Ok(result?);
    }
    if cfg!(target_os = "linux") {
        runner.report(apphooks::adapter::UiEvent::Monitors(windows::monitors(1.0)));
    }
    let shared = Shared::install(runner.app());
    let driver = Rc::new(RefCell::new(Driver::new(runner, shared)));
    let ran = iced_winit::run(Attached::new(program, Rc::clone(&driver), shared));
    let finished = driver.borrow_mut().finish();
    ran.map_err(|error| Error::Iced(error.to_string()))?;
    Ok(finished?)
}

/// The events of a hook, such as `Hooks::open`.
///
/// Links, responses and pushes wait until the app subscribes. A link or a response is done once
/// `update` has returned from its message, so it outlasts a quit or a kill before that.
///
/// Outside [`run`], as in a test of `subscription`, it has no events.
pub fn on<T: Clone + Send + 'static>(hook: impl HookSource<T>) -> Subscription<T> {
    let Some(shared) = Shared::get() else { return Subscription::none() };
    events::subscribe(hook.into_hook(shared.app.hooks()), Some(shared.started.hook().clone()))
}

/// Makes a request of the app now, and produces its result.
///
/// ```
/// # use apphooks::{Notification, NotifyError};
/// fn greet() -> iced::Task<Result<(), NotifyError>> {
///     apphooks_iced::request(|app| app.notifications().post(Notification::new("hello", "Hello")))
/// }
/// ```
///
/// Outside [`run`], as in a test of `update`, it does nothing.
pub fn request<F>(request: impl FnOnce(&App) -> F) -> Task<F::Output>
where
    F: IntoFuture<Output: Send + 'static, IntoFuture: Send + 'static>,
{
    Shared::get().map_or_else(Task::none, |it| Task::future(request(&it.app).into_future()))
}

/// Like `iced::window::open`, for a window that has [the scene of this name](apphooks::Scenes::window).
///
/// It goes where it was in the last run, and activations raise it. Name the main window `main`.
pub fn open_window(
    name: impl Into<String>,
    mut settings: window::Settings,
) -> (window::Id, Task<window::Id>) {
    let Some(shared) = Shared::get() else { return runtime::window::open(settings) };
    let options = windows::Options::take_from(&mut settings, name.into(), &shared.app);
    let (id, opening) = runtime::window::open(settings);
    shared.expect_window(Some(id), options);
    (id, opening)
}

/// For a daemon: the name of a window that the user wants, as by a link, and that is not open.
///
/// Answer it with [`open_window`]. It does not come again until that window has opened.
pub fn wanted_windows() -> Subscription<String> {
    Shared::get()
        .map_or_else(Subscription::none, |it| events::subscribe(it.wanted.hook().clone(), None))
}
