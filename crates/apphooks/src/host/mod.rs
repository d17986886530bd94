//! For a native shell that owns the app's delegate, as one in Swift or Kotlin does.
//!
//! The shell forwards the system's callbacks to a [`Host`], and carries out what the app wants as a
//! [`Shell`]. The back ends for Windows and Apple's platforms are such shells.
//!
//! ```
//! use apphooks::{
//!     ActivationKind, App, Hooks, Target,
//!     host::{HostOptions, Launching, Shell},
//! };
//!
//! /// It offers nothing, so notifications and push answer that they are unsupported.
//! struct Watch;
//! impl Shell for Watch {}
//!
//! # let folder = tempfile::tempdir()?;
//! let (runner, host) = App::builder("org.example.Notes")
//!     .scheme("notes")
//!     .on(Hooks::activation, |app, _| app.quit())
//!     .launch_hosted(HostOptions::new(folder.path()), Watch)?;
//!
//! host.activate(ActivationKind::Open(vec![Target::Link("notes://note/7".into())]));
//! host.did_finish_launching(Launching::ByUser);
//! runner.run()?;
//! # Ok::<(), apphooks::BoxError>(())
//! ```

mod alarm;
mod answer;
mod bookings;
mod messages;
mod platform;
mod shell;
mod worker;

use std::{
    fmt,
    sync::{Arc, Condvar, Mutex, OnceLock, PoisonError, Weak, mpsc},
    time::Duration,
};

pub(crate) use answer::Answer;
use apphooks_core::lifecycle::Input;
pub use messages::{Launching, SystemNotification, SystemResponse, SystemScene};
#[cfg(any(target_vendor = "apple", windows))]
pub(crate) use platform::Backend;
pub(crate) use platform::{Foreign, Hosted};
pub use shell::{HostOptions, Shell};
use worker::Work;

use crate::{
    Activation, ActivationKind, App, FetchResult, Phase, PresentationOptions, PushState,
    QuitReason, SystemEvent, app, lock,
    platform::{CAUSE_LIMIT, Cause, News},
    push::{Incoming, Sender},
    runner::{Arrival, Mailbox},
    scene::SessionNews,
};

/// Takes the system's callbacks, from any thread. It is cheap to clone.
///
/// Forward each as it comes. The app puts them in order, and holds them until it has launched. Every
/// completion handler is called exactly once, on any thread, also if the app exits first.
#[derive(Clone)]
pub struct Host(Arc<Shared>);

struct Shared {
    mailbox: Arc<Mailbox>,
    /// What the user's launch is, if no callback says more.
    plain_launch: Activation,
    app: OnceLock<Weak<app::Shared>>,
    worker: OnceLock<mpsc::Sender<Work>>,
    last_response: Mutex<Option<SystemResponse>>,
    has_ended: Mutex<bool>,
    ended: Condvar,
}

impl Host {
    pub(crate) fn new(mailbox: &Arc<Mailbox>, plain_launch: Option<Activation>) -> Self {
        Self(Arc::new(Shared {
            mailbox: Arc::clone(mailbox),
            plain_launch: plain_launch.unwrap_or_else(|| Activation::new(ActivationKind::Launch)),
            app: OnceLock::new(),
            worker: OnceLock::new(),
            last_response: Mutex::new(None),
            has_ended: Mutex::new(false),
            ended: Condvar::new(),
        }))
    }

    /// The system has finished launching the app.
    ///
    /// The first activation, response, scene or push is the cause of the launch, whether it comes
    /// before this call or after. `launching` decides if there is none. The modules start then.
    pub fn did_finish_launching(&self, launching: Launching) {
        let plain = Some(self.0.plain_launch.clone());
        let (cause, wait) = match launching {
            Launching::ByUser => (plain, Duration::ZERO),
            Launching::ProbablyByUser => (plain, CAUSE_LIMIT),
            Launching::ProbablyInBackground => (None, CAUSE_LIMIT),
        };
        self.0.mailbox.arrive(Arrival::DefaultCause(cause, wait));
    }

    /// The user wants the app: again by its icon, or by a link, a file, a shortcut or an activity.
    pub fn activate(&self, kind: ActivationKind) {
        self.0.mailbox.arrive(Arrival::Cause(Cause::Activation(Activation::new(kind))));
    }

    /// The system has news, such as a memory warning.
    pub fn send(&self, event: SystemEvent) {
        self.input(Input::System(event));
    }

    /// The app is to quit. It can veto [`QuitReason::User`]. [`Shell::did_exit`] says when it has.
    pub fn quit(&self, reason: QuitReason) {
        self.input(Input::Quit(reason));
    }

