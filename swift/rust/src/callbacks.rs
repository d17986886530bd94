//! The system's callbacks, which Swift forwards with Apple's own values. Each callback is passed to
//! the app before Swift's call returns.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, Mutex},
    time::{Duration, SystemTime},
};

use apphooks::{
    __apple as apple, ActivationKind, DeviceToken, MemoryPressure, PushError, PushState,
    QuitReason, Runner, ScreenLock, SystemEvent, TimeChange,
    host::{Launching, SystemNotification, SystemResponse, SystemScene},
    jiff::Timestamp,
};
use futures_channel::oneshot;

use crate::{
    engine::Engine,
    error::{Thrown, guard, guard_async},
    events::FetchResult,
    lock,
    state::AppPhase,
};

/// A callback that expects no answer.
#[derive(uniffi::Enum)]
pub(crate) enum Callback {
    DidFinishLaunching,
    /// An activation. `session` names the scene that the system sent it to, if any.
    Activate {
        session: Option<String>,
        cause: Cause,
    },
    Connect {
        session: String,
        causes: Vec<Cause>,
        response: Option<Response>,
    },
    Phase {
        session: String,
        phase: AppPhase,
    },
    Disconnect {
        session: String,
    },
    Discard {
        session: String,
    },
    /// A view has shown a scene's content.
    DidDraw,
    DeviceToken {
        token: Vec<u8>,
    },
    RegistrationFailure {
        message: String,
    },
    MemoryWarning,
    ClockChange,
    ZoneChange,
    ProtectedData {
        is_available: bool,
    },
    /// The user wants to quit. The app can refuse.
    QuitRequest,
    /// The user is logging out.
    SessionEnd,
    /// The process ends as soon as this callback returns.
    WillTerminate,
}

/// The cause of an activation.
#[derive(uniffi::Enum)]
pub(crate) enum Cause {
    Icon,
    Links { links: Vec<String> },
    Shortcut { id: String },
    Activity { activity_type: String, link: Option<String>, info: HashMap<String, String> },
}

/// The parts of a `UNNotification`.
#[derive(uniffi::Record)]
pub(crate) struct ShownNotification {
    pub(crate) identifier: String,
    is_push: bool,
    /// The notification's `userInfo`, as JSON.
    user_info: Vec<u8>,
    date: SystemTime,
}

/// The parts of a `UNNotificationResponse`.
#[derive(uniffi::Record)]
pub(crate) struct Response {
    notification: ShownNotification,
    action_identifier: String,
    text: Option<String>,
}

impl ShownNotification {
    /// Identifies the notification. Returns `None` if another library posted it.
    pub(crate) fn identify(&self) -> Option<SystemNotification> {
        apple::identify(&self.identifier, self.is_push, self.user_info.clone())
    }
}

impl Response {
    fn identify(self) -> Option<SystemResponse> {
        let action = apple::action(&self.action_identifier, self.text);
        let shown_at = Timestamp::try_from(self.notification.date).unwrap_or_default();
        Some(SystemResponse::new(self.notification.identify()?, action).with_shown_at(shown_at))
    }
}

/// The app's future answer to a callback. Swift awaits it after forwarding the callback.
#[derive(uniffi::Object)]
pub(crate) struct PendingReply(Mutex<Option<oneshot::Receiver<Reply>>>);

/// The value for the system's completion handler.
#[derive(uniffi::Enum)]
pub(crate) enum Reply {
    /// The app has received a response, or the callback was not meant for this app.
    Done,
    Fetch(FetchResult),
    /// The raw value of `UNNotificationPresentationOptions`.
    Presentation(u32),
}

impl PendingReply {
    /// Calls `ask` with a function that sends the reply. Dropping it unused sends [`Reply::Done`].
    fn of(ask: impl FnOnce(Box<dyn FnOnce(Reply) + Send>)) -> Result<Arc<Self>, Thrown> {
        guard(|| {
            let (sender, reply) = oneshot::channel();
            ask(Box::new(|reply| _ = sender.send(reply)));
            Ok(Arc::new(Self(Mutex::new(Some(reply)))))
        })
    }
}

#[uniffi::export]
impl PendingReply {
    async fn wait(&self) -> Result<Reply, Thrown> {
        let Some(reply) = lock(&self.0).take() else { return Ok(Reply::Done) };
        guard_async(async { Ok(reply.await.unwrap_or(Reply::Done)) }).await
    }
}

#[uniffi::export]
impl Engine {
    fn receive(&self, callback: Callback) -> Result<(), Thrown> {
        guard(|| {
            self.forward(callback);
            Ok(())
        })
    }

