//! What the app and a platform say to each other about notifications and push.
#![cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "some of it only Linux says"))]

use crate::{
    Activation, ActivationToken, BackgroundTask, Booking, Capabilities, ExitedError, Notification,
    NotificationAction, NotifyError, Permission, PresentationOptions, PushError, PushOptions,
    PushState,
    host::{Answer, SystemNotification},
    push::Incoming,
    reply::Responder,
};

/// Something for the platform to do. Exit waits a moment for each, until it is dropped.
pub(crate) enum Job {
    Show(Box<Notification>, Responder<Lifetime, NotifyError>),
    Withdraw(String, Responder<(), NotifyError>),
    SetBadge(u32, Responder<(), NotifyError>),
    /// The soonest times, in place of those given before. See [`Scheduler`].
    Book(Vec<Booking>, BackgroundTask),
    RequestPermission(Responder<Permission, NotifyError>),
    OpenSettings(Responder<(), NotifyError>),
    Capabilities(Responder<Capabilities, ExitedError>),
    /// The answer is a [`News::PushState`].
    RegisterPush(PushOptions, BackgroundTask),
    UnregisterPush(Responder<(), PushError>),
    ListDistributors(Responder<Vec<String>, PushError>),
}

/// For how long a response to a notification can reach the app.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    WhileRunning,
    Lasting,
}

/// Who fires scheduled notifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheduler {
    /// The app, while it runs.
    App,
    /// The app, which the system starts at the soonest time.
    Timer,
    /// The system, which holds this many.
    System { slots: usize },
}

impl Scheduler {
    pub(crate) fn slots(self) -> usize {
        match self {
            Self::App => 0,
            Self::Timer => 1,
            Self::System { slots } => slots,
        }
    }
}

/// What the system wants the app for.
pub(crate) enum Cause {
    Activation(Activation),
    Reaction(Reaction),
}

/// A response to a notification, of which the platform knows only the id.
pub(crate) struct Reaction {
    pub(crate) id: String,
    pub(crate) action: NotificationAction,
    pub(crate) token: Option<ActivationToken>,
    /// The alert of a push, which the system has shown without the app.
    pub(crate) remote: Option<Box<Notification>>,
}

/// What the platform tells the app, beside the life cycle's inputs.
pub(crate) enum News {
    /// The notification with this id has left the screen without a response.
    Gone(String),
    /// The system will not fire the notification with this id.
    Unbooked(String),
    WillPresent(SystemNotification, Answer<PresentationOptions>),
    Permission(Permission),
    PushState(PushState),
    Push(Incoming),
}
