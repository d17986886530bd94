//! What a test does with notifications, pushes and the time of day.

use std::{sync::Arc, time::Duration};

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};

use super::{Simulator, expect_launch};
use crate::{
    App, FetchResult, Notification, NotificationAction, NotificationResponse, Permission, Phase,
    PresentationOptions, PushState, SystemEvent, TimeChange, lock,
    port::{Answer, Payload, PlatformEvent, Push, Response, SystemNotification},
};

#[expect(clippy::missing_panics_doc, reason = "said once, on the type")]
impl Simulator {
    /// The notifications that are shown, oldest first.
    pub fn notifications(&self) -> Vec<Notification> {
        self.device().center.shown.clone()
    }

    /// The number on the app's icon.
    pub fn badge(&self) -> u32 {
        self.device().center.badge
    }

    /// Taps a notification that is shown, and returns the app.
    #[track_caller]
    pub fn tap_notification(&mut self, id: &str) -> App {
        self.respond(id, NotificationAction::Default)
    }

    /// Responds to a notification that is shown, and returns the app.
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

    /// Changes the permission, as the user does in the settings. It begins as granted, and a user who
    /// is asked grants it.
    pub fn set_permission(&mut self, permission: Permission) {
        self.device().center.permission = permission;
        self.send_event(PlatformEvent::Permission(permission));
    }

    /// Changes the token, or takes it away, as the push service does.
    pub fn set_push_state(&mut self, state: PushState) {
        self.device().center.is_registered = matches!(state, PushState::Registered(_));
        self.send_event(PlatformEvent::PushState(state));
    }

    /// Pushes to the app, which must have registered, and returns it. A closed app starts without a
    /// window. An `id` that has come before is dropped.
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

    /// The answers that the system has had for pushes and refreshes. Only a phone or a tablet asks.
    pub fn fetch_results(&self) -> Vec<FetchResult> {
        self.device().center.fetch_results.clone()
    }

    /// Sets the time of day. It begins at 2026-01-01T00:00:00Z.
    pub fn set_time(&mut self, time: Timestamp) {
        self.settle();
        self.device().wall = time;
        self.send_event(PlatformEvent::System(SystemEvent::TimeChange(TimeChange::Clock)));
        self.advance(Duration::ZERO);
    }

    /// Moves the device to a time zone. It begins in UTC.
    pub fn set_time_zone(&mut self, zone: TimeZone) {
        self.settle();
        self.device().zone = zone;
        self.send_event(PlatformEvent::System(SystemEvent::TimeChange(TimeChange::Zone)));
    }

    /// Puts the device to sleep, and wakes it. Only the time of day moves meanwhile.
    pub fn suspend(&mut self, duration: Duration) {
        self.send(SystemEvent::WillSleep);
        while !self.is_asleep() && self.advance_to_next(Uptime::new(Duration::MAX)) {}
        let woken = self.device().wall.checked_add(duration).unwrap_or(Timestamp::MAX);
        self.device().wall = woken;
        self.send(SystemEvent::DidWake);
        self.advance(Duration::ZERO);
    }

    /// When the system shows its soonest booking, or starts the app for it.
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
                // Without the permission it is dropped, as on a real system.
                lock(&device).center.show(notification).ok();
            }
        };
        let answer = Answer::new(show, PresentationOptions::SYSTEM);
        if self.runner.as_ref().is_some_and(|runner| runner.app().phase() == Phase::Active) {
            self.send_event(PlatformEvent::WillPresent(due, answer));
        }
    }
}
