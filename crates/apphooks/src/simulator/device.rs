//! The platform under a [`Simulator`](super::Simulator).

use std::{
    io,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};
use tempfile::TempDir;

use super::notices::Notices;
use crate::{
    FormFactor, InstallError, PreviousRun, lock,
    platform::{Durability, Ending, Folder, Job, Platform, Policy, Scheduler, replace_file},
    runner::{Arrival, Mailbox},
};

/// 2026-01-01T00:00:00Z.
const START: Timestamp = Timestamp::constant(1_767_225_600, 0);

/// What outlasts a process.
#[derive(Debug)]
pub(super) struct Device {
    pub(super) now: Uptime,
    pub(super) alarm: Option<Uptime>,
    pub(super) previous_run: PreviousRun,
    pub(super) wall: Timestamp,
    pub(super) zone: TimeZone,
    pub(super) notices: Notices,
    pub(super) is_asleep: bool,
    pub(super) is_installed: bool,
    pub(super) leaving: Option<Leaving>,
    pub(super) is_disk_full: bool,
    pub(super) files: TempDir,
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
            previous_run: PreviousRun::None,
            wall: START,
            zone: TimeZone::UTC,
            notices: Notices::default(),
            is_asleep: false,
            is_installed: false,
            leaving: None,
            is_disk_full: false,
            files: TempDir::new().expect("cannot make a temporary folder"),
        }
    }

    /// Moves both clocks on, unless `moment` has passed.
    pub(super) fn advance_to(&mut self, moment: Uptime) {
        self.wall = self.wall.checked_add(moment.since(self.now)).unwrap_or(Timestamp::MAX);
        self.now = self.now.max(moment);
    }
}

/// One run's view of the device.
pub(super) struct Process {
    device: Arc<Mutex<Device>>,
    mailbox: Arc<Mailbox>,
    policy: Policy,
    is_mobile: bool,
    has_ended: AtomicBool,
}

impl Process {
    pub(super) fn new(
        device: &Arc<Mutex<Device>>,
        mailbox: &Arc<Mailbox>,
        policy: Policy,
        form_factor: FormFactor,
    ) -> Self {
        Self {
            device: Arc::clone(device),
            mailbox: Arc::clone(mailbox),
            policy,
            is_mobile: matches!(form_factor, FormFactor::Phone | FormFactor::Tablet),
            has_ended: AtomicBool::new(false),
        }
    }

    fn device(&self) -> MutexGuard<'_, Device> {
        lock(&self.device)
    }
}

impl Platform for Process {
    fn now(&self) -> Uptime {
        self.device().now
    }

    fn wall(&self) -> Timestamp {
        self.device().wall
    }

    fn zone(&self) -> TimeZone {
        self.device().zone.clone()
    }

    fn wake_at(&self, deadline: Option<Uptime>) {
        self.device().alarm = deadline;
    }

    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        work();
        Ok(())
    }

    fn folder(&self, folder: Folder) -> PathBuf {
        folder.inside(self.device().files.path())
    }

    fn replace_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        if self.device().is_disk_full {
            return Err(io::ErrorKind::StorageFull.into());
        }
        replace_file(path, bytes, Durability::Cached)
    }

    fn install(&self) -> Result<(), InstallError> {
        self.device().is_installed = true;
        Ok(())
    }

    fn uninstall(&self) -> Result<(), InstallError> {
        self.device().is_installed = false;
        Ok(())
    }

    fn scheduler(&self) -> Scheduler {
        match (self.is_mobile, self.policy.wakes_for_notifications) {
            (true, _) => Scheduler::System { slots: 64 },
            (false, true) => Scheduler::Timer,
            (false, false) => Scheduler::App,
        }
    }

    fn perform(&self, job: Job) {
        if self.has_ended.load(Ordering::Acquire) {
            return;
        }
        let (scheduler, device) = (self.scheduler(), &mut *self.device());
        if let Some(news) = device.notices.perform(job, scheduler, self.policy, device.wall) {
            self.mailbox.arrive(Arrival::News(news));
        }
    }

    fn exits_when_idle(&self) -> bool {
        !self.is_mobile
    }

    fn allow_sleep(&self) {
        self.device().is_asleep = true;
    }

    fn stop_accepting(&self) {
        self.device().leaving = Some(Leaving::Exiting);
    }

    fn finish(&self, ending: Ending) -> io::Result<()> {
        self.has_ended.store(true, Ordering::Release);
        let mut device = self.device();
        device.alarm = None;
        device.leaving = (ending == Ending::Restart).then_some(Leaving::GoneToRestart);
        device.previous_run =
            if ending == Ending::Unclean { PreviousRun::Unclean } else { PreviousRun::Clean };
        Ok(())
    }
}
