//! Gives an existing iced app a single instance, links, notifications and the rest of [`apphooks`].
//!
//! Launch the app first, and call [`run`] in place of iced's `run` method. [`on`] turns the events
//! of a hook into a subscription.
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
//! fn main() -> Result<(), BoxError> {
//!     // A second launch hands its links to the running app, and exits here.
//!     let runner = App::builder("org.example.Viewer").scheme("viewer").launch()?;
//!     let viewer = iced::application(String::new, update, view);
//!     apphooks_iced::run(runner, viewer.subscription(|_| apphooks_iced::on(Hooks::open)))?;
//!     Ok(())
//! }
//! ```
//!
//! An iced daemon opens its windows with [`open_window`]. [`wanted_windows`] tells the daemon when
//! the user wants a window that is closed.
//!
//! # Requests, and testing `update`
//! Keep a clone of `runner.app()` in your state. A request returns a future, which
//! `Task::perform` turns into a message. In a test, the [simulator](apphooks::Simulator) supplies
//! the app and its events, without a display.
//!
//! ```
//! use apphooks::{App, Notification, NotifyError, Simulator, Target};
//! use iced::Task;
//!
//! enum Message {
//!     Opened(Target),
//!     Posted(Result<(), NotifyError>),
//! }
//!
//! fn update(app: &mut App, message: Message) -> Task<Message> {
//!     match message {
//!         Message::Opened(link) => {
//!             let posted = app.notifications().post(Notification::new("link", link.to_url()));
//!             Task::perform(posted, Message::Posted)
//!         }
//!         Message::Posted(_) => Task::none(),
//!     }
//! }
//!
//! let mut device = Simulator::new(|| App::builder("org.example.Viewer").scheme("viewer"));
//! let mut app = device.open("viewer://hello");
//! let link = app.hooks().open().subscribe().try_recv()?;
//!
//! let _task = update(&mut app, Message::Opened(link));
//! device.settle();
//! assert_eq!(device.notifications()[0].title(), "viewer://hello");
//! # Ok::<(), apphooks::BoxError>(())
//! ```

mod error;
mod events;
mod program;
mod shared;
mod windows;

use std::{cell::RefCell, ops::ControlFlow, rc::Rc};

use apphooks::{HookSource, Runner};
pub use error::Error;
use iced_winit::{
    core::window,
    futures::Subscription,
    program::Program,
    runtime::{self, Task},
};
use program::{Attached, Driver};
use shared::Shared;

/// Runs an iced application or daemon until it quits. Call it in place of the program's `run`
/// method.
///
/// iced starts only once the app needs a window. An application's window is the app's [main
/// window](apphooks::Scenes::window). The [front page](crate) has an example.
///
/// # Errors
/// - [`Error::Iced`] if iced cannot start its executor or its renderer.
/// - [`Error::Run`] if the app fails, as when a required module does not start.
///
/// # Panics
/// iced panics if there is no display, if this is not the main thread, or if this process has run
/// an event loop before.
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

/// Returns the events of a hook, such as `Hooks::open`, as an iced subscription.
///
/// Links, notification responses and pushes wait until the app subscribes. A link or a response is
/// done once `update` has handled its message. If the app quits or is killed before that, the next
/// run receives the link or the response.
///
/// ```
/// use apphooks::{Hooks, NotificationResponse, Target};
/// use iced::Subscription;
///
/// enum Message {
///     Opened(Target),
///     Responded(NotificationResponse),
/// }
///
/// fn subscription() -> Subscription<Message> {
///     Subscription::batch([
///         apphooks_iced::on(Hooks::open).map(Message::Opened),
///         apphooks_iced::on(Hooks::notification_response).map(Message::Responded),
///     ])
/// }
/// ```
///
/// Outside [`run`], as in a test, the subscription has no events.
pub fn on<T: Clone + Send + 'static>(hook: impl HookSource<T>) -> Subscription<T> {
    let Some(shared) = Shared::get() else { return Subscription::none() };
    events::subscribe(hook.into_hook(shared.app.hooks()), Some(shared.started.hook().clone()))
}

/// Opens a window like `iced::window::open`, and attaches it to [the scene of this
/// name](apphooks::Scenes::window).
///
/// The window opens where it was in the last run, and activations raise it. Name the main window
/// `main`. [`wanted_windows`] has an example.
#[doc(alias = "openWindow")]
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

/// Returns a subscription to the names of windows that the user wants, but that are not open.
///
/// An iced daemon needs it, as when a link is meant for a window that is now closed. Answer each
/// name with [`open_window`]. A name is not repeated until its window has opened.
///
/// ```
/// use iced::{Subscription, Task, window};
///
/// enum Message {
///     Wanted(String),
///     Opened(window::Id),
/// }
///
/// fn subscription() -> Subscription<Message> {
///     apphooks_iced::wanted_windows().map(Message::Wanted)
/// }
///
/// fn update(message: Message) -> Task<Message> {
///     let Message::Wanted(name) = message else { return Task::none() };
///     let (_id, opening) = apphooks_iced::open_window(name, window::Settings::default());
///     opening.map(Message::Opened)
/// }
/// ```
pub fn wanted_windows() -> Subscription<String> {
    Shared::get()
        .map_or_else(Subscription::none, |it| events::subscribe(it.wanted.hook().clone(), None))
}
