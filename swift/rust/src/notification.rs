//! Notifications and their triggers, as Swift writes and reads them.

use std::time::{Duration, SystemTime};

use apphooks::{
    Button, Notification, Sound, Trigger, Urgency,
    jiff::{self, Timestamp, civil::Time},
};
use serde_json::Value;

use crate::error::{AppHooksError, invalid};

/// The content of a notification, and the link that a tap on it opens.
#[derive(uniffi::Record)]
pub(crate) struct UserNotification {
    /// A notification replaces an earlier one with the same id.
    id: String,
    /// The first line.
    title: String,
    /// The second line.
    #[uniffi(default = "")]
    subtitle: String,
    /// The main text.
    #[uniffi(default = "")]
    body: String,
    /// The link that a tap opens.
    #[uniffi(default)]
    link: Option<String>,
    /// The system groups the notifications of one thread.
    #[uniffi(default)]
    thread: Option<String>,
    /// The id of a category that the app declares. The category provides the buttons.
    #[uniffi(default)]
    category: Option<String>,
    /// Buttons for this notification alone, in place of a category's.
    #[uniffi(default)]
    buttons: Vec<NotificationButton>,
    /// The sound, or `nil` for the system's default sound.
    #[uniffi(default)]
    sound: Option<NotificationSound>,
    /// The urgency, or `nil` for normal urgency.
    #[uniffi(default)]
    urgency: Option<NotificationUrgency>,
    /// The number for the app's icon.
    #[uniffi(default)]
    badge: Option<u32>,
    /// Any JSON. The app gets it back with the response.
    #[uniffi(default)]
    payload: Option<Vec<u8>>,
}

/// A button on a notification.
#[derive(uniffi::Record)]
pub(crate) struct NotificationButton {
    /// Identifies the button in the response.
    id: String,
    /// The button's label.
    title: String,
    /// If set, the button asks for a text, and shows this placeholder.
    #[uniffi(default)]
    reply_placeholder: Option<String>,
    /// Whether the button brings the app to the front.
    #[uniffi(default)]
    is_foreground: bool,
    /// The link that the button opens.
    #[uniffi(default)]
    link: Option<String>,
}

/// A sound other than the system's default.
#[derive(uniffi::Enum)]
pub(crate) enum NotificationSound {
    /// No sound.
    Silent,
    /// The sound file with this name in the app's bundle.
    Named(String),
}

/// How strongly a notification interrupts the user, if not as usual.
#[derive(uniffi::Enum)]
pub(crate) enum NotificationUrgency {
    /// The notification only appears in the list. Apple calls this level `passive`.
    Low,
    /// Apple's level `timeSensitive`.
    High,
    /// Apple's level `critical`, which needs an entitlement.
    Critical,
}

/// When a notification fires. Times of day are in the user's time zone.
#[derive(uniffi::Enum)]
pub(crate) enum NotificationTrigger {
    /// Once, this long from now.
    After { seconds: f64 },
    /// Once, at this moment.
    At(SystemTime),
    /// Each day.
    Daily { hour: i8, minute: i8 },
    /// On these days of each week.
    Weekly { days: Vec<Weekday>, hour: i8, minute: i8 },
    /// In each month that has this day.
    Monthly { day: i8, hour: i8, minute: i8 },
    /// In each year that has this day.
    Yearly { month: i8, day: i8, hour: i8, minute: i8 },
}

/// A day of the week.
#[derive(Clone, Copy, uniffi::Enum)]
pub(crate) enum Weekday {
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
    Saturday,
    Sunday,
}

/// A scheduled notification.
#[derive(uniffi::Record)]
pub(crate) struct PendingNotification {
    /// The notification's content.
    pub(crate) notification: UserNotification,
    /// When the notification fires next.
    pub(crate) date: SystemTime,
}

