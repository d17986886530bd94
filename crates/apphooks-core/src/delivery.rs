//! The public types that describe a delivery.

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{Activation, notification::Notification, push::PushMessage};

/// Identifies a delivery. The id stays the same when a later run offers the delivery again.
///
/// [`Delivery::id`] returns it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct DeliveryId(u64);

impl DeliveryId {
    /// Creates the id with this number.
    #[doc(hidden)]
    pub const fn new(number: u64) -> Self {
        Self(number)
    }

    /// The id as a number. The number says nothing about the order of deliveries.
    pub const fn get(self) -> u64 {
        self.0
    }
}

/// Writes sixteen hexadecimal digits.
impl fmt::Display for DeliveryId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

/// The id, the time of receipt and the attempt number of something that the system sent to the app.
///
/// Links, files, shortcuts, activities, notification responses, pushes and due reminders are
/// deliveries. The app keeps each delivery until it has been handled, even through a quit or a
/// crash.
///
/// Get a `Delivery` from [`Activation::delivery`], [`PushMessage::delivery`] or
/// [`NotificationResponse::delivery`](crate::notification::NotificationResponse::delivery). In a
/// route, call `found.extra::<Delivery>()`.
///
/// # Examples
///
/// A link that outlasts a kill keeps its time of receipt:
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{App, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// device.set_time("2030-05-01T09:00:00Z".parse()?);
/// device.open("notes://note/7"); // nothing reads the link in this run
/// device.kill();
///
/// device.advance(Duration::from_mins(5));
/// let activation = device.launch().hooks().activation().subscribe().try_recv()?;
/// let delivery = activation.delivery().unwrap();
/// assert_eq!(delivery.received_at().to_string(), "2030-05-01T09:00:00Z");
/// assert_eq!(delivery.attempt(), 1); // no handler has crashed
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delivery {
    pub(crate) id: DeliveryId,
    pub(crate) received_at: Timestamp,
    pub(crate) attempt: u32,
}

impl Delivery {
    /// Describes a delivery.
    #[doc(hidden)]
    pub fn new(id: DeliveryId, received_at: Timestamp, attempt: u32) -> Self {
        Self { id, received_at, attempt }
    }

    /// The id, which stays the same in later runs. Send it to a server as an idempotency key, so
    /// that a repeated request is harmless.
    pub fn id(&self) -> DeliveryId {
        self.id
    }

    /// When the app received the delivery, which may have been in an earlier run.
    pub fn received_at(&self) -> Timestamp {
        self.received_at
    }

    /// The attempt number: 1 at first, plus one for each run that ended inside a handler of this
    /// delivery.
    pub fn attempt(&self) -> u32 {
        self.attempt
    }
}

/// The delivery that brought a value. All instances are equal, so that the delivery does not affect
/// a comparison of two values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DeliveredBy(pub(crate) Option<Delivery>);

impl PartialEq for DeliveredBy {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for DeliveredBy {}

/// The content of a delivery, as [`Undelivered`] reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeliveryContent {
    /// Links and files, a shortcut, an activity, or a response to a notification.
    Activation(Activation),
    /// A push.
    Push(PushMessage),
    /// A notification to show: a reminder that is due, or the notification in a push.
    Reminder(Notification),
}

/// The report of a delivery that will not reach its handler, with the reason.
///
/// `Hooks::undelivered` sends these reports, and each is logged too. The `Display` text leaves out
/// the content, so it is safe to log.
///
/// # Examples
///
/// A link that an earlier run left expires after an hour:
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{App, DeliveryContent, Simulator, UndeliveredReason};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// device.open("notes://note/7"); // nothing reads the link in this run
/// device.kill();
///
/// device.advance(Duration::from_hours(2));
/// let report = device.launch().hooks().undelivered().subscribe().try_recv()?;
/// assert_eq!(report.reason, UndeliveredReason::Expired);
/// assert!(matches!(report.content, Some(DeliveryContent::Activation(_))));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undelivered {
    /// The delivery's id, time of receipt and attempt.
    pub delivery: Delivery,
    /// The delivery's content, or `None` if the content was never written to disk.
    pub content: Option<DeliveryContent>,
    /// Why the delivery will not reach its handler.
    pub reason: UndeliveredReason,
}

impl Undelivered {
    /// Creates a report.
    #[doc(hidden)]
    pub fn new(
        delivery: Delivery,
        content: Option<DeliveryContent>,
        reason: UndeliveredReason,
    ) -> Self {
        Self { delivery, content, reason }
    }
}

/// Leaves the content out, so that the text is safe to log.
impl fmt::Display for Undelivered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Delivery { id, received_at, .. } = self.delivery;
        let what = match self.reason {
            UndeliveredReason::Expired => "has expired",
            UndeliveredReason::Interrupted => "was interrupted while its action ran",
            UndeliveredReason::GivenUp => "was given up, as its handler was cut short too often",
            UndeliveredReason::Secret => "was for a secret route, and ended with the last run",
            UndeliveredReason::Full => "was refused, because too many others wait",
            UndeliveredReason::NotShown => "was a notification that the system refused to show",
        };
        write!(f, "the delivery {id} of {received_at:.0} {what}")
    }
}

/// Why a delivery is [`Undelivered`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UndeliveredReason {
    /// An earlier run left the delivery, which is now too old. `AppBuilder::links_expire_after` and
    /// `AppBuilder::notifications_expire_after` set the limits.
    Expired,
    /// The last run ended during the action of the delivery's route. The action may have done all,
    /// part or none of its work.
    Interrupted,
    /// Three runs ended inside the delivery's handler, or a web view went away too often while the
    /// handler ran.
    GivenUp,
    /// The link was for a secret route, so it waited in memory only, and the last run ended before
    /// the link was handled.
    Secret,
    /// Too many other deliveries are waiting, and the system cannot be told to send this delivery
    /// again.
    Full,
    /// The system refused to show a reminder, for example because the user has not given
    /// permission.
    NotShown,
}
