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
use tempfile::TempDir;

use crate::{
    InstallError, Notification, NotifyError, PreviousRun, lock,
    platform::{Durability, Ending, Folder, Platform, replace_file},
    reply::Responder,
};

/// What outlasts a process.
#[derive(Debug)]
pub(super) struct Device {
    pub(super) now: Uptime,
    pub(super) alarm: Option<Uptime>,
    pub(super) previous_run: PreviousRun,
    pub(super) notifications: Vec<Notification>,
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
            notifications: Vec::new(),
            is_asleep: false,
            is_installed: false,
            leaving: None,
            is_disk_full: false,
            files: TempDir::new().expect("cannot make a temporary folder"),
        }
    }
}

/// One run's view of the device.
pub(super) struct Process {
    device: Arc<Mutex<Device>>,
    has_ended: AtomicBool,
}

impl Process {
    pub(super) fn new(device: &Arc<Mutex<Device>>) -> Self {
        Self { device: Arc::clone(device), has_ended: AtomicBool::new(false) }
    }

    fn device(&self) -> MutexGuard<'_, Device> {
        lock(&self.device)
    }
}

impl Platform for Process {
    fn now(&self) -> Uptime {
        self.device().now
    }

    fn wake_at(&self, deadline: Option<Uptime>) {
        self.device().alarm = deadline;
    }

    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        work();
        Ok(())
    }

    fn folder(&self, folder: Folder) -> PathBuf {
        self.device().files.path().join(format!("{folder:?}").to_lowercase())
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

    fn post_notification(&self, notification: Notification, responder: Responder<(), NotifyError>) {
        if self.has_ended.load(Ordering::Acquire) {
            return;
        }
        let mut device = self.device();
        device.notifications.retain(|shown| shown.id() != notification.id());
        device.notifications.push(notification);
        drop(device);
        responder.respond(Ok(()));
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
