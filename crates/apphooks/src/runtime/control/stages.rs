//! The stages of the launch, for `apphooks inspect --startup`.

use std::time::{Duration, Instant};

use apphooks_core::Uptime;

use super::{Driver, StageState};
use crate::platform;

pub(super) fn millis(time: Uptime) -> f64 {
    time.since(Uptime::default()).as_secs_f64() * 1000.0
}

impl Driver {
    pub(super) fn note_start_of_process(&mut self, launch_called: Instant) {
        let uptime = self.app.main().now().since(Uptime::default());
        let launch_lead = launch_called.elapsed().saturating_sub(uptime);
        let process_lead = platform::process_age().map(|age| age.saturating_sub(uptime));
        self.times.launch_lead = launch_lead;
        self.times.process_lead = process_lead.map(|lead| lead.max(launch_lead));
    }

    /// Returns the stages that have begun, in order. The last two run in parallel with the others.
    pub(super) fn stages(&self) -> Vec<StageState> {
        let times = &self.times;
        let before_clock = |lead: Duration| -millis(Uptime::new(lead));
        let called = Some(before_clock(times.launch_lead));
        let [loaded, configured] = [times.loaded, times.configured].map(|it| Some(millis(it)));
        let [connected, launched, wanted, opened, drawn] = [
            times.connected,
            times.launched,
            times.window_wanted,
            times.window_opened,
            times.first_frame,
        ]
        .map(|time| time.map(millis));
        let stages = [
            ("before launch()", times.process_lead.map(before_clock), called),
            ("single instance", called, Some(0.0)),
            ("load stored data", Some(0.0), loaded),
            ("configure modules", loaded, configured),
            ("connect to the system", configured, connected),
            ("start modules", connected, launched),
            ("start the toolkit", wanted, opened),
            ("draw the first frame", opened, drawn),
        ];
        let begun = |(name, start, end): (&str, Option<f64>, _)| {
            Some(StageState { name: name.into(), start: start?, end })
        };
        stages.into_iter().filter_map(begun).collect()
    }
}
