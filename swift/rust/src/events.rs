//! The events of the hooks, as Swift reads them.

use std::{collections::HashMap, time::SystemTime};

use crate::{
    notification::UserNotification,
    problems::{StorageProblem, Undelivered},
    state::{AppPhase, PushState},
};

/// An event of any topic.
#[derive(uniffi::Enum)]
pub(crate) enum Event {
    Activation(Activation),
    Link(String),
    Response(NotificationResponse),
    Push(Push),
    Presentation(UserNotification),
    Phase(AppPhase),
    PushState(PushState),
    Undelivered(Undelivered),
    StorageProblem(StorageProblem),
    /// An event without data.
    Signal,
}

/// Identifies one link, file, shortcut, activity, response or push that the system has sent.
#[derive(uniffi::Record)]
pub(crate) struct Delivery {
    /// Stays the same if the delivery is repeated in a later run.
    id: u64,
    /// When the app first received the delivery.
    date: SystemTime,
    /// Starts at 1, and grows each time the app ends inside the delivery's handler.
    attempt: u32,
}

/// A request to bring up the app, such as a launch, a link or a tap on a notification.
#[derive(uniffi::Record)]
pub(crate) struct Activation {
    /// What caused the activation.
    kind: ActivationKind,
    /// Whether the activation started this process, in a cold start.
    is_cold: bool,
    /// The delivery, or `nil` for a plain launch.
    delivery: Option<Delivery>,
}

/// The cause of an activation.
#[derive(uniffi::Enum)]
#[allow(clippy::large_enum_variant, reason = "it is made only to be passed on")]
pub(crate) enum ActivationKind {
    /// A plain launch, such as a tap on the app's icon.
    Launch,
    /// Links, or files as `file:` links.
    Open { links: Vec<String> },
    /// A shortcut of the app's icon.
    Shortcut { id: String },
    /// A response to a notification.
    Notification(NotificationResponse),
    /// A user activity, for example from Handoff or Spotlight.
    UserActivity { activity_type: String, link: Option<String>, info: HashMap<String, String> },
}

/// What the user did with a notification.
#[derive(uniffi::Record)]
pub(crate) struct NotificationResponse {
    /// The notification that the user responded to.
    notification: UserNotification,
    /// What the user did.
    action: NotificationAction,
    /// The delivery, or `nil` for a dismissal.
    delivery: Option<Delivery>,
}

/// What the user can do with a notification.
#[derive(uniffi::Enum)]
pub(crate) enum NotificationAction {
    /// The user tapped the notification.
    Tap,
    /// The user pressed the button with this id.
    Button { id: String },
    /// The user entered a text through the button with this id.
    Reply { id: String, text: String },
    /// The user dismissed the notification.
    Dismiss,
}

/// A message that a server has pushed.
#[derive(uniffi::Record)]
pub(crate) struct Push {
    /// The payload, as JSON.
    data: Vec<u8>,
    /// The notification in the push, if there is one. The system has already shown it.
    notification: Option<UserNotification>,
    /// The push's id, time and attempt.
    delivery: Option<Delivery>,
}

/// The result of handling a push or a background refresh.
#[derive(Clone, Copy, Debug, uniffi::Enum)]
pub(crate) enum FetchResult {
    /// There was no new data.
    NoData,
    /// The work failed.
    Failed,
    /// There was new data.
    NewData,
}

impl From<apphooks::Delivery> for Delivery {
    fn from(it: apphooks::Delivery) -> Self {
        Self { id: it.id().get(), date: crate::date(it.received_at()), attempt: it.attempt() }
    }
}

impl From<&apphooks::Activation> for Activation {
    fn from(it: &apphooks::Activation) -> Self {
        use apphooks::ActivationKind as Kind;

        let kind = match it.kind() {
            Kind::Open(targets) => ActivationKind::Open {
                links: targets.iter().map(|it| it.to_url().into()).collect(),
            },
            Kind::Widget(link) => ActivationKind::Open { links: vec![link.clone()] },
            Kind::Shortcut(shortcut) => ActivationKind::Shortcut { id: shortcut.id().into() },
            Kind::Notification(response) => ActivationKind::Notification(response.into()),
            Kind::UserActivity(activity) => ActivationKind::UserActivity {
                activity_type: activity.activity_type().into(),
                link: activity.url().map(String::from),
                info: HashMap::from_iter(activity.info().clone()),
            },
            _ => ActivationKind::Launch,
        };
        Self { kind, is_cold: it.is_cold(), delivery: it.delivery().map(Into::into) }
    }
}

impl From<&apphooks::NotificationResponse> for NotificationResponse {
    fn from(it: &apphooks::NotificationResponse) -> Self {
        use apphooks::NotificationAction as Action;

        let action = match it.action().clone() {
            Action::Button(id) => NotificationAction::Button { id },
            Action::Reply { button, text } => NotificationAction::Reply { id: button, text },
            Action::Dismiss => NotificationAction::Dismiss,
            _ => NotificationAction::Tap,
        };
        Self {
            notification: it.notification().into(),
            action,
            delivery: it.delivery().map(Into::into),
        }
    }
}

impl From<&apphooks::PushMessage> for Push {
    fn from(it: &apphooks::PushMessage) -> Self {
        Self {
            data: it.bytes().into(),
            notification: it.notification().as_ref().map(Into::into),
            delivery: it.delivery().map(Into::into),
        }
    }
}

impl From<apphooks::FetchResult> for FetchResult {
    fn from(result: apphooks::FetchResult) -> Self {
        match result {
            apphooks::FetchResult::NoData => Self::NoData,
            apphooks::FetchResult::Failed => Self::Failed,
            apphooks::FetchResult::NewData => Self::NewData,
        }
    }
}

impl From<FetchResult> for apphooks::FetchResult {
    fn from(result: FetchResult) -> Self {
        match result {
            FetchResult::NoData => Self::NoData,
            FetchResult::Failed => Self::Failed,
            FetchResult::NewData => Self::NewData,
        }
    }
}
