use std::{sync::Arc, time::Duration};

use apphooks_core::questions::Vote;

use super::{Hold, Question};
use crate::QuitReason;

const VETO: Vote = Vote::Quit { is_vetoed: true };

/// The user's request to quit, which the app can veto or answer later.
///
/// Subscribers of [`Hooks::quit_requested`](crate::Hooks::quit_requested) receive it. One
/// [veto](Self::veto) cancels the quit. Otherwise the app quits when both of these are true:
///
/// - Every subscriber has dropped the request, or 5 seconds have passed.
/// - Every [deferral](Self::defer) has ended.
///
/// ```
/// use apphooks::{App, Hooks, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Editor"));
/// let app = device.launch();
/// let unsaved_changes = app.on(Hooks::quit_requested, |_, request| request.veto());
///
/// app.request_quit();
/// device.settle();
/// assert!(device.is_running());
///
/// drop(unsaved_changes);
/// app.request_quit();
/// device.settle();
/// assert!(!device.is_running());
/// ```
#[derive(Clone, Debug)]
pub struct QuitRequest(pub(crate) Arc<Question>);

impl QuitRequest {
    /// Cancels the quit, and keeps the app running.
    pub fn veto(&self) {
        self.0.answer(VETO);
    }

    /// Postpones the answer, for example to ask the user. If no answer comes within `limit`, the
    /// quit is allowed.
    ///
    /// With `Duration::MAX` the app waits indefinitely. A logout or a signal does not wait for the
    /// answer. See [`DeferredQuit`] for an example.
    #[doc(alias = "terminateLater")]
    pub fn defer(&self, limit: Duration) -> DeferredQuit {
        DeferredQuit(self.0.promise(Some(self.0.now() + limit)))
    }
}

/// A postponed answer to a [`QuitRequest`]. Dropping it allows the quit.
///
/// It comes from [`QuitRequest::defer`].
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{Alert, App, Hooks, QuitReason, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Editor").on(Hooks::quit_requested, |app, request| {
///         let Some(scene) = app.scenes().front() else { return };
///         let answer = request.defer(Duration::MAX);
///         let confirmed = scene.show_alert(Alert::confirmation("Discard changes?", "Quit"));
///         app.spawn(async move {
///             if confirmed.await.is_ok() { answer.allow() } else { answer.veto() }
///         });
///     })
/// });
/// device.launch();
/// device.quit(QuitReason::User);
/// assert!(device.is_running());
///
/// device.answer_alert("Quit");
/// assert!(!device.is_running());
/// ```
#[doc(alias = "replyToApplicationShouldTerminate")]
#[derive(Debug)]
#[must_use = "dropping this allows the quit"]
pub struct DeferredQuit(Question);

impl DeferredQuit {
    /// Lets the app quit, unless another subscriber vetoes.
    pub fn allow(self) {}

    /// Cancels the quit, and keeps the app running.
    pub fn veto(self) {
        self.0.answer(VETO);
    }
}

/// The event that the app is about to exit, from
/// [`Hooks::will_terminate`](crate::Hooks::will_terminate).
///
/// The exit is delayed until every subscriber has dropped this event, for at most 2 seconds. Begin
/// a [`BackgroundTask`](crate::BackgroundTask) for longer work.
///
/// ```
/// use apphooks::{App, Hooks, Key, QuitReason, Simulator};
///
/// const RESTARTED: Key<bool> = Key::new("restarted");
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Editor").on(Hooks::will_terminate, |app, event| {
///         // The storages are saved after this event.
///         app.settings().set(RESTARTED, &(event.reason() == QuitReason::Restart)).unwrap();
///     })
/// });
/// device.launch().restart();
/// device.settle();
/// assert!(device.app().settings().get_or(RESTARTED, false));
/// ```
#[derive(Clone, Debug)]
pub struct WillTerminate {
    pub(crate) reason: QuitReason,
    pub(crate) _hold: Arc<Hold>,
}

impl WillTerminate {
    /// Returns why the app quits.
    pub fn reason(&self) -> QuitReason {
        self.reason
    }
}
