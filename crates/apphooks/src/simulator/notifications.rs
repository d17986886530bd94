//! The simulator's stand-in for a notification center and a push service.

use std::{sync::Arc, time::Duration};

use apphooks_core::{Uptime, lifecycle::Input};
use jiff::{Timestamp, tz::TimeZone};

use super::{Simulator, expect_launch};
use crate::{
    App, Booking, Capabilities, DeviceToken, FetchResult, FormFactor, Notification,
    NotificationAction, NotifyError, Permission, Phase, PresentationOptions, PushState,
    SystemEvent, TimeChange, WebPushSubscription,
    host::Answer,
    lock,
    platform::{Cause, Job, Lifetime, News, Policy, Reaction, Scheduler},
    push::{Incoming, Sender},
    runner::Arrival,
};

#[derive(Debug)]
pub(super) struct Notices {
    shown: Vec<Notification>,
    booked: Vec<Booking>,
    /// The system shows what is booked. Otherwise it starts the app for it.
    shows_booked: bool,
    badge: u32,
    pub(super) permission: Permission,
    is_registered: bool,
    fetch_results: Vec<FetchResult>,
}

impl Default for Notices {
    fn default() -> Self {
        Self {
            shown: Vec::new(),
            booked: Vec::new(),
            shows_booked: false,
            badge: 0,
            permission: Permission::Granted,
            is_registered: false,
            fetch_results: Vec::new(),
        }
    }
}

impl Notices {
    pub(super) fn perform(
        &mut self,
        job: Job,
        scheduler: Scheduler,
        policy: Policy,
        now: Timestamp,
    ) -> Option<News> {
        match job {
            Job::Show(notification, responder) => responder.respond(self.show(*notification)),
            Job::Withdraw(id, responder) => {
                self.shown.retain(|shown| shown.id() != id);
                responder.respond(Ok(()));
            }
            Job::SetBadge(count, responder) => {
                self.badge = count;
                responder.respond(Ok(()));
            }
            Job::Book(bookings, _) => {
                self.booked = bookings.into_iter().filter(|booking| booking.at > now).collect();
                self.shows_booked = matches!(scheduler, Scheduler::System { .. });
            }
            Job::RequestPermission(responder) => {
                if self.permission == Permission::Undetermined {
                    self.permission = Permission::Granted;
                }
                responder.respond(Ok(self.permission));
                return Some(News::Permission(self.permission));
            }
            Job::OpenSettings(responder) => responder.respond(Ok(())),
            Job::Capabilities(responder) => {
                let mut all = Capabilities::RESIDENT.complement() | policy.capabilities();
                all.set(Capabilities::SCHEDULES_WHILE_CLOSED, scheduler != Scheduler::App);
                all.set(Capabilities::NOTIFICATIONS, self.permission != Permission::Unavailable);
                responder.respond(Ok(all));
            }
            Job::RegisterPush(..) => {
                self.is_registered = true;
                return Some(News::PushState(PushState::Registered(token(scheduler))));
            }
            Job::UnregisterPush(responder) => {
                self.is_registered = false;
                responder.respond(Ok(()));
                return Some(News::PushState(PushState::Unregistered));
            }
            Job::ListDistributors(responder) => responder.respond(Ok(Vec::new())),
        }
        None
    }

    fn show(&mut self, notification: Notification) -> Result<Lifetime, NotifyError> {
        match self.permission {
            Permission::Granted => {}
            Permission::Unavailable => {
                return Err(NotifyError::Unavailable("the test says so".into()));
            }
            _ => return Err(NotifyError::Denied),
        }
        self.shown.retain(|shown| shown.id() != notification.id());
        self.shown.push(notification);
        Ok(Lifetime::Lasting)
    }
}

fn token(scheduler: Scheduler) -> DeviceToken {
    if matches!(scheduler, Scheduler::System { .. }) {
        return DeviceToken::Apns(vec![0xab; 32]);
    }
    let [endpoint, key, secret] =
        ["https://push.invalid/simulator", "key", "secret"].map(String::from);
    DeviceToken::WebPush(WebPushSubscription::new(endpoint, key, secret))
}

