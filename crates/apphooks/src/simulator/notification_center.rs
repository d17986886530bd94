//! The simulator's stand-in for a notification center and a push service.

use jiff::Timestamp;

use super::device::Process;
use crate::{
    Booking, Capabilities, DeviceToken, FetchResult, Notification, NotifyError, Permission,
    PushState, WebPushSubscription, lock,
    platform::SystemScheduler,
    port::{Lifetime, NotificationCall, PlatformEvent, PushCall, Scheduler},
};

pub(super) struct NotificationCenter {
    pub(super) shown: Vec<Notification>,
    /// The notifications that the system will show by itself, each with its key, soonest first.
    pub(super) booked: Vec<(String, Booking)>,
    /// When the system will start the app.
    pub(super) timer: Option<Timestamp>,
    pub(super) badge: u32,
    pub(super) permission: Permission,
    pub(super) is_registered: bool,
    pub(super) fetch_results: Vec<FetchResult>,
}

impl Default for NotificationCenter {
    fn default() -> Self {
        Self {
            shown: Vec::new(),
            booked: Vec::new(),
            timer: None,
            badge: 0,
            permission: Permission::Granted,
            is_registered: false,
            fetch_results: Vec::new(),
        }
    }
}

impl NotificationCenter {
    pub(super) fn show(&mut self, notification: Notification) -> Result<Lifetime, NotifyError> {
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

// Never answer while holding the device's mutex: the app may read the clock, which locks it again.
impl Process {
    pub(super) fn serve_notifications(&self, call: NotificationCall) {
        match call {
            NotificationCall::Show(notification, answer) => {
                let shown = self.device().center.show(*notification);
                answer.give(shown);
            }
            NotificationCall::Withdraw(id, answer) => {
                self.device().center.shown.retain(|shown| shown.id() != id);
                answer.give(Ok(()));
            }
            NotificationCall::SetBadge(count, answer) => {
                self.device().center.badge = count;
                answer.give(Ok(()));
            }
            NotificationCall::ReadPermission => _ = self.report_permission(),
            NotificationCall::RequestPermission(answer) => {
                if self.permission() == Permission::Undetermined {
                    self.device().center.permission = Permission::Granted;
                }
                answer.give(Ok(self.report_permission()));
            }
            NotificationCall::OpenSettings(answer) => answer.give(Ok(())),
            NotificationCall::Capabilities(answer) => {
                let mut all = Capabilities::RESIDENT.complement();
                all.set(Capabilities::SCHEDULES_WHILE_CLOSED, self.scheduler != Scheduler::App);
                all.set(Capabilities::NOTIFICATIONS, self.permission() != Permission::Unavailable);
                answer.give(all);
            }
        }
    }

    pub(super) fn serve_push(&self, call: PushCall) {
        let (state, answer) = match call {
            PushCall::Register(_, answer) => (PushState::Registered(self.token()), answer),
            PushCall::Unregister(answer) => (PushState::Unregistered, answer),
            PushCall::ListDistributors(answer) => return answer.give(Ok(Vec::new())),
        };
        self.device().center.is_registered = state != PushState::Unregistered;
        self.mailbox.send(PlatformEvent::PushState(state));
        answer.give(Ok(()));
    }

    pub(super) fn book_all(&self, wanted: &[Booking]) {
        let now = self.device().wall;
        if self.scheduler == Scheduler::Timer {
            self.device().center.timer = wanted.iter().map(|it| it.at).find(|at| *at > now);
        } else {
            lock(&self.bookings).update(self, wanted, now, &self.mailbox);
        }
    }

    pub(super) fn report_permission(&self) -> Permission {
        let permission = self.permission();
        self.mailbox.send(PlatformEvent::Permission(permission));
        permission
    }

    fn permission(&self) -> Permission {
        self.device().center.permission
    }

    fn token(&self) -> DeviceToken {
        if matches!(self.scheduler, Scheduler::System { .. }) {
            return DeviceToken::Apns(vec![0xab; 32]);
        }
        let [endpoint, key, secret] =
            ["https://push.invalid/simulator", "key", "secret"].map(String::from);
        DeviceToken::WebPush(WebPushSubscription::new(endpoint, key, secret))
    }
}

impl SystemScheduler for Process {
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        let booked = &mut self.device().center.booked;
        let place = booked.partition_point(|(_, other)| other.at <= booking.at);
        booked.insert(place, (key.into(), booking.clone()));
        Ok(())
    }

    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        Ok(self.device().center.booked.iter().map(|(key, _)| key.clone()).collect())
    }

    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        self.device().center.booked.retain(|(key, _)| !keys.contains(key));
        Ok(())
    }
}
