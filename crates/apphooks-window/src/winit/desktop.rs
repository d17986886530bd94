use std::task::Waker;

use apphooks::{Monitor, Point, Runner, Size, adapter::UiEvent};
use winit::{
    event_loop::{ActiveEventLoop, EventLoop},
    monitor::MonitorHandle,
};

use crate::Watcher;

/// Tracks the monitors for an event loop, and wakes the loop for changes that winit misses.
#[derive(Debug)]
pub struct Desktop {
    pub(super) watcher: Watcher,
    #[cfg(target_os = "linux")]
    catching_up: linux::CatchingUp,
}

impl Desktop {
    /// Starts to track the monitors. `waker` must wake `event_loop`.
    pub fn new<T>(event_loop: &EventLoop<T>, waker: &Waker) -> Self {
        Self {
            watcher: Watcher::new(event_loop, waker),
            #[cfg(target_os = "linux")]
            catching_up: linux::CatchingUp::new(waker),
        }
    }

    /// Reports the monitors if they have changed. Call it before each poll of the runner.
    pub fn report_monitors(&mut self, event_loop: &ActiveEventLoop, runner: &mut Runner) {
        #[cfg(target_os = "linux")]
        let monitors = self.catching_up.monitors(event_loop, &self.watcher);
        #[cfg(not(target_os = "linux"))]
        let monitors = if cfg!(target_os = "macos") {
            crate::monitors(1.0).inspect_err(|error| tracing::warn!("{error}")).ok()
        } else {
            Some(monitors_of_winit(event_loop))
        };
        let known = runner.app().hooks().monitors().current();
        if let Some(monitors) = monitors.filter(|now| known.as_ref() != Some(now)) {
            runner.report(UiEvent::Monitors(monitors));
        }
    }
}

fn monitors_of_winit(event_loop: &ActiveEventLoop) -> Vec<Monitor> {
    let (mut all, primary) =
        (Vec::from_iter(event_loop.available_monitors()), event_loop.primary_monitor());
    all.sort_by_key(|monitor| Some(monitor) != primary.as_ref());
    let describe = |monitor: &MonitorHandle| {
        let (at, scale) = (monitor.position(), monitor.scale_factor());
        let size = monitor.size().to_logical(scale);
        let name = monitor.name().unwrap_or_default();
        Monitor::new(name, Point::new(at.x, at.y), Size::new(size.width, size.height), scale)
    };
    all.iter().map(describe).collect()
}

#[cfg(target_os = "linux")]
mod linux {
    use super::{ActiveEventLoop, Monitor, Waker, Watcher, monitors_of_winit};
    use crate::native::wayland;

    /// winit learns of a new monitor in one round trip to the compositor, and of its details in the
    /// next.
    const EXCHANGES: u8 = 2;

    /// Tracks how many round trips winit still needs to learn of a change that the watcher has
    /// seen.
    #[derive(Debug)]
    pub(super) struct CatchingUp {
        seen: Option<u64>,
        exchanges: u8,
        waker: Waker,
    }

    impl CatchingUp {
        pub(super) fn new(waker: &Waker) -> Self {
            Self { seen: None, exchanges: 0, waker: waker.clone() }
        }

        /// Returns the monitors, or `None` if they are known to be unchanged or are still
        /// incomplete.
        pub(super) fn monitors(
            &mut self,
            event_loop: &ActiveEventLoop,
            watcher: &Watcher,
        ) -> Option<Vec<Monitor>> {
            let changes = watcher.changes();
            let has_changed = self.seen.replace(changes) != Some(changes);
            if let Some(x11) = &watcher.x11 {
                let known = has_changed.then(|| monitors_of_winit(event_loop))?;
                let scale_of = |name: &str| {
                    let like = known.iter().find(|known| known.name == name).or(known.first());
                    like.map_or(1.0, |known| known.scale)
                };
                let listed = x11.monitors(scale_of);
                let listed = listed.inspect_err(|error| tracing::debug!("no RandR 1.5: {error}"));
                return Some(listed.unwrap_or(known));
            }
            self.exchanges = if has_changed { EXCHANGES } else { self.exchanges.saturating_sub(1) };
            if self.exchanges > 0 {
                if let Err(error) = wayland::with_connection(event_loop, |it| Ok(it.roundtrip()?)) {
                    tracing::debug!("cannot ask for the monitors: {error}");
                }
                self.waker.wake_by_ref();
            }
            let monitors = monitors_of_winit(event_loop);
            // A monitor has no size until its details have arrived.
            monitors.iter().all(|it| it.size.width > 0.0).then_some(monitors)
        }
    }
}
