//! The events from a platform to the app.

use std::time::Duration;

use apphooks_core::ledger::{EntryKey, NotAdmitted};
use jiff::Timestamp;

use super::{Answer, SystemNotification};
use crate::{
    Activation, ActivationToken, DeliveryId, FetchResult, NotificationAction, Permission, Phase,
    PresentationOptions, PushMessage, PushState, QuitReason, SceneId, SceneRole, SystemEvent,
};

pub(crate) enum PlatformEvent {
    /// The platform has connected to the services that exist here.
    Ready,
    /// The cause of the launch to assume, if no other event has given a cause after this delay.
    DefaultCause(Option<Activation>, Duration),

    /// A delivery that the system will not send again.
    Deliver(Incoming),
    /// Like `Deliver`, for a push. The system keeps the app alive until it receives the result.
    Fetch(Incoming, Answer<FetchResult>),
    /// A delivery whose sender waits for an answer, and can retry if the app refuses.
    Offer(Offer),
    /// Run the refresh with this name. The system keeps the app alive until it receives the result.
    Refresh(String, Answer<FetchResult>),
    /// Answer once the app has handled all earlier events.
    Flush(Answer<()>),

    System(SystemEvent),
    Quit(QuitReason),
    Session(String, SessionEvent),
    /// A watched file may have changed. Read it after this delay, so that its writer can finish.
    FilesChanged(Duration),

    /// The notification with this id has left the screen without a response.
    #[cfg_attr(
        not(any(target_os = "linux", target_family = "wasm")),
        expect(dead_code, reason = "the others do not tell")
    )]
    NotificationGone(String),
    /// The system will not fire the notification with this id.
    Unbooked(String),
    WillPresent(SystemNotification, Answer<PresentationOptions>),
    Permission(Permission),
    /// The user may have changed the permission.
    PermissionUnknown,
    PushState(PushState),
    #[cfg(feature = "tray")]
    Tray(super::TrayEvent),
    #[cfg(target_family = "wasm")]
    Page(super::PageEvent),
}

impl PlatformEvent {
    /// Returns this event's deliveries that the system will not send again.
    pub(crate) fn incoming(&mut self) -> &mut [Incoming] {
        match self {
            Self::Deliver(one)
            | Self::Fetch(one, _)
            | Self::Session(_, SessionEvent::Activate(one)) => std::slice::from_mut(one),
            Self::Session(_, SessionEvent::Connect { causes: Some(causes), .. }) => causes,
            _ => &mut [],
        }
    }
}

/// A delivery that is written as soon as it is sent, however busy the main thread is.
pub(crate) struct Incoming {
    pub(crate) payload: Payload,
    /// Answered once the delivery is written or refused.
    pub(crate) on_kept: Option<Answer<Result<(), Refusal>>>,
    pub(crate) stored: Option<Stored>,
}

/// A delivery that the platform also keeps in its own store, because the app's log may not survive
/// this run. The platform can send it again, to this copy of the app or to another.
pub(crate) struct Stored {
    pub(crate) id: DeliveryId,
    pub(crate) at: Timestamp,
    /// Answered once the delivery is done and its effects are saved.
    pub(crate) on_done: Answer<()>,
}

pub(crate) enum Payload {
    Activation(Activation),
    Response(Response),
    Push(Push),
    /// Replaces the payload once the ledger has admitted or refused it. A platform never sends
    /// this.
    Admitted(Result<EntryKey, NotAdmitted>),
}

impl From<Payload> for Incoming {
    fn from(payload: Payload) -> Self {
        Self { payload, on_kept: None, stored: None }
    }
}

impl From<Activation> for Incoming {
    fn from(activation: Activation) -> Self {
        Payload::Activation(activation).into()
    }
}

/// A response to a notification. The platform may know only the notification's id.
pub(crate) struct Response {
    pub(crate) id: String,
    pub(crate) action: NotificationAction,
    pub(crate) token: Option<ActivationToken>,
    /// The push that contained the notification, if the system has shown it without the app.
    pub(crate) remote: Option<Box<PushMessage>>,
}

pub(crate) struct Push {
    pub(crate) id: Option<String>,
    pub(crate) bytes: Vec<u8>,
    /// Whether the system has shown the notification in this push, so that the app must not.
    pub(crate) is_alert_shown: bool,
}

pub(crate) struct Offer {
    /// With `None`, the sender only asks whether the app is running and not about to quit.
    pub(crate) activation: Option<Activation>,
    /// The sender's id for the activation. A sender that misses the answer sends the same id again.
    pub(crate) id: Option<DeliveryId>,
    pub(crate) sender: Box<dyn Sender>,
}

/// The way back to the sender of an [`Offer`].
pub(crate) trait Sender: Send {
    /// Whether the sender still waits. A sender that has given up has reported a failure, so its
    /// link must not open any more.
    fn is_waiting(&mut self) -> bool;
    /// Whether the sender can wait for the modules to start, and become the app if they fail.
    fn can_take_over(&self) -> bool {
        false
    }
    fn answer(self: Box<Self>, answer: Result<(), Refusal>);
}

/// Why the app does not take a delivery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the app is exiting")]
    Exiting,
    #[error("the app has 4096 activations or pushes that wait; unlock it, or let it catch up")]
    Full,
}

/// An event about one of the system's sessions.
#[allow(clippy::large_enum_variant, reason = "none lasts long, and the size varies by system")]
pub(crate) enum SessionEvent {
    /// `causes` is `None` if the session connects without a delivery. It is empty if the app has
    /// received the session's deliveries already.
    Connect {
        role: SceneRole,
        requested: Option<SceneId>,
        causes: Option<Vec<Incoming>>,
    },
    /// The requested session is in another copy of the app, such as another tab.
    #[cfg_attr(not(target_family = "wasm"), expect(dead_code, reason = "only a browser has that"))]
    Elsewhere(SceneId),
    Activate(Incoming),
    Phase(Phase),
    Disconnect,
    Discard,
}
