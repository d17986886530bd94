//! Time and threads, which the simulator replaces to make a test repeatable.

use std::io;

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};

pub(crate) trait Clock: Send + Sync {
    fn now(&self) -> Uptime;
    fn wall(&self) -> Timestamp;
    fn zone(&self) -> TimeZone;
    /// Starts `work` on a thread where it may block.
    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()>;
}