    /// The system ends the process when this call returns.
    ///
    /// It saves, and then waits up to `limit` for the app to quit in order. On the thread of the
    /// [`Runner`](crate::Runner) that cannot happen, so pass zero there.
    pub fn will_terminate(&self, limit: Duration) {
        if let Some(shared) = self.0.app.get().and_then(Weak::upgrade)
            && !*lock(&self.0.has_ended)
        {
            App { shared }.save().ok(); // It has reported its failure.
        }
        self.quit(QuitReason::SessionEnd);
        let waited = self.0.ended.wait_timeout_while(lock(&self.0.has_ended), limit, |it| !*it);
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }

    /// A notification is due while the app is in front. `answer` gets how to show it.
    pub fn will_present(
        &self,
        notification: SystemNotification,
        answer: impl FnOnce(PresentationOptions) + Send + 'static,
    ) {
        self.news(News::WillPresent(
            notification,
            Answer::new(answer, PresentationOptions::SYSTEM),
        ));
    }

    /// The user has responded to a notification. `done` is called once the app has heard.
    pub fn respond(&self, response: SystemResponse, done: impl FnOnce() + Send + 'static) {
        if let Some(reaction) = self.unless_repeated(response) {
            self.0.mailbox.arrive(Arrival::Cause(reaction));
        }
        self.0.mailbox.arrive(Arrival::Flush(Answer::new(|()| done(), ())));
    }

    /// The user may have changed the permission for notifications, so [`Shell::permission`] is asked.
    pub fn refresh_permission(&self) {
        self.work(Work::ReadPermission);
    }

    /// The answer to [`Shell::register_push`], or a later change of the token.
    pub fn set_push_state(&self, state: PushState) {
        self.news(News::PushState(state));
    }

    /// A push has come, and the system has shown any alert in it. `answer` gets what came of it.
    pub fn push(
        &self,
        id: Option<String>,
        bytes: Vec<u8>,
        answer: impl FnOnce(FetchResult) + Send + 'static,
    ) {
        let sender = Sender::System(Answer::new(answer, FetchResult::Failed));
        self.news(News::Push(Incoming { id, bytes, sender }));
    }

    /// The system has made a scene for a session. See [`HostOptions::with_system_scenes`].
    pub fn connect_scene(&self, connection: SystemScene) {
        let SystemScene { session, role, requested, activations, response } = connection;
        let activations = activations.into_iter().map(Activation::new).map(Cause::Activation);
        let is_plain = activations.len() == 0 && response.is_none();
        let reaction = response.and_then(|response| self.unless_repeated(response));
        let causes = (!is_plain).then(|| activations.chain(reaction).collect());
        self.session(&session, SessionNews::Connect { role, requested, causes });
    }

    /// Like [`activate`](Self::activate), for what the system has sent to one scene.
    pub fn activate_scene(&self, session: &str, kind: ActivationKind) {
        self.session(session, SessionNews::Activate(Activation::new(kind)));
    }

    /// A session's scene is now this present.
    pub fn set_scene_phase(&self, session: &str, phase: Phase) {
        self.session(session, SessionNews::Phase(phase));
    }

    /// The system has taken a session's scene, and may connect it again.
    pub fn disconnect_scene(&self, session: &str) {
        self.session(session, SessionNews::Disconnect);
    }

    /// The user has removed a session, perhaps while the app was closed.
    pub fn discard_scene(&self, session: &str) {
        self.session(session, SessionNews::Discard);
    }

    /// iOS tells of the tap that starts the app twice: to the new scene, and to the delegate.
    fn unless_repeated(&self, response: SystemResponse) -> Option<Cause> {
        let before = lock(&self.0.last_response).replace(response.clone());
        let is_repeat = response.shown_at.is_some() && before.as_ref() == Some(&response);
        (!is_repeat).then(|| Cause::Reaction(response.into_reaction()))
    }

    fn session(&self, session: &str, news: SessionNews) {
        self.0.mailbox.arrive(Arrival::Session(session.into(), news));
    }

    fn input(&self, input: Input) {
        self.0.mailbox.arrive(Arrival::Input(input));
    }

    fn news(&self, news: News) {
        self.0.mailbox.arrive(Arrival::News(news));
    }

    fn work(&self, work: Work) {
        // After the exit, dropping it answers whoever waits.
        self.0.worker.get().and_then(|worker| worker.send(work).ok());
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").finish_non_exhaustive()
    }
}
