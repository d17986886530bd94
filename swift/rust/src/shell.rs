//! Translates the app's requests into the terms of Apple's frameworks.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use apphooks::{
    __apple::{self as apple, BOOKING_PREFIX, ID_KEY, POSTED_PREFIX},
    Booking, Capabilities, Category, Notification, NotifyError, OpenerError, Permission, PushError,
    PushOptions, Scene, Target,
    host::Shell,
    jiff::Timestamp,
};
use futures_lite::future::block_on;

use crate::{
    callbacks::ShownNotification,
    engine::Device,
    lock,
    notification::{NotificationButton, UserNotification},
    outbox::{Outbox, SystemRequest},
};

/// The system calls that return an answer. Swift implements them. The main thread never blocks on
/// one.
#[uniffi::export(with_foreign)]
#[async_trait::async_trait]
pub(crate) trait Services: Send + Sync {
    /// Replaces all notification categories. Any thread may call this.
    fn set_categories(&self, categories: Vec<NotificationCategory>);
    /// Returns the raw `UNAuthorizationStatus`, or nothing if the system has no notifications.
    async fn authorization_status(&self) -> Option<i32>;
    /// Returns the system's error, if there is one.
    async fn request_authorization(&self) -> Option<String>;
    /// Returns the system's error, if there is one.
    async fn add(&self, request: NotificationRequest) -> Option<String>;
    async fn pending_identifiers(&self) -> Vec<String>;
    async fn remove_pending(&self, identifiers: Vec<String>);
    async fn delivered(&self) -> Vec<ShownNotification>;
    async fn remove_delivered(&self, identifiers: Vec<String>);
    /// Returns the system's error, if there is one.
    async fn set_badge(&self, count: u32) -> Option<String>;
    /// Returns whether an app has opened the link.
    async fn open_link(&self, link: String) -> bool;
}

#[derive(uniffi::Record)]
pub(crate) struct NotificationCategory {
    id: String,
    buttons: Vec<NotificationButton>,
}

/// The parts of a `UNNotificationRequest`.
#[derive(uniffi::Record)]
pub(crate) struct NotificationRequest {
    identifier: String,
    content: UserNotification,
    category: String,
    user_info: HashMap<String, String>,
    /// The delay, which is above zero. Without a delay, the notification is shown at once.
    seconds_from_now: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct SwiftShell {
    device: Device,
    services: Arc<dyn Services>,
    outbox: Arc<Outbox>,
    /// When each refresh is next due, by its name.
    refreshes: Arc<Mutex<HashMap<String, Timestamp>>>,
    categories: Arc<Mutex<Vec<Category>>>,
}

impl SwiftShell {
    pub(crate) fn new(device: Device, services: Arc<dyn Services>, outbox: Arc<Outbox>) -> Self {
        Self { device, services, outbox, refreshes: Arc::default(), categories: Arc::default() }
    }

    /// Requests a wake-up for the soonest refresh, because the system keeps only one request.
    pub(crate) fn request_refresh(&self) {
        let soonest = lock(&self.refreshes).values().min().copied();
        if let Some(date) = soonest.map(crate::date) {
            self.outbox.send(SystemRequest::ScheduleRefresh { date });
        }
    }

    /// Adds categories, and resends the whole list, because each call replaces the system's list.
    pub(crate) fn add_categories(&self, more: &[Category]) {
        let mut all = lock(&self.categories);
        let count = all.len();
        for category in more {
            if !apple::is_valid(category) {
                tracing::error!(
                    ?category,
                    "a category has no buttons here, because an id is empty"
                );
            } else if !all.contains(category) {
                all.push(category.clone());
            }
        }
        if all.len() > count {
            let describe = |category: &Category| NotificationCategory {
                id: category.id().into(),
                buttons: category.buttons().iter().map(Into::into).collect(),
            };
            self.services.set_categories(all.iter().map(describe).collect());
        }
    }

    fn add(
        &self,
        identifier: String,
        notification: &Notification,
        at: Option<Timestamp>,
    ) -> Result<(), NotifyError> {
        match self.permission() {
            Permission::Granted => {}
            Permission::Unavailable => return Err(self.no_notifications()),
            _ => return Err(NotifyError::Denied),
        }
        let own = apple::own_category(notification);
        self.add_categories(own.as_slice());
        let category = own.as_ref().map(Category::id).or(notification.category());
        refusal(block_on(self.services.add(NotificationRequest {
            identifier,
            content: notification.into(),
            category: category.unwrap_or_default().into(),
            user_info: HashMap::from([(ID_KEY.into(), notification.id().into())]),
            seconds_from_now: at.map(|at| apple::interval(at, Timestamp::now())),
        })))
    }

