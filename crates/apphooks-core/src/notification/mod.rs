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
///
/// `Notifications::permission` returns it, and `Hooks::notification_permission` sends each change.
#[doc(alias = "UNAuthorizationStatus")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Permission {
    /// The user has not been asked, or the system has not answered yet.
    Undetermined,
    /// The app may show notifications. A system without permissions reports this whenever it can
    /// show them.
    Granted,
    /// The user has turned the app's notifications off, and can turn them on only in the system's
    /// settings.
    Denied,
    /// The system has no service that shows notifications.
    Unavailable,
}

bitflags::bitflags! {
    /// How to present a notification that arrives while the app is active.
    ///
    /// A subscriber of `Hooks::will_present` passes these flags to `PresentationRequest::present`.
    /// The flags of all subscribers are combined. If no subscriber answers, the notification shows
    /// as usual.
    ///
    /// # Examples
    ///
    /// ```
    /// use apphooks::{App, Hooks, Notification, PresentationOptions, Simulator};
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Chat").on(Hooks::will_present, |_, request| {
    ///         request.present(PresentationOptions::IN_APP);
    ///     })
    /// });
    /// device.launch().notifications().post(Notification::new("message-1", "Hello"));
    /// device.settle();
    ///
    /// // The window shows a banner, and the system shows nothing.
    /// let banners = device.front_scene().hooks().banners().current().unwrap();
    /// assert_eq!(banners[0].title(), "Hello");
    /// assert!(device.notifications().is_empty());
    /// ```
    #[doc(alias = "UNNotificationPresentationOptions")]
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct PresentationOptions: u32 {
        /// Shows the system's banner.
        const BANNER = 1;
        /// Plays the notification's sound. Linux and Windows play it only with a banner.
        const SOUND = 1 << 1;
        /// Sets the number on the app's icon to the notification's badge.
        const BADGE = 1 << 2;
        /// Shows a banner in the overlay of the front scene.
        const IN_APP = 1 << 3;
    }
}

impl PresentationOptions {
    /// Presents nothing.
    pub const NONE: Self = Self::empty();
    /// Presents the notification as if the app were in the background.
    pub const SYSTEM: Self = Self::BANNER.union(Self::SOUND).union(Self::BADGE);
}
