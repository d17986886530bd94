use std::{
    collections::BTreeMap,
    pin::Pin,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker},
};

use apphooks_core::Uptime;

use crate::lock;

/// The pending `App::sleep` futures. The runner fires them, so they follow a virtual clock too.
pub(crate) struct Timers {
    state: Mutex<State>,
    runner: Waker,
}

#[derive(Default)]
struct State {
    pending: BTreeMap<Key, Waker>,
    created: u64,
}

/// The deadline, and a number that keeps equal deadlines in order.
type Key = (Uptime, u64);

impl Timers {
    pub(crate) fn new(runner: Waker) -> Self {
        Self { state: Mutex::default(), runner }
    }

    pub(crate) fn sleep_until(self: &Arc<Self>, deadline: Uptime) -> Sleep {
        let key = {
            let mut state = lock(&self.state);
            state.created += 1;
            let key = (deadline, state.created);
            state.pending.insert(key, Waker::noop().clone());
            key
        };
        self.runner.wake_by_ref();
        Sleep { timers: Arc::clone(self), key }
    }

    pub(crate) fn deadline(&self) -> Option<Uptime> {
        lock(&self.state).pending.keys().next().map(|(deadline, _)| *deadline)
    }

    pub(crate) fn fire(&self, now: Uptime) {
        let due: Vec<_> =
            lock(&self.state).pending.extract_if(..=(now, u64::MAX), |_, _| true).collect();
        for (_, waker) in due {
            waker.wake();
        }
    }
}

pub(crate) struct Sleep {
    timers: Arc<Timers>,
    key: Key,
}

impl Future for Sleep {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        match lock(&self.timers.state).pending.get_mut(&self.key) {
            Some(waker) => {
                waker.clone_from(cx.waker());
                Poll::Pending
            }
            None => Poll::Ready(()),
        }
    }
}

impl Drop for Sleep {
    fn drop(&mut self) {
        let cancelled = lock(&self.timers.state).pending.remove(&self.key);
        if cancelled.is_some() {
            // The platform's timer may be set to this deadline, so let the runner set it again.
            self.timers.runner.wake_by_ref();
        }
    }
}
