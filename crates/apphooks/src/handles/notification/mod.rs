mod center;
mod presentation;
mod saved;

use apphooks_core::notification::Booking;
pub(crate) use center::Center;
use jiff::Timestamp;
pub use presentation::PresentationRequest;
pub(crate) use presentation::{Order, present_for_system};

use crate::{App, Notification, NotifyError, Permission, Reply, Trigger, port::NotificationCall};

/// The size limit of one notification, as JSON.
const MAX_BYTES: usize = 32 * 1024;

/// Shows, schedules and removes the app's notifications. It comes from [`App::notifications`].
///
/// The user's clicks and replies arrive on [`Hooks::notification_response`]. On Apple's platforms
/// and in a browser, call [`request_permission`](Self::request_permission) first.
///
/// ```
/// use apphooks::{App, Notification, Route, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").route(Route::new("note", "/note/:id"))
/// });
/// let app = device.launch();
/// app.notifications().post(Notification::new("milk", "Buy milk").with_link("/note/7"));
/// device.settle();
/// assert_eq!(device.notifications()[0].title(), "Buy milk");
///
/// device.tap_notification("milk");
/// assert_eq!(device.front_scene().location(), "/note/7");
/// ```
///
/// [`Hooks::notification_response`]: crate::Hooks::notification_response
#[doc(alias = "UNUserNotificationCenter")]
#[derive(Clone, Copy, Debug)]
pub struct Notifications<'app> {
    pub(crate) app: &'app App,
}