    fn no_notifications(&self) -> NotifyError {
        if self.device == Device::Tv {
            return NotifyError::Unsupported("tvOS shows no notifications");
        }
        NotifyError::Unavailable("the program is not in an app bundle".into())
    }
}

fn refusal(error: Option<String>) -> Result<(), NotifyError> {
    error.map_or(Ok(()), |error| Err(NotifyError::Refused(error)))
}

impl Shell for SwiftShell {
    fn capabilities(&self) -> Capabilities {
        let mut all = Capabilities::PUSH;
        let while_closed = Capabilities::PUSH_WHILE_CLOSED | Capabilities::REFRESH_WHILE_CLOSED;
        all.set(while_closed, self.device != Device::Mac);
        all.set(Capabilities::BADGE, !matches!(self.device, Device::Tv | Device::Watch));
        let notifications = Capabilities::NOTIFICATIONS
            | Capabilities::BUTTONS
            | Capabilities::TEXT_REPLIES
            | Capabilities::DISMISSALS
            | Capabilities::RESPONSES_WHILE_CLOSED
            | Capabilities::SCHEDULES_WHILE_CLOSED;
        all.set(
            notifications,
            self.device != Device::Tv && self.permission() != Permission::Unavailable,
        );
        all
    }

    fn permission(&self) -> Permission {
        let status = block_on(self.services.authorization_status());
        status.map_or(Permission::Unavailable, |status| apple::permission(status as isize))
    }

    fn request_permission(&self) -> Result<Permission, NotifyError> {
        let error = block_on(self.services.request_authorization());
        apple::requested_permission(self.permission(), error)
    }

    fn show_notification(&self, notification: &Notification) -> Result<(), NotifyError> {
        // The system replaces a notification only if the request's identifier matches, and a
        // scheduled notification has a different identifier.
        self.remove_notification(notification.id())?;
        self.add(format!("{POSTED_PREFIX}{}", notification.id()), notification, None)
    }

    fn remove_notification(&self, id: &str) -> Result<(), NotifyError> {
        if self.device == Device::Tv {
            return Err(self.no_notifications());
        }
        let mut shown = block_on(self.services.delivered());
        shown.retain(|it| it.identify().is_some_and(|known| apple::has_id(&known, id)));
        block_on(
            self.services.remove_delivered(shown.into_iter().map(|it| it.identifier).collect()),
        );
        Ok(())
    }

    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        self.add(format!("{BOOKING_PREFIX}{key}"), &booking.notification, Some(booking.at))
    }

    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        let all = block_on(self.services.pending_identifiers());
        Ok(all.iter().filter_map(|id| id.strip_prefix(BOOKING_PREFIX).map(String::from)).collect())
    }

    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        let identifiers = keys.iter().map(|key| format!("{BOOKING_PREFIX}{key}")).collect();
        block_on(self.services.remove_pending(identifiers));
        Ok(())
    }

    fn set_badge(&self, count: u32) -> Result<(), NotifyError> {
        if matches!(self.device, Device::Tv | Device::Watch) {
            return Err(NotifyError::Unsupported("this platform has no badge"));
        }
        refusal(block_on(self.services.set_badge(count)))
    }

    fn open_settings(&self) -> Result<(), NotifyError> {
        if self.device == Device::Watch {
            return Err(NotifyError::Unsupported("an app cannot open the settings of watchOS"));
        }
        self.outbox.send(SystemRequest::OpenSettings);
        Ok(())
    }

    fn register_push(&self, _: &PushOptions) -> Result<(), PushError> {
        self.outbox.send(SystemRequest::RegisterForPush);
        Ok(())
    }

    fn unregister_push(&self) -> Result<(), PushError> {
        self.outbox.send(SystemRequest::UnregisterFromPush);
        Ok(())
    }

    fn book_refresh(&self, name: &str, at: Timestamp) {
        lock(&self.refreshes).insert(name.into(), at);
        self.request_refresh();
    }

    fn open(&self, target: &Target) -> Result<(), OpenerError> {
        let link = target.to_url().to_string();
        let scheme = link.split(':').next().unwrap_or_default().to_owned();
        if block_on(self.services.open_link(link)) {
            Ok(())
        } else {
            Err(OpenerError::NoApp(scheme))
        }
    }

    fn keep_alive(&self, is_busy: bool) {
        self.outbox.send(SystemRequest::KeepAlive { is_busy });
    }

    fn open_scene(&self, scene: &Scene, session: Option<&str>) {
        self.outbox.send(SystemRequest::open_scene(scene.id(), session));
    }

    fn destroy_scene(&self, session: &str) {
        self.outbox.send(SystemRequest::DestroyScene { session: session.into() });
    }

    fn did_exit(&self) {
        self.outbox.send(SystemRequest::DidExit);
    }
}
