//! The simulator's stand-in for the system's timer of refreshes.

use std::{sync::Arc, time::Duration};

use apphooks_core::Uptime;

use super::{Simulator, expect_launch};
use crate::{
    FetchResult, lock,
    port::{Answer, PlatformEvent},
};

impl Simulator {
    /// Returns when the system starts the app for its soonest refresh.
    pub(super) fn next_refresh(&self) -> Option<Uptime> {
        let device = self.device();
        let at = device.refreshes.iter().map(|booking| booking.at).min()?;
        Some(device.now + Duration::try_from(at.duration_since(device.wall)).unwrap_or_default())
    }

    /// Fires the due refreshes. A desktop only starts the app. A phone names each refresh, and
    /// waits for its result.
    pub(super) fn fire_refresh(&mut self) {
        let wall = self.device().wall;
        let due = Vec::from_iter(self.device().refreshes.extract_if(.., |it| it.at <= wall));
        if !self.form_factor.is_mobile() {
            return drop(self.launch_in_background());
        }
        let event = |name: &str| {
            let device = Arc::clone(&self.device);
            let record = move |result| lock(&device).center.fetch_results.push(result);
            PlatformEvent::Refresh(name.into(), Answer::new(record, FetchResult::Failed))
        };
        let events = due.iter().map(|booking| event(booking.name)).collect();
        expect_launch(self.wake_for(|_, _| events));
    }
}
