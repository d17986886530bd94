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

/// Forwards the system's callbacks from a native shell to the app.
///
/// [`AppBuilder::launch_hosted`](crate::AppBuilder::launch_hosted) returns the host. It is cheap to
/// clone, and works on any thread.
///
/// Forward each callback as it arrives. The app puts the events in order, and holds them until it
/// has launched. A link, a response or a push is on disk when the method returns, even during a
/// quit. Every completion handler is called exactly once, on any thread, even if the app exits
/// first.
///
/// # Example
///
/// ```
/// use apphooks::{
///     ActivationKind, App, Hooks, Target,
///     host::{HostOptions, Launching, Shell},
/// };
///
/// struct Phone;
/// impl Shell for Phone {}
///
/// # let folder = tempfile::tempdir()?;
/// let (runner, host) = App::builder("org.example.Notes")
///     .on(Hooks::activation, |app, _| app.quit())
///     .launch_hosted(HostOptions::new(folder.path()), Phone)?;
/// let mut activations = runner.app().hooks().activation().subscribe();
///
/// // The shell makes these calls from the system's callbacks.
/// let link = Target::Link("notes://note/7".into());
/// host.activate(ActivationKind::Open(vec![link.clone()]));
/// host.did_finish_launching(Launching::ByUser);
/// runner.run()?;
///
/// let activation = activations.try_recv()?;
/// assert_eq!(activation.targets(), [link]);
/// assert!(activation.is_cold());
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone)]
pub struct Host(Arc<Shared>);

struct Shared {
    mailbox: Arc<Mailbox>,
    /// The activation for a launch by the user, if no callback reports another cause.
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

    /// Reports that the system has finished launching the app.
    ///
    /// The first activation, response, scene or push is the cause of the launch, whether it arrives
    /// before or after this call. If none arrives, `launching` decides the cause. The modules start
    /// once the cause is known.
    #[doc(alias("didFinishLaunchingWithOptions", "applicationDidFinishLaunching"))]
    pub fn did_finish_launching(&self, launching: Launching) {
        let plain = Some(self.0.plain_launch.clone());
        let (cause, wait) = match launching {
            Launching::ByUser => (plain, Duration::ZERO),
            Launching::ProbablyByUser => (plain, CAUSE_LIMIT),
            Launching::ProbablyInBackground => (None, CAUSE_LIMIT),
        };
        self.0.mailbox.send(PlatformEvent::DefaultCause(cause, wait));
    }

    /// Reports that the user has activated the app: by a link, a file, a shortcut or an activity,
    /// or by its icon while it runs.
    pub fn activate(&self, kind: ActivationKind) {
        self.0.mailbox.send(PlatformEvent::Deliver(Activation::new(kind).into()));
    }

    /// Reports a system event, such as a memory warning.
    pub fn send(&self, event: SystemEvent) {
        self.0.mailbox.send(PlatformEvent::System(event));
    }

    /// Asks the app to quit.
    ///
    /// The app can veto [`QuitReason::User`]. [`Shell::did_exit`](crate::host::Shell::did_exit) is
    /// called once the app has quit.
    #[doc(alias = "applicationShouldTerminate")]
    pub fn quit(&self, reason: QuitReason) {
        self.0.mailbox.send(PlatformEvent::Quit(reason));
    }

    /// Reports that the system will end the process when this call returns.
    ///
    /// This method saves the app's data, and then blocks for up to `limit` while the app quits. The
    /// app cannot quit while the thread of the [`Runner`](crate::Runner) is blocked, so pass zero
    /// on that thread.
    #[doc(alias = "applicationWillTerminate")]
    pub fn will_terminate(&self, limit: Duration) {
        self.0.mailbox.save_now();
        self.quit(QuitReason::SessionEnd);
        self.0.mailbox.wait_for_end(limit);
    }

