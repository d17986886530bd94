//! Notifications: their content, when they fire, and what the user does with them.

mod category;
mod content;
mod days;
mod response;
mod timetable;
mod trigger;
mod zone;

pub use category::{Button, Category};
pub use content::{Notification, PayloadError, Sound, Urgency};
pub use response::{NotificationAction, NotificationResponse};
pub use timetable::{Booking, Due, Entry, MAX_PENDING, ScheduleError, Stored, Timetable};
pub use trigger::{Trigger, TriggerError};

/// Whether the app may show notifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Permission {
    /// The user has not been asked, or the system has not answered yet.
    Undetermined,
    /// It may. A system without permissions says this when it can show them.
    Granted,
    /// The user has turned them off, which only the system's settings can undo.
    Denied,
    /// Nothing here shows notifications.
    Unavailable,
}

bitflags::bitflags! {
    /// How a notification is presented while the app is in front.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct PresentationOptions: u32 {
        /// The system's banner.
        const BANNER = 1;
        /// Its sound. On Linux and Windows only a banner has one.
        const SOUND = 1 << 1;
        /// Its badge.
        const BADGE = 1 << 2;
        /// A banner in the overlay of the front scene.
        const IN_APP = 1 << 3;
    }
}

impl PresentationOptions {
    /// Nothing at all.
    pub const NONE: Self = Self::empty();
    /// As if the app were not in front.
    pub const SYSTEM: Self = Self::BANNER.union(Self::SOUND).union(Self::BADGE);
}