impl Notifications<'_> {
    /// Shows a notification now, replacing a pending or delivered notification with the same id.
    ///
    /// # Errors
    /// The reply is:
    /// - [`NotifyError::Undeclared`] if the app has not declared the notification's category.
    /// - [`NotifyError::Buttons`] if the notification's own buttons are invalid.
    /// - [`NotifyError::TooLarge`] if the notification is over 32 KiB as JSON, or on Windows if its
    ///   id is too long.
    /// - [`NotifyError::Denied`] if the user has not allowed notifications.
    /// - [`NotifyError::Unavailable`] or [`NotifyError::Unsupported`] if the system cannot show
    ///   notifications.
    /// - [`NotifyError::Refused`] if the system rejects this notification.
    /// - [`NotifyError::Exited`] if the app exits before the system answers.
    pub fn post(self, notification: Notification) -> Reply<(), NotifyError> {
        let (answer, reply) = Reply::new(self.app.main());
        match self.check(&notification) {
            Ok(()) => {
                self.remove_pending(notification.id());
                self.center().order(Order::Show(Box::new(notification), answer));
            }
            Err(error) => {
                tracing::warn!("{error}");
                answer.give(Err(error));
            }
        }
        reply
    }

    /// Schedules a notification, and returns the time at which it first fires.
    ///
    /// The notification replaces a pending one with the same id, and is stored at once.
    /// [`Capabilities::SCHEDULES_WHILE_CLOSED`](crate::Capabilities::SCHEDULES_WHILE_CLOSED) tells
    /// whether it also fires while the app is closed.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use apphooks::{App, Notification, Simulator, Trigger};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Timer"));
    /// let app = device.launch();
    /// let tea = Notification::new("tea", "The tea is ready");
    /// let time = app.notifications().schedule(tea, Trigger::after(Duration::from_mins(3)))?;
    /// assert_eq!(app.notifications().next_time("tea"), Some(time));
    ///
    /// device.advance(Duration::from_mins(3));
    /// assert_eq!(device.notifications()[0].id(), "tea");
    /// # Ok::<(), apphooks::NotifyError>(())
    /// ```
    ///
    /// # Errors
    /// - [`NotifyError::Undeclared`], [`NotifyError::Buttons`] or [`NotifyError::TooLarge`], as for
    ///   [`post`](Self::post).
    /// - [`NotifyError::Schedule`] if the trigger can never fire, if its time zone has no name, or
    ///   if too many notifications are pending.
    ///
    /// A missing permission is not an error here. If the app cannot show the notification when it
    /// is due, that is reported on [`Hooks::undelivered`](crate::Hooks::undelivered).
    pub fn schedule(
        self,
        notification: Notification,
        trigger: Trigger,
    ) -> Result<Timestamp, NotifyError> {
        self.check(&notification)?;
        Ok(self.center().schedule(notification, trigger)?)
    }

    /// Returns the scheduled notifications, each with its next time, the soonest first.
    #[doc(alias = "getPendingNotificationRequests")]
    pub fn pending(self) -> Vec<Booking> {
        self.center().pending()
    }

    /// Returns when the scheduled notification with this id fires next, if there is one.
    pub fn next_time(self, id: &str) -> Option<Timestamp> {
        self.center().next_time(id)
    }

    /// Cancels a scheduled notification. Returns whether there was one.
    #[doc(alias = "removePendingNotificationRequests")]
    pub fn remove_pending(self, id: &str) -> bool {
        self.center().remove_pending(id)
    }

    /// Returns the notifications that were shown and, as far as the app knows, are still there. The
    /// list has the last 4,096, oldest first.
    #[doc(alias = "getDeliveredNotifications")]
    pub fn delivered(self) -> Vec<Notification> {
        self.center().delivered()
    }

    /// Removes a shown notification, and its banner in the app's windows.
    ///
    /// # Errors
    /// The reply is:
    /// - [`NotifyError::Unavailable`] or [`NotifyError::Unsupported`] if the system cannot show
    ///   notifications.
    /// - [`NotifyError::Refused`] if the system rejects the request.
    /// - [`NotifyError::Exited`] if the app exits before the system answers.
    #[doc(alias = "removeDeliveredNotifications")]
    pub fn remove_delivered(self, id: &str) -> Reply<(), NotifyError> {
        self.center().take_delivered(id);
        self.center().cancel_due(id);
        let (answer, reply) = Reply::logged(self.app.main());
        self.center().order(Order::Withdraw(id.into(), answer));
        reply
    }

    /// Sets the number on the app's icon. Zero clears the badge.
    ///
    /// # Errors
    /// The reply is:
    /// - [`NotifyError::Unsupported`] if the platform or the browser has no badges.
    /// - [`NotifyError::Unavailable`] if the system's service cannot be reached, as on Linux
    ///   without a session bus.
    /// - [`NotifyError::Refused`] if the system rejects the request.
    /// - [`NotifyError::Exited`] if the app exits before the system answers.
    ///
    /// # Platform-specific
    /// - **Linux:** Plasma and most docks show the badge while the app runs, and again from its
    ///   next launch on. The app cannot find out whether a dock shows it.
    /// - **Windows:** the badge is on the taskbar's button, while the app has a window.
    #[doc(alias("setBadgeCount", "applicationIconBadgeNumber"))]
    pub fn set_badge(self, count: u32) -> Reply<(), NotifyError> {
        self.app.main().request(|answer| NotificationCall::SetBadge(count, answer))
    }

    /// Returns whether the app may show notifications. [`Hooks::notification_permission`] reports
    /// changes.
    ///
    /// [`Hooks::notification_permission`]: crate::Hooks::notification_permission
    #[doc(alias = "authorizationStatus")]
    pub fn permission(self) -> Permission {
        self.app.hooks().notification_permission().current().unwrap_or(Permission::Undetermined)
    }

    /// Asks the user to allow notifications, and replies with the resulting permission.
    ///
    /// The user sees a prompt only if the system has such a permission, and has not asked before. A
    /// user who declines is not an error: the reply is then [`Permission::Denied`].
    ///
    /// # Errors
    /// The reply is:
    /// - [`NotifyError::Unsupported`] in a browser that has no notifications.
    /// - [`NotifyError::Unavailable`] on Apple's platforms, if the app is not in a signed bundle.
    /// - [`NotifyError::Refused`] if the system fails to ask.
    /// - [`NotifyError::Exited`] if the app exits before the user answers.
    #[doc(alias = "requestAuthorization")]
    pub fn request_permission(self) -> Reply<Permission, NotifyError> {
        self.app.main().request(NotificationCall::RequestPermission)
    }

    /// Opens the system's settings for notifications.
    ///
    /// # Errors
    /// The reply is:
    /// - [`NotifyError::Unsupported`] in a browser, and on a Linux desktop whose settings are
    ///   unknown.
    /// - [`NotifyError::Refused`] if the settings app cannot be started.
    /// - [`NotifyError::Exited`] if the app exits before the system answers.
    ///
    /// # Platform-specific
    /// - **Linux:** works on GNOME, Plasma, Xfce and Cinnamon.
    #[doc(alias = "openNotificationSettingsURLString")]
    pub fn open_settings(self) -> Reply<(), NotifyError> {
        self.app.main().request(NotificationCall::OpenSettings)
    }

    fn check(self, notification: &Notification) -> Result<(), NotifyError> {
        let is_declared =
            |id: &&str| self.app.manifest().categories().iter().any(|it| it.id() == *id);
        if !notification.own_buttons().is_empty() {
            notification.check_buttons().map_err(NotifyError::Buttons)?;
        } else if let Some(category) = notification.category().filter(|id| !is_declared(id)) {
            return Err(NotifyError::Undeclared(category.into()));
        }
        let fits = serde_json::to_vec(notification).is_ok_and(|json| json.len() <= MAX_BYTES);
        let buttons = notification.buttons(self.app.manifest());
        let fits = fits && (self.app.port().profile.fits_notification)(notification, buttons);
        fits.then_some(()).ok_or(NotifyError::TooLarge)
    }

    fn center(&self) -> &Center {
        self.app.center()
    }
}
