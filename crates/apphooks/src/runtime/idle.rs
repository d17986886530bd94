//! Ends an app that the system has started without a window, once it has nothing more to do.

use std::time::Duration;

use apphooks_core::Uptime;

/// Long enough that a run of pushes does not start a process for each.
pub(super) const IDLE_LIMIT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(super) enum Idle {
    /// The user wants the app, or it is resident.
    Never,
    Since(Uptime),
}

impl Idle {
    pub(super) fn reset(&mut self, now: Uptime) {
        if let Self::Since(since) = self {
            *since = now;
        }
    }

    /// When to exit, given until when tasks may run.
    pub(super) fn deadline(self, busy_until: Option<Uptime>) -> Option<Uptime> {
        let Self::Since(since) = self else { return None };
        Some(since + IDLE_LIMIT).max(busy_until)
    }
}
