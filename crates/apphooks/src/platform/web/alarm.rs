//! Wakes the app at a time.

use std::{cell::RefCell, sync::Arc};

use apphooks_core::Uptime;
use js_sys::Function;

use super::{callback, log_failure};
use crate::port::{Clock, Mailbox, RealClock, window};

/// A timer stops while the computer sleeps, and no event tells a page of the sleep. So while the
/// app waits for a deadline, it checks the time of day at this interval.
const MAX_WAIT_MILLIS: i32 = 60_000;

thread_local! {
    static ALARM: RefCell<Option<Alarm>> = const { RefCell::new(None) };
}

struct Alarm {
    ring: Function,
    deadline: Option<Uptime>,
    timer: Option<i32>,
}

pub(super) fn set(mailbox: &Arc<Mailbox>, deadline: Option<Uptime>) {
    ALARM.with_borrow_mut(|alarm| {
        let alarm = alarm.get_or_insert_with(|| {
            let mailbox = Arc::clone(mailbox);
            let ring = callback(Box::new(move |_| ring(&mailbox)));
            Alarm { ring, deadline: None, timer: None }
        });
        alarm.deadline = deadline;
        alarm.timer.take().inspect(|timer| window().clear_timeout_with_handle(*timer));
        if let Some(deadline) = deadline {
            let wait = deadline.since(RealClock.now()).as_millis().saturating_add(1);
            let wait = i32::try_from(wait).unwrap_or(i32::MAX).min(MAX_WAIT_MILLIS);
            let timer =
                window().set_timeout_with_callback_and_timeout_and_arguments_0(&alarm.ring, wait);
            log_failure("set a timer", timer.map(|timer| alarm.timer = Some(timer)));
        }
    });
}

fn ring(mailbox: &Arc<Mailbox>) {
    let deadline = ALARM.with_borrow(|alarm| alarm.as_ref()?.deadline);
    set(mailbox, deadline.filter(|deadline| *deadline > RealClock.now()));
    mailbox.wake_runner();
}
