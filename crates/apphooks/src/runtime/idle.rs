//! What happens to an app without a window. If the system started the app, it exits when it has
//! nothing more to do. If the user has no way to reach the app, it shows its window.

use std::time::Duration;

use apphooks_core::Uptime;

use super::driver::Driver;
use crate::{Activation, ActivationKind, FormFactor};

/// Long enough that a burst of pushes does not start a process for each push.
pub(super) const IDLE_LIMIT: Duration = Duration::from_secs(10);

/// Long enough for a panel to start at login, or to restart.
const TRAY_LIMIT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(super) enum Idle {
    /// The app never exits for being idle, because the user has opened it or it is resident.
    Never,
    Since(Uptime),
}

impl Idle {
    pub(super) fn reset(&mut self, now: Uptime) {
        if let Self::Since(since) = self {
            *since = now;
        }
    }

    /// Returns when to exit. `busy_until` is the latest deadline of the background tasks.
    pub(super) fn deadline(self, busy_until: Option<Uptime>) -> Option<Uptime> {
        let Self::Since(since) = self else { return None };
        Some(since + IDLE_LIMIT).max(busy_until)
    }
}

impl Driver {
    pub(super) fn keep_within_reach(&mut self, now: Uptime) {
        let is_lost = self.scenes.sessions.is_out_of_reach()
            && self.is_running()
            && matches!(self.idle, Idle::Never)
            && self.app.scenes().form_factor() == FormFactor::Desktop;
        self.show_window_at = is_lost.then(|| self.show_window_at.unwrap_or(now + TRAY_LIMIT));
        if self.show_window_at.take_if(|at| *at <= now).is_some() {
            tracing::warn!("there is no tray to hide in, so the app shows its window");
            // `receive` reports its own failure.
            self.receive(Activation::new(ActivationKind::Launch).into()).ok();
            self.app.main().wake();
        }
    }
}
