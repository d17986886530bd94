//! The platform under a [`Simulator`](super::Simulator).

use std::{
    fs::File,
    io,
    path::Path,
    sync::{
        Arc, Mutex, MutexGuard,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};
use tempfile::TempDir;

use super::{notification_center::NotificationCenter, other_apps::OtherApps, sessions::Sessions};
use crate::{
    DeliveryId, Motion, SystemEvent, lock,
    platform::Bookings,
    port::{
        Clock, Disk, Ending, Mailbox, Platform, PlatformCall, PlatformEvent, RealDisk,
        RefreshBooking, Refusal, Scheduler, ServiceCall,
    },
};

/// 2026-01-01T00:00:00Z.
const START: Timestamp = Timestamp::constant(1_767_225_600, 0);

/// The state of the simulated system, which outlasts the app's process.
pub(super) struct Device {
    pub(super) now: Uptime,
    pub(super) alarm: Option<Uptime>,
    pub(super) wall: Timestamp,
    pub(super) zone: TimeZone,
    pub(super) center: NotificationCenter,
    pub(super) sessions: Sessions,
    pub(super) other_apps: OtherApps,
    pub(super) refreshes: Vec<RefreshBooking>,
    pub(super) motion: Motion,
    pub(super) is_asleep: bool,
    /// The schemes that `install` has registered, if it has been called.
    pub(super) installed: Option<Vec<crate::router::Scheme>>,
    #[cfg(feature = "login")]
    pub(super) at_login: Option<crate::AtLogin>,
    /// The next start of the app is caused by a login.
    pub(super) is_logging_in: bool,
    #[cfg(feature = "tray")]
    pub(super) panel: super::tray::Panel,
    /// The app watches its files, so it must be told that a test may have edited them.
    pub(super) is_watching: bool,
    pub(super) leaving: Option<Leaving>,
    /// The app's answer to the sender of the last delivery.
    pub(super) answer: Option<Result<(), Refusal>>,
    pub(super) files: TempDir,
    last_id: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaving {
    Exiting,
    GoneToRestart,
}

impl Device {
    pub(super) fn new() -> Self {
        Self {
            now: Uptime::default(),
            alarm: None,
            wall: START,
            zone: TimeZone::UTC,
            center: NotificationCenter::default(),
            sessions: Sessions::default(),
            other_apps: OtherApps::default(),
            refreshes: Vec::new(),
            motion: Motion::Full,
            is_asleep: false,
            installed: None,
            #[cfg(feature = "login")]
            at_login: None,
            is_logging_in: false,
            #[cfg(feature = "tray")]
            panel: super::tray::Panel::default(),
            is_watching: false,
            leaving: None,
            answer: None,
            files: TempDir::new().expect("cannot make a temporary folder"),
            last_id: 0,
        }
    }

    /// Moves the uptime and the wall clock forward to `moment`, unless that has passed.
    pub(super) fn advance_to(&mut self, moment: Uptime) {
        self.wall = self.wall.checked_add(moment.since(self.now)).unwrap_or(Timestamp::MAX);
        self.now = self.now.max(moment);
    }

    /// Returns an id that is the same each time a test runs, with many unused ids after it.
    pub(super) fn new_id(&mut self) -> DeliveryId {
        self.last_id += 1 << 32;
        DeliveryId::new(self.last_id)
    }
}

impl Clock for Mutex<Device> {
    fn now(&self) -> Uptime {
        lock(self).now
    }

    fn wall(&self) -> Timestamp {
        lock(self).wall
    }

    fn zone(&self) -> TimeZone {
        lock(self).zone.clone()
    }

    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        work();
        Ok(())
    }
}

/// Real files in a temporary folder, which are never synced.
#[derive(Default)]
pub(super) struct TemporaryDisk {
    pub(super) is_full: AtomicBool,
}

impl Disk for TemporaryDisk {
    fn write(&self, file: &File, bytes: &[u8]) -> io::Result<()> {
        if self.is_full.load(Ordering::Acquire) {
            return Err(io::ErrorKind::StorageFull.into());
        }
        RealDisk::Cached.write(file, bytes)
    }

    fn sync(&self, _: &File) -> io::Result<()> {
        Ok(())
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        RealDisk::Cached.rename(from, to)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        RealDisk::Cached.remove(path)
    }
}

/// The platform that one run of the app talks to.
pub(super) struct Process {
    pub(super) device: Arc<Mutex<Device>>,
    pub(super) mailbox: Arc<Mailbox>,
    pub(super) scheduler: Scheduler,
    #[cfg(any(feature = "login", feature = "tray"))]
    pub(super) is_mobile: bool,
    pub(super) bookings: Mutex<Bookings>,
    pub(super) has_ended: AtomicBool,
}

impl Process {
    pub(super) fn device(&self) -> MutexGuard<'_, Device> {
        lock(&self.device)
    }

    fn finish(&self, ending: Ending) {
        self.has_ended.store(true, Ordering::Release);
        let mut device = self.device();
        (device.alarm, device.is_watching) = (None, false);
        device.leaving = (ending == Ending::Restart).then_some(Leaving::GoneToRestart);
        device.sessions.disconnect_all();
        #[cfg(feature = "tray")]
        device.panel.view.take();
    }
}

