//! The simulator's methods for notifications, pushes and the time of day.

use std::{sync::Arc, time::Duration};

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};

use super::{Simulator, expect_launch};
use crate::{
    App, FetchResult, Notification, NotificationAction, NotificationResponse, Permission, Phase,
    PresentationOptions, PushState, SystemEvent, TimeChange, lock,
    port::{Answer, Payload, PlatformEvent, Push, Response, SystemNotification},
};

impl Simulator {
    /// Returns the notifications that the system shows, oldest first.
    pub fn notifications(&self) -> Vec<Notification> {
        self.device().center.shown.clone()
    }

    /// Returns the number on the app's icon, or zero if there is no badge.
    pub fn badge(&self) -> u32 {
        self.device().center.badge
    }

    /// Taps the shown notification with this id, and returns the app. A closed app is started.
    ///
    /// # Panics
    /// Panics if no notification with this id is shown.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, Notification, Route, Simulator};
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes").route(Route::new("note", "/note/:id"))
    /// });
    /// let reminder = Notification::new("milk", "Buy milk").with_link("/note/7");
    /// device.launch().notifications().post(reminder);
    ///
    /// device.tap_notification("milk");
    /// assert_eq!(device.front_scene().location(), "/note/7");
    /// ```
    #[track_caller]
    pub fn tap_notification(&mut self, id: &str) -> App {
        self.respond(id, NotificationAction::Default)
    }

    /// Responds to the shown notification with this id, as by a button, and returns the app.
    ///
    /// The notification is removed, and a closed app is started.
    ///
    /// # Panics
    /// Panics if no notification with this id is shown.
    #[track_caller]
    pub fn respond(&mut self, id: &str, action: NotificationAction) -> App {
        self.settle();
        let shown = self.device().center.shown.extract_if(.., |shown| shown.id() == id).next();
        let shown = shown.unwrap_or_else(|| panic!("no notification `{id}` is shown"));
        let response =
            Response { id: id.into(), action: action.clone(), token: None, remote: None };
        let incoming = self.incoming(Payload::Response(response));
        expect_launch(self.wake_for(|device, app| {
            let mut events = vec![PlatformEvent::Deliver(incoming)];
            let wants_ui = NotificationResponse::new(shown, action).is_foreground(app.manifest());
            if wants_ui && app.scenes().form_factor().is_mobile() {
                events.extend(device.sessions.activate(None));
            }
            events
        }))
    }

    /// Changes the permission for notifications, as the user does in the system's settings.
    ///
    /// The permission is granted at first. If you set it to [`Permission::Undetermined`], the
    /// simulated user grants it when the app asks.
    pub fn set_permission(&mut self, permission: Permission) {
        self.device().center.permission = permission;
        self.send_event(PlatformEvent::Permission(permission));
    }

    /// Changes or revokes the app's push token, as the push service does.
    pub fn set_push_state(&mut self, state: PushState) {
        self.device().center.is_registered = matches!(state, PushState::Registered(_));
        self.send_event(PlatformEvent::PushState(state));
    }

    /// Sends the app a push, and returns the app. A closed app starts without a window.
    ///
    /// The app drops a push whose `id` it has received before.
    ///
    /// # Panics
    /// Panics if the app has not registered for push.
    ///
    /// # Examples
    /// ```
    /// use std::sync::mpsc;
    ///
    /// use apphooks::{App, FetchResult, PushOptions, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Inbox"));
    /// let app = device.launch();
    /// app.push().register(PushOptions::new());
    /// let (sender, received) = mpsc::channel();
    /// let _listener = app.on_push(move |_, push| {
    ///     sender.send(push.id().to_owned()).unwrap();
    ///     FetchResult::NewData
    /// });
    ///
    /// device.push("mail-1", "New mail");
    /// device.push("mail-1", "New mail"); // the service sends it twice
    /// assert_eq!(Vec::from_iter(received.try_iter()), ["mail-1"]);
    /// ```
    #[track_caller]
    pub fn push(&mut self, id: &str, bytes: impl Into<Vec<u8>>) -> App {
        self.settle();
        assert!(self.device().center.is_registered, "the app has not registered for push");
        let (device, is_mobile) = (Arc::clone(&self.device), self.form_factor.is_mobile());
        let push = Push { id: Some(id.into()), bytes: bytes.into(), is_alert_shown: is_mobile };
        let push = self.incoming(Payload::Push(push));
        let event = if is_mobile {
            let record = move |result| lock(&device).center.fetch_results.push(result);
            PlatformEvent::Fetch(push, Answer::new(record, FetchResult::Failed))
        } else {
            PlatformEvent::Deliver(push)
        };
        expect_launch(self.wake_for(|_, _| vec![event]))
    }

    /// Returns the results that the app has given the system for pushes and refreshes, oldest
    /// first.
    ///
    /// The list is empty on a desktop, because only a phone or a tablet asks for results.
    pub fn fetch_results(&self) -> Vec<FetchResult> {
        self.device().center.fetch_results.clone()
    }

    /// Sets the device's date and time, as the user does. The clock begins at 2026-01-01T00:00:00Z.
    ///
    /// Use [`advance`](Self::advance) to let time pass instead.
    pub fn set_time(&mut self, time: Timestamp) {
        self.settle();
        self.device().wall = time;
        self.send_event(PlatformEvent::System(SystemEvent::TimeChange(TimeChange::Clock)));
        self.advance(Duration::ZERO);
    }

    /// Changes the device's time zone, which is UTC at first.
    pub fn set_time_zone(&mut self, zone: TimeZone) {
        self.settle();
        self.device().zone = zone;
        self.send_event(PlatformEvent::System(SystemEvent::TimeChange(TimeChange::Zone)));
    }

    /// Puts the device to sleep for `duration`, and then wakes it.
    ///
    /// Only the time of day moves during the sleep. The clock that measures timeouts stands still.
    pub fn suspend(&mut self, duration: Duration) {
        self.send(SystemEvent::WillSleep);
        while !self.is_asleep() && self.advance_to_next(Uptime::new(Duration::MAX)) {}
        let woken = self.device().wall.checked_add(duration).unwrap_or(Timestamp::MAX);
        self.device().wall = woken;
        self.send(SystemEvent::DidWake);
        self.advance(Duration::ZERO);
    }

    /// Returns when the system shows its soonest booking, or starts the app to show it.
    pub(super) fn next_booking(&self) -> Option<Uptime> {
        let device = self.device();
        let at = device.center.booked.first().map(|(_, it)| it.at).or(device.center.timer)?;
        Some(device.now + Duration::try_from(at.duration_since(device.wall)).unwrap_or_default())
    }

    pub(super) fn fire_booking(&mut self) {
        if self.device().center.booked.is_empty() {
            self.device().center.timer = None;
            return drop(self.launch_in_background());
        }
        let (device, notification) =
            (Arc::clone(&self.device), self.device().center.booked.remove(0).1.notification);
        let due = SystemNotification::local(notification.id());
        let show = move |options: PresentationOptions| {
            if options.contains(PresentationOptions::BANNER) {
                // Without permission the notification is dropped, as on a real system.
                lock(&device).center.show(notification).ok();
            }
        };
        let answer = Answer::new(show, PresentationOptions::SYSTEM);
        if self.runner.as_ref().is_some_and(|runner| runner.app().phase() == Phase::Active) {
            self.send_event(PlatformEvent::WillPresent(due, answer));
        }
    }
}