    /// Passes a push to the app. `payload` is the push's dictionary as JSON.
    fn receive_push(&self, payload: Vec<u8>) -> Result<Arc<PendingReply>, Thrown> {
        PendingReply::of(|reply| self.host.push(None, payload, |it| reply(Reply::Fetch(it.into()))))
    }

    fn will_present(&self, notification: ShownNotification) -> Result<Arc<PendingReply>, Thrown> {
        let bits = |options| apple::presentation(options).try_into().unwrap_or_default();
        PendingReply::of(|reply| {
            if let Some(known) = notification.identify() {
                self.host.will_present(known, move |it| reply(Reply::Presentation(bits(it))));
            }
        })
    }

    fn receive_response(&self, response: Response) -> Result<Arc<PendingReply>, Thrown> {
        PendingReply::of(|reply| {
            if let Some(known) = response.identify() {
                self.host.respond(known, || reply(Reply::Done));
            }
        })
    }

    /// Runs the refreshes that are due, in the time that the system has granted.
    fn refresh(&self) -> Result<Arc<PendingReply>, Thrown> {
        PendingReply::of(|reply| {
            let Some(due) = self.with_runner(|runner| runner.due_refreshes()) else { return };
            let done = |best: apphooks::FetchResult| reply(Reply::Fetch(best.into()));
            let shares = apple::Shares::new(apphooks::FetchResult::NoData, Ord::max, done);
            for name in due {
                self.host.refresh(name, shares.share());
            }
            // This wake-up consumed our request, even if nothing was due, so submit a new request.
            self.shell.request_refresh();
        })
    }
}

impl Engine {
    fn forward(&self, callback: Callback) {
        let host = &self.host;
        match callback {
            // The launch counts as one in the background until the first scene connects.
            Callback::DidFinishLaunching => {
                host.did_finish_launching(Launching::ProbablyInBackground)
            }
            Callback::Activate { session, cause } => match (self.activation(cause), session) {
                (Some(kind), Some(session)) => host.activate_scene(&session, kind),
                (Some(kind), None) => host.activate(kind),
                (None, _) => {}
            },
            Callback::Connect { session, causes, response } => {
                let mut scene = SystemScene::new(session);
                scene.requested = causes.iter().find_map(|cause| match cause {
                    Cause::Activity { activity_type, info, .. } => {
                        apple::requested_scene(activity_type, &BTreeMap::from_iter(info.clone()))
                    }
                    _ => None,
                });
                scene.activations =
                    causes.into_iter().filter_map(|it| self.activation(it)).collect();
                scene.response = response.and_then(Response::identify);
                host.connect_scene(scene);
            }
            Callback::Phase { session, phase } => {
                host.set_scene_phase(&session, phase.into());
                // The user may have just changed the permission in the system's settings.
                if phase == AppPhase::Active {
                    host.refresh_permission();
                }
            }
            Callback::Disconnect { session } => host.disconnect_scene(&session),
            Callback::Discard { session } => host.discard_scene(&session),
            Callback::DidDraw => _ = self.with_runner(Runner::first_frame_done),
            Callback::DeviceToken { token } => {
                host.set_push_state(PushState::Registered(DeviceToken::Apns(token)));
            }
            Callback::RegistrationFailure { message } => {
                let cause =
                    format!("{message}; does the app have the entitlement `aps-environment`?");
                host.set_push_state(PushState::Failed(PushError::System(cause)));
            }
            Callback::MemoryWarning => {
                host.send(SystemEvent::MemoryWarning(MemoryPressure::Critical))
            }
            Callback::ClockChange => host.send(SystemEvent::TimeChange(TimeChange::Clock)),
            Callback::ZoneChange => host.send(SystemEvent::TimeChange(TimeChange::Zone)),
            Callback::ProtectedData { is_available } => {
                let lock = if is_available { ScreenLock::Unlocked } else { ScreenLock::Locked };
                host.send(SystemEvent::ScreenLock(lock));
            }
            Callback::QuitRequest => host.quit(QuitReason::User),
            Callback::SessionEnd => host.quit(QuitReason::SessionEnd),
            Callback::WillTerminate => host.will_terminate(Duration::ZERO),
        }
    }

    fn activation(&self, cause: Cause) -> Option<ActivationKind> {
        match cause {
            Cause::Icon => Some(ActivationKind::Launch),
            Cause::Links { links } => apple::open(links),
            Cause::Shortcut { id } => {
                let shortcut = self.app.manifest().shortcut(&id).cloned();
                if shortcut.is_none() {
                    tracing::warn!(id, "the app declares no such shortcut; write Info.plist anew");
                }
                shortcut.map(ActivationKind::Shortcut)
            }
            Cause::Activity { activity_type, link, info } => {
                apple::activity(&activity_type, link, BTreeMap::from_iter(info))
            }
        }
    }
}