#[expect(clippy::missing_panics_doc, reason = "said once, on the type")]
impl Simulator {
    /// The notifications that are shown, oldest first.
    pub fn notifications(&self) -> Vec<Notification> {
        self.device().notices.shown.clone()
    }

    /// The number on the app's icon.
    pub fn badge(&self) -> u32 {
        self.device().notices.badge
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
        let shown = self.device().notices.shown.extract_if(.., |shown| shown.id() == id).next();
        assert!(shown.is_some(), "no notification `{id}` is shown");
        expect_launch(self.deliver(|_| {
            Some(Cause::Reaction(Reaction { id: id.into(), action, token: None, remote: None }))
        }))
    }

    /// Changes the permission, as the user does in the settings. It begins as granted, and a user who
    /// is asked grants it.
    pub fn set_permission(&mut self, permission: Permission) {
        self.device().notices.permission = permission;
        self.arrive(Arrival::News(News::Permission(permission)));
    }

    /// Changes the token, or takes it away, as the push service does.
    pub fn set_push_state(&mut self, state: PushState) {
        self.device().notices.is_registered = matches!(state, PushState::Registered(_));
        self.arrive(Arrival::News(News::PushState(state)));
    }

    /// Pushes to the app, which must have registered, and returns it. A closed app starts without a
    /// window. An `id` that has come before is dropped.
    #[track_caller]
    pub fn push(&mut self, id: &str, bytes: impl Into<Vec<u8>>) -> App {
        self.settle();
        assert!(self.device().notices.is_registered, "the app has not registered for push");
        let (app, device) = (self.launch_in_background(), Arc::clone(&self.device));
        let sender = if matches!(self.form_factor, FormFactor::Phone | FormFactor::Tablet) {
            let record = move |result| lock(&device).notices.fetch_results.push(result);
            Sender::System(Answer::new(record, FetchResult::Failed))
        } else {
            Sender::Distributor(Box::new(drop))
        };
        self.arrive(Arrival::News(News::Push(Incoming {
            id: Some(id.into()),
            bytes: bytes.into(),
            sender,
        })));
        app
    }

    /// The answers that the system has had for pushes. Only a phone or a tablet asks for them.
    pub fn fetch_results(&self) -> Vec<FetchResult> {
        self.device().notices.fetch_results.clone()
    }

    /// Sets the time of day. It begins at 2026-01-01T00:00:00Z.
    pub fn set_time(&mut self, time: Timestamp) {
        self.settle();
        self.device().wall = time;
        self.input(Input::System(SystemEvent::TimeChange(TimeChange::Clock)));
        self.advance(Duration::ZERO);
    }

    /// Moves the device to a time zone. It begins in UTC.
    pub fn set_time_zone(&mut self, zone: TimeZone) {
        self.settle();
        self.device().zone = zone;
        self.input(Input::System(SystemEvent::TimeChange(TimeChange::Zone)));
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

    /// When the system acts on the soonest booking.
    pub(super) fn next_booking(&self) -> Option<Uptime> {
        let device = self.device();
        let wait = device.notices.booked.first()?.at.duration_since(device.wall);
        Some(device.now + Duration::try_from(wait).unwrap_or_default())
    }

    pub(super) fn fire_booking(&mut self) {
        let notification = self.device().notices.booked.remove(0).notification;
        if !self.device().notices.shows_booked {
            return drop(self.launch_in_background());
        }
        let device = Arc::clone(&self.device);
        let show = move |notification| lock(&device).notices.show(notification).ok();
        match self.runner.as_ref().map(|runner| runner.app().clone()) {
            Some(app) if app.phase() == Phase::Active => app.clone().spawn(async move {
                if crate::notification::decide(&app, &notification)
                    .await
                    .contains(PresentationOptions::BANNER)
                {
                    show(notification);
                }
            }),
            _ => _ = show(notification),
        }
        self.settle();
    }
}
