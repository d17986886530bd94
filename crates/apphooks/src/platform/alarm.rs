//! A timer thread, for platforms that have no timer of their own to wake the runner.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    task::Waker,
    thread,
    time::Instant,
};

use apphooks_core::Uptime;

use crate::{LaunchError, port::RealClock};

/// A thread that wakes the app at the most recently set deadline. It ends when this is dropped.
pub(crate) struct Alarm(mpsc::Sender<Option<Instant>>, RealClock);

impl Alarm {
    pub(crate) fn start(waker: Waker, clock: RealClock) -> Result<Self, LaunchError> {
        let (sender, deadlines) = mpsc::channel::<Option<Instant>>();
        let spawned = thread::Builder::new().name("apphooks-alarm".into()).spawn(move || {
            let mut deadline: Option<Instant> = None;
            loop {
                let next = match deadline {
                    Some(at) => {
                        deadlines.recv_timeout(at.saturating_duration_since(Instant::now()))
                    }
                    None => deadlines.recv().map_err(RecvTimeoutError::from),
                };
                deadline = match next {
                    Ok(next) => next,
                    Err(RecvTimeoutError::Timeout) => {
                        waker.wake_by_ref();
                        None
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                };
            }
        });
        spawned.map(|_| Self(sender, clock)).map_err(LaunchError::system("start a thread"))
    }

    pub(crate) fn set(&self, deadline: Option<Uptime>) {
        // The thread lives for as long as the sender.
        self.0.send(self.1.instant_of(deadline)).ok();
    }
}
