//! The inputs and outputs of the ledger.

use std::{fmt, time::Duration};

use jiff::Timestamp;

use crate::{
    Activation, DeliveryContent, DeliveryId, Undelivered, notification::Notification,
    push::PushMessage,
};

/// Identifies an entry within one run. Keys are ordered by arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryKey(pub(super) u64);

/// A new delivery to add to the ledger.
#[derive(Clone, Debug)]
pub struct Arrival {
    /// The delivery's content.
    pub content: DeliveryContent,
    /// The id that the sender chose, if any. A second launch uses the same id if it must repeat its
    /// message.
    pub id: Option<DeliveryId>,
    /// Whether a route matches the delivery's links.
    pub routing: Routing,
    /// Whether the delivery is still wanted when it is late. This is false only for some reminders.
    pub can_wait: bool,
    /// The number of the next attempt.
    pub attempt: u32,
    /// When the platform received the delivery, if the platform stored it for the app. Such a
    /// delivery may have expired already.
    pub stored_at: Option<Timestamp>,
}

impl From<DeliveryContent> for Arrival {
    fn from(content: DeliveryContent) -> Self {
        let routing = Routing::NoRoute;
        Self { content, id: None, routing, can_wait: true, attempt: 1, stored_at: None }
    }
}

/// Whether a route matches an activation's links. For several links, the greatest variant counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Routing {
    /// No route matches.
    NoRoute,
    /// A route matches.
    Route,
    /// A secret route matches, so the link must not be written to disk.
    SecretRoute,
}

/// Why an [`Arrival`] was not added to the ledger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotAdmitted {
    /// The same delivery has arrived before.
    Repeat,
    /// Too many deliveries of this kind are waiting.
    Full,
    /// The delivery is too large, or not for this app. Sending it again would not help.
    Invalid,
}

/// How long the deliveries of an earlier run stay valid.
#[derive(Clone, Copy, Debug)]
pub struct Expiry {
    /// For links, files, shortcuts and activities.
    pub links: Duration,
    /// For notification responses, pushes and reminders.
    pub notifications: Duration,
}

impl Default for Expiry {
    fn default() -> Self {
        Self { links: Duration::from_hours(1), notifications: Duration::from_hours(30 * 24) }
    }
}

/// What an entry waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "`Display` explains each")]
pub enum Waiting {
    MainThread,
    QuitAnswer,
    Window,
    Modules,
    Router,
    Guard,
    Suspension,
    Action,
    Subscriber,
    Handler,
    EarlierReminder,
    BeingShown,
    NotificationServer,
    NextRun,
    Report,
}

impl fmt::Display for Waiting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MainThread => "the main thread is busy",
            Self::QuitAnswer => "the app may be about to quit",
            Self::Window => "no window is open",
            Self::Modules => "the modules are starting",
            Self::Router => "an earlier link is in the router",
            Self::Guard => "a guard has not answered",
            Self::Suspension => "the router is suspended",
            Self::Action => "its action is running",
            Self::Subscriber => "no subscriber has read it",
            Self::Handler => "its handler is running",
            Self::EarlierReminder => "an earlier reminder is being shown",
            Self::BeingShown => "the system is showing it",
            Self::NotificationServer => "nothing can show notifications",
            Self::NextRun => "its handler was dropped, so the next run gets it",
            Self::Report => "it is about to be reported as undelivered",
        })
    }
}

/// What the app is ready for.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub struct Readiness {
    /// The cause of the launch is known, and no quit is requested or under way.
    pub takes_activations: bool,
    /// The app never has windows, so no delivery needs to wait for a window.
    pub is_headless: bool,
    /// The modules have started.
    pub has_launched: bool,
    /// There is time to show another reminder before the exit.
    pub takes_reminders: bool,
}

/// The next thing to do for an entry.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Step {
    /// Bring up the UI for an activation, which can happen while the modules start. `is_inherited`
    /// means that an earlier run left the activation, and that an activation of this run follows.
    Present { key: EntryKey, activation: Activation, is_inherited: bool },
    /// Pass an activation's links to the router. Also send the activation to the hooks, unless
    /// `is_announced` says that a subscriber has received it already.
    Offer { key: EntryKey, activation: Activation, is_announced: bool },
    /// Pass a push to its handlers.
    Push { key: EntryKey, message: PushMessage },
    /// Show a reminder.
    Remind { key: EntryKey, notification: Notification },
    /// Report an undelivered entry, and then call
    /// [`Ledger::handle_reported`](super::Ledger::handle_reported).
    Report { key: EntryKey, undelivered: Undelivered },
}