impl From<&Notification> for UserNotification {
    fn from(it: &Notification) -> Self {
        let payload = it.payload::<Value>().ok().filter(|payload| !payload.is_null());
        Self {
            id: it.id().into(),
            title: it.title().into(),
            subtitle: it.subtitle().into(),
            body: it.body().into(),
            link: it.link().map(String::from),
            thread: it.thread().map(String::from),
            category: it.category().map(String::from),
            buttons: it.own_buttons().iter().map(Into::into).collect(),
            sound: match it.sound() {
                Sound::Silent => Some(NotificationSound::Silent),
                Sound::Named(name) if !name.is_empty() => {
                    Some(NotificationSound::Named(name.clone()))
                }
                _ => None,
            },
            urgency: match it.urgency() {
                Urgency::Low => Some(NotificationUrgency::Low),
                Urgency::High => Some(NotificationUrgency::High),
                Urgency::Critical => Some(NotificationUrgency::Critical),
                _ => None,
            },
            badge: it.badge(),
            payload: payload.map(|payload| payload.to_string().into()),
        }
    }
}

impl TryFrom<UserNotification> for Notification {
    type Error = AppHooksError;

    fn try_from(it: UserNotification) -> Result<Self, AppHooksError> {
        let mut made = Self::new(it.id, it.title)
            .with_subtitle(it.subtitle)
            .with_body(it.body)
            .with_buttons(it.buttons.into_iter().map(Into::into))
            .with_sound(match it.sound {
                None => Sound::Default,
                Some(NotificationSound::Silent) => Sound::Silent,
                Some(NotificationSound::Named(name)) => Sound::Named(name),
            })
            .with_urgency(match it.urgency {
                None => Urgency::Normal,
                Some(NotificationUrgency::Low) => Urgency::Low,
                Some(NotificationUrgency::High) => Urgency::High,
                Some(NotificationUrgency::Critical) => Urgency::Critical,
            });
        made = it.link.into_iter().fold(made, Self::with_link);
        made = it.thread.into_iter().fold(made, Self::with_thread);
        made = it.category.into_iter().fold(made, Self::with_category);
        made = it.badge.into_iter().fold(made, Self::with_badge);
        let Some(payload) = it.payload else { return Ok(made) };
        let payload: Value = serde_json::from_slice(&payload)
            .map_err(|error| invalid(format!("the notification's payload is no JSON: {error}")))?;
        made.with_payload(&payload).map_err(invalid)
    }
}

impl From<&Button> for NotificationButton {
    fn from(it: &Button) -> Self {
        Self {
            id: it.id().into(),
            title: it.title().into(),
            reply_placeholder: it.reply_placeholder().map(String::from),
            is_foreground: it.is_foreground(),
            link: it.link().map(String::from),
        }
    }
}

impl From<NotificationButton> for Button {
    fn from(it: NotificationButton) -> Self {
        let mut made = Self::new(it.id, it.title);
        made = it.reply_placeholder.into_iter().fold(made, Self::with_reply);
        made = it.link.into_iter().fold(made, Self::with_link);
        if it.is_foreground { made.with_foreground() } else { made }
    }
}

impl TryFrom<NotificationTrigger> for Trigger {
    type Error = AppHooksError;

    fn try_from(trigger: NotificationTrigger) -> Result<Self, AppHooksError> {
        let time = |hour, minute| Time::new(hour, minute, 0, 0).map_err(invalid);
        let weekday = |day: Weekday| jiff::civil::Weekday::Monday.wrapping_add(day as i8);
        Ok(match trigger {
            NotificationTrigger::After { seconds } => {
                Self::after(Duration::try_from_secs_f64(seconds).map_err(invalid)?)
            }
            NotificationTrigger::At(date) => Self::at(Timestamp::try_from(date).map_err(invalid)?),
            NotificationTrigger::Daily { hour, minute } => Self::daily(time(hour, minute)?),
            NotificationTrigger::Weekly { days, hour, minute } => {
                Self::weekly(days.into_iter().map(weekday), time(hour, minute)?)
            }
            NotificationTrigger::Monthly { day, hour, minute } => {
                Self::monthly(day, time(hour, minute)?)
            }
            NotificationTrigger::Yearly { month, day, hour, minute } => {
                Self::yearly(month, day, time(hour, minute)?)
            }
        })
    }
}
