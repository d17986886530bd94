//! Serves the calls that may block. tvOS has push, but no notifications.

use std::sync::Arc;

#[cfg(not(target_os = "tvos"))]
use super::center;
use super::{kit, on_main, opener};
#[cfg(not(target_os = "tvos"))]
use crate::{
    Booking,
    platform::{SystemScheduler, ask_user_for_permission},
    port::Lifetime,
};
use crate::{
    Capabilities, Motion, NotifyError, Permission, PushState, SystemEvent,
    platform::Job,
    port::{NotificationCall, PlatformEvent, PushCall, ServiceCall},
};

#[expect(clippy::needless_pass_by_value, reason = "the worker passes it so")]
pub(super) fn serve(call: ServiceCall, job: Job<'_>) {
    match call {
        ServiceCall::Notifications(call) => serve_notifications(call, &job),
        #[cfg(not(target_os = "tvos"))]
        ServiceCall::Book(wanted, _done) => {
            job.bookings.update(&Center, &wanted, job.asked_at, job.mailbox);
        }
        #[cfg(target_os = "tvos")]
        ServiceCall::Book(..) => {}
        ServiceCall::BookRefreshes(..) => {}
        ServiceCall::Opener(call) => on_main(|main| opener::serve(call, main)),
        #[cfg(all(feature = "login", target_os = "macos"))]
        ServiceCall::Login(call) => super::login::serve(call),
        #[cfg(all(feature = "login", not(target_os = "macos")))]
        ServiceCall::Login(call) => call.refuse(crate::LoginError::Unsupported),
        #[cfg(all(feature = "tray", target_os = "macos"))]
        ServiceCall::Tray(view) => {
            let mailbox = Arc::clone(job.mailbox);
            on_main(move |_| {
                let is_shown = crate::platform::tray::show(view, &mailbox);
                mailbox.send(PlatformEvent::Tray(crate::port::TrayEvent::Shown(is_shown)));
            });
        }
        #[cfg(all(feature = "tray", not(target_os = "macos")))]
        ServiceCall::Tray(view) => drop(view),
        ServiceCall::ReadMotion => {
            let mailbox = Arc::clone(job.mailbox);
            on_main(move |_| {
                let motion = if kit::reduces_motion() { Motion::Reduced } else { Motion::Full };
                mailbox.send(PlatformEvent::System(SystemEvent::Motion(motion)));
            });
        }
        ServiceCall::Push(PushCall::Register(_, answer)) => {
            on_main(kit::register_push);
            answer.give(Ok(()));
        }
        ServiceCall::Push(PushCall::Unregister(answer)) => {
            on_main(kit::unregister_push);
            job.mailbox.send(PlatformEvent::PushState(PushState::Unregistered));
            answer.give(Ok(()));
        }
        ServiceCall::Push(PushCall::ListDistributors(answer)) => answer.give(Ok(Vec::new())),
    }
}

#[cfg(not(target_os = "tvos"))]
fn serve_notifications(call: NotificationCall, job: &Job<'_>) {
    match call {
        NotificationCall::Show(notification, answer) => {
            answer.give(center::show(&notification).map(|()| Lifetime::Lasting));
        }
        NotificationCall::Withdraw(id, answer) => answer.give(center::remove(&id)),
        NotificationCall::SetBadge(count, answer) => {
            on_main(move |main| kit::set_badge(count, main));
            answer.give(Ok(()));
        }
        NotificationCall::ReadPermission => {
            let permission = center::permission().unwrap_or(Permission::Unavailable);
            job.mailbox.send(PlatformEvent::Permission(permission));
        }
        NotificationCall::RequestPermission(answer) => {
            ask_user_for_permission(job.mailbox, center::request_permission, answer);
        }
        NotificationCall::OpenSettings(answer) => {
            on_main(kit::open_settings);
            answer.give(Ok(()));
        }
        NotificationCall::Capabilities(answer) => answer.give(capabilities()),
    }
}

#[cfg(target_os = "tvos")]
fn serve_notifications(call: NotificationCall, job: &Job<'_>) {
    const NONE: NotifyError = NotifyError::Unsupported("this platform has no notifications");
    match call {
        NotificationCall::Show(_, answer) => answer.give(Err(NONE)),
        NotificationCall::Withdraw(_, answer) => answer.give(Err(NONE)),
        NotificationCall::SetBadge(_, answer) => {
            answer.give(Err(NotifyError::Unsupported("this platform has no badge")));
        }
        NotificationCall::ReadPermission => {
            job.mailbox.send(PlatformEvent::Permission(Permission::Unavailable));
        }
        NotificationCall::RequestPermission(answer) => answer.give(Ok(Permission::Unavailable)),
        NotificationCall::OpenSettings(answer) => {
            on_main(kit::open_settings);
            answer.give(Ok(()));
        }
        NotificationCall::Capabilities(answer) => answer.give(capabilities()),
    }
}

fn capabilities() -> Capabilities {
    let mut all = Capabilities::PUSH;
    all.set(Capabilities::PUSH_WHILE_CLOSED, !cfg!(target_os = "macos"));
    #[cfg(not(target_os = "tvos"))]
    if center::center().is_err() {
        return Capabilities::BADGE;
    }
    let notifications = Capabilities::NOTIFICATIONS
        | Capabilities::BADGE
        | Capabilities::BUTTONS
        | Capabilities::TEXT_REPLIES
        | Capabilities::DISMISSALS
        | Capabilities::RESPONSES_WHILE_CLOSED
        | Capabilities::SCHEDULES_WHILE_CLOSED;
    all.set(notifications, !cfg!(target_os = "tvos"));
    all
}

#[cfg(not(target_os = "tvos"))]
struct Center;

#[cfg(not(target_os = "tvos"))]
impl SystemScheduler for Center {
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        center::book(key, booking)
    }

    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        center::booked()
    }

    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        center::unbook(keys)
    }
}
