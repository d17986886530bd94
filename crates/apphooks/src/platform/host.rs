//! Turns the callbacks of a system with an application delegate into events.

use std::{
    fmt,
    sync::{Arc, Mutex},
    time::Duration,
};

use crate::{
    Activation, ActivationKind, FetchResult, Phase, PresentationOptions, PushState, QuitReason,
    SystemEvent, lock,
    port::{
        Answer, CAUSE_LIMIT, Incoming, Launching, Mailbox, Payload, PlatformEvent, Push,
        SessionEvent, SystemNotification, SystemResponse, SystemScene,
    },
};

/// Takes the system's callbacks, from any thread. It is cheap to clone.
///
/// Forward each as it comes. The app puts them in order, and holds them until it has launched. A link,
/// a response or a push is on the disk when the call returns, also during a quit. Every
/// completion handler is called exactly once, on any thread, also if the app exits first.
#[derive(Clone)]
pub struct Host(Arc<Shared>);

struct Shared {
    mailbox: Arc<Mailbox>,
    /// What the user's launch is, if no callback says more.
    plain_launch: Activation,
    last_response: Mutex<Option<SystemResponse>>,
}

impl Host {
    pub(crate) fn new(mailbox: &Arc<Mailbox>, plain_launch: Option<Activation>) -> Self {
        Self(Arc::new(Shared {
            mailbox: Arc::clone(mailbox),
            plain_launch: plain_launch.unwrap_or_else(|| Activation::new(ActivationKind::Launch)),
            last_response: Mutex::new(None),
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
        self.0.mailbox.send(PlatformEvent::DefaultCause(cause, wait));
    }

    /// The user wants the app: again by its icon, or by a link, a file, a shortcut or an activity.
    pub fn activate(&self, kind: ActivationKind) {
        self.0.mailbox.send(PlatformEvent::Deliver(Activation::new(kind).into()));
    }

    /// The system has news, such as a memory warning.
    pub fn send(&self, event: SystemEvent) {
        self.0.mailbox.send(PlatformEvent::System(event));
    }

    /// The app is to quit. It can veto [`QuitReason::User`]. [`Shell::did_exit`](crate::host::Shell::did_exit) says when it has.
    pub fn quit(&self, reason: QuitReason) {
        self.0.mailbox.send(PlatformEvent::Quit(reason));
    }

    /// The system ends the process when this call returns.
    ///
    /// It saves, and then waits up to `limit` for the app to quit in order. On the thread of the
    /// [`Runner`](crate::Runner) that cannot happen, so pass zero there.
    pub fn will_terminate(&self, limit: Duration) {
        self.0.mailbox.save_now();
        self.quit(QuitReason::SessionEnd);
        self.0.mailbox.wait_for_end(limit);
    }

    /// A notification is due while the app is in front. `answer` gets how to show it.
    pub fn will_present(
        &self,
        notification: SystemNotification,
        answer: impl FnOnce(PresentationOptions) + Send + 'static,
    ) {
        self.0.mailbox.send(PlatformEvent::WillPresent(
            notification,
            Answer::new(answer, PresentationOptions::SYSTEM),
        ));
    }

    /// The user has responded to a notification. `done` is called once the app has heard.
    pub fn respond(&self, response: SystemResponse, done: impl FnOnce() + Send + 'static) {
        if let Some(response) = self.unless_repeated(response) {
            self.0.mailbox.send(PlatformEvent::Deliver(response));
        }
        self.0.mailbox.send(PlatformEvent::Flush(Answer::new(|()| done(), ())));
    }

    /// The user may have changed the permission for notifications, so [`Shell::permission`](crate::host::Shell::permission) is asked.
    pub fn refresh_permission(&self) {
        self.0.mailbox.send(PlatformEvent::PermissionUnknown);
    }

    /// The answer to [`Shell::register_push`](crate::host::Shell::register_push), or a later change of the token.
    pub fn set_push_state(&self, state: PushState) {
        self.0.mailbox.send(PlatformEvent::PushState(state));
    }

    /// A push has come, and the system has shown any alert in it. `answer` gets what came of it.
    pub fn push(
        &self,
        id: Option<String>,
        bytes: Vec<u8>,
        answer: impl FnOnce(FetchResult) + Send + 'static,
    ) {
        let push = Payload::Push(Push { id, bytes, is_alert_shown: true });
        self.0
            .mailbox
            .send(PlatformEvent::Fetch(push.into(), Answer::new(answer, FetchResult::Failed)));
    }

    /// The system grants time for the [`Refresh`](crate::Refresh) with this name. `answer` gets what
    /// came of it.
    ///
    /// One that is running, or has ended within the last minute, does not run again.
    pub fn refresh(&self, name: &str, answer: impl FnOnce(FetchResult) + Send + 'static) {
        let answer = Answer::new(answer, FetchResult::Failed);
        self.0.mailbox.send(PlatformEvent::Refresh(name.into(), answer));
    }

    /// The system has made a scene for a session. See [`HostOptions::with_system_scenes`](crate::host::HostOptions::with_system_scenes).
    pub fn connect_scene(&self, connection: SystemScene) {
        let SystemScene { session, role, requested, activations, response } = connection;
        let activations = activations.into_iter().map(Activation::new).map(Incoming::from);
        let is_plain = activations.len() == 0 && response.is_none();
        let response = response.and_then(|response| self.unless_repeated(response));
        let causes = (!is_plain).then(|| activations.chain(response).collect());
        self.session(&session, SessionEvent::Connect { role, requested, causes });
    }

    /// Like [`activate`](Self::activate), for what the system has sent to one scene.
    pub fn activate_scene(&self, session: &str, kind: ActivationKind) {
        self.session(session, SessionEvent::Activate(Activation::new(kind).into()));
    }

    /// A session's scene is now this present.
    pub fn set_scene_phase(&self, session: &str, phase: Phase) {
        self.session(session, SessionEvent::Phase(phase));
    }

    /// The system has taken a session's scene, and may connect it again.
    pub fn disconnect_scene(&self, session: &str) {
        self.session(session, SessionEvent::Disconnect);
    }

    /// The user has removed a session, perhaps while the app was closed.
    pub fn discard_scene(&self, session: &str) {
        self.session(session, SessionEvent::Discard);
    }

    /// iOS tells of the tap that starts the app twice: to the new scene, and to the delegate.
    fn unless_repeated(&self, response: SystemResponse) -> Option<Incoming> {
        let before = lock(&self.0.last_response).replace(response.clone());
        let is_repeat = response.shown_at.is_some() && before.as_ref() == Some(&response);
        (!is_repeat).then(|| Payload::Response(response.into_response()).into())
    }

    fn session(&self, session: &str, event: SessionEvent) {
        self.0.mailbox.send(PlatformEvent::Session(session.into(), event));
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").finish_non_exhaustive()
    }
}
