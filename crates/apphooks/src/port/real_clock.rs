//! The system's clock, threads and random ids. `web/real_clock.rs` has the same for a browser.

use std::{
    hash::{BuildHasher, RandomState},
    io, process, thread,
    time::{Instant, SystemTime},
};

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};

use super::Clock;
use crate::DeliveryId;

#[derive(Clone, Copy)]
pub(crate) struct RealClock {
    started: Instant,
}

impl RealClock {
    pub(crate) fn start() -> Self {
        Self { started: Instant::now() }
    }

    /// Converts a deadline to an `Instant`. Returns `None` also for a deadline too distant to
    /// represent.
    pub(crate) fn instant_of(self, deadline: Option<Uptime>) -> Option<Instant> {
        self.started.checked_add(deadline?.since(Uptime::default()))
    }
}

impl Clock for RealClock {
    fn now(&self) -> Uptime {
        Uptime::new(self.started.elapsed())
    }

    fn wall(&self) -> Timestamp {
        Timestamp::now()
    }

    fn zone(&self) -> TimeZone {
        super::zone::current()
    }

    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        thread::Builder::new().name("apphooks-blocking".into()).spawn(work).map(drop)
    }
}

/// An id that no other process has chosen.
pub(crate) fn random_id() -> DeliveryId {
    DeliveryId::new(RandomState::new().hash_one((process::id(), SystemTime::now())))
}