    /// Asks the app how to show a notification that is due while the app is in front.
    ///
    /// `answer` receives the app's choice, or [`PresentationOptions::SYSTEM`] if the app exits
    /// first.
    #[doc(alias = "willPresent")]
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

    /// Reports the user's response to a notification.
    ///
    /// `done` is called once the app has received the response. [`SystemResponse`] has an example.
    #[doc(alias = "didReceiveNotificationResponse")]
    pub fn respond(&self, response: SystemResponse, done: impl FnOnce() + Send + 'static) {
        if let Some(response) = self.unless_repeated(response) {
            self.0.mailbox.send(PlatformEvent::Deliver(response));
        }
        self.0.mailbox.send(PlatformEvent::Flush(Answer::new(|()| done(), ())));
    }

    /// Makes the app call [`Shell::permission`](crate::host::Shell::permission) again. Call it when
    /// the user may have changed the permission for notifications.
    pub fn refresh_permission(&self) {
        self.0.mailbox.send(PlatformEvent::PermissionUnknown);
    }

    /// Reports the result of [`Shell::register_push`](crate::host::Shell::register_push), or a
    /// later change of the token.
    pub fn set_push_state(&self, state: PushState) {
        self.0.mailbox.send(PlatformEvent::PushState(state));
    }

    /// Delivers a push. The app does not show the notification in the push, because the system has.
    ///
    /// A push with an `id` that the app has received before is dropped. `answer` receives the
    /// result of the app's handlers, or [`FetchResult::Failed`] if the app exits first.
    #[doc(alias = "didReceiveRemoteNotification")]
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

    /// Runs the [`Refresh`](crate::Refresh) with this name, for which the system has granted time.
    ///
    /// `answer` receives the result, or [`FetchResult::Failed`] if the app has no such refresh or
    /// exits first. A refresh that is running, or has ended within the last minute, does not run
    /// again.
    pub fn refresh(&self, name: &str, answer: impl FnOnce(FetchResult) + Send + 'static) {
        let answer = Answer::new(answer, FetchResult::Failed);
        self.0.mailbox.send(PlatformEvent::Refresh(name.into(), answer));
    }

    /// Reports that the system has created a scene for a session.
    ///
    /// This is for a shell that uses
    /// [`with_system_scenes`](crate::host::HostOptions::with_system_scenes). [`SystemScene`] has an
    /// example.
    #[doc(alias = "willConnectToSession")]
    pub fn connect_scene(&self, connection: SystemScene) {
        let SystemScene { session, role, requested, activations, response } = connection;
        let activations = activations.into_iter().map(Activation::new).map(Incoming::from);
        let is_plain = activations.len() == 0 && response.is_none();
        let response = response.and_then(|response| self.unless_repeated(response));
        let causes = (!is_plain).then(|| activations.chain(response).collect());
        self.session(&session, SessionEvent::Connect { role, requested, causes });
    }

    /// Reports an activation that the system has sent to one session's scene. See
    /// [`activate`](Self::activate).
    pub fn activate_scene(&self, session: &str, kind: ActivationKind) {
        self.session(session, SessionEvent::Activate(Activation::new(kind).into()));
    }

    /// Reports that a session's scene has become active, inactive or hidden in the background.
    pub fn set_scene_phase(&self, session: &str, phase: Phase) {
        self.session(session, SessionEvent::Phase(phase));
    }

    /// Reports that the system has disconnected a session's scene. The system may connect the
    /// session again.
    #[doc(alias = "sceneDidDisconnect")]
    pub fn disconnect_scene(&self, session: &str) {
        self.session(session, SessionEvent::Disconnect);
    }

    /// Reports that the user has removed a session, perhaps while the app was closed.
    #[doc(alias = "didDiscardSceneSessions")]
    pub fn discard_scene(&self, session: &str) {
        self.session(session, SessionEvent::Discard);
    }

    /// Drops a response that equals the previous one. iOS reports the tap that starts the app
    /// twice: to the new scene, and to the delegate.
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