impl Platform for Process {
    fn call(&self, call: PlatformCall) {
        match call {
            PlatformCall::Install(manifest, answer) => {
                self.device().installed = Some(manifest.schemes().to_vec());
                answer.give(Ok(()));
            }
            PlatformCall::ListInstalledSchemes(answer) => {
                let schemes = self.device().installed.clone();
                answer.give(Ok(schemes.unwrap_or_default()));
            }
            PlatformCall::Uninstall(answer) => {
                self.device().installed = None;
                #[cfg(feature = "login")]
                self.device().at_login.take();
                answer.give(Ok(()));
            }
            _ if self.has_ended.load(Ordering::Acquire) => {}
            PlatformCall::Service(ServiceCall::Notifications(call)) => {
                self.serve_notifications(call)
            }
            PlatformCall::Service(ServiceCall::Book(wanted, _done)) => self.book_all(&wanted),
            PlatformCall::Service(ServiceCall::Push(call)) => self.serve_push(call),
            PlatformCall::Service(ServiceCall::BookRefreshes(wanted, _done)) => {
                self.device().refreshes = wanted;
            }
            PlatformCall::Service(ServiceCall::Opener(call)) => self.serve_opener(call),
            PlatformCall::Service(ServiceCall::ReadMotion) => {
                let motion = self.device().motion;
                self.mailbox.send(PlatformEvent::System(SystemEvent::Motion(motion)));
            }
            #[cfg(feature = "login")]
            PlatformCall::Service(ServiceCall::Login(call)) => self.serve_login(call),
            #[cfg(feature = "tray")]
            PlatformCall::Service(ServiceCall::Tray(view)) => self.show_in_tray(view),
            PlatformCall::Session(call) => {
                let event = self.device().sessions.call(call);
                if let Some(event) = event {
                    self.mailbox.send(event);
                }
            }
            PlatformCall::WakeAt(deadline) => self.device().alarm = deadline,
            PlatformCall::Watch(_) => self.device().is_watching = true,
            PlatformCall::SetBusy(_) | PlatformCall::ForgoEventLoop => {}
            PlatformCall::AllowSleep => self.device().is_asleep = true,
            PlatformCall::StopAccepting(_done) => self.device().leaving = Some(Leaving::Exiting),
            PlatformCall::UseDisplay(answer) => answer.give(crate::port::Display::Ready),
            PlatformCall::Finish(ending, answer) => {
                self.finish(ending);
                answer.give(Ok(()));
            }
        }
    }
}
