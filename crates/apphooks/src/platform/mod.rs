//! What differs between systems. A platform translates, and decides nothing.

mod files;
mod frame;
mod job;
mod linux;
mod run_record;

use std::{
    env,
    ffi::OsStr,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use apphooks_core::Uptime;
pub(crate) use files::{Durability, create_private_folder, replace_file};
use jiff::{Timestamp, tz::TimeZone};
pub(crate) use job::{Cause, Job, Lifetime, News, Reaction, Scheduler};
pub(crate) use linux::{install, start, uninstall};

use crate::{AfterLastWindow, Capabilities, InstallError, PreviousRun};

/// What the app asks of the system. The other direction is [`Arrival`](crate::runner::Arrival).
pub(crate) trait Platform: Send + Sync {
    fn now(&self) -> Uptime;
    fn wall(&self) -> Timestamp {
        Timestamp::now()
    }
    fn zone(&self) -> TimeZone {
        // This way past jiff's cache, which would hide a change of zone for minutes.
        let variable = env::var_os("TZ");
        let zone =
            TimeZone::try_system_with_tz_env(variable.as_deref().map(OsStr::as_encoded_bytes));
        zone.inspect_err(|error| tracing::warn!("using UTC: {error}")).unwrap_or(TimeZone::UTC)
    }
    /// Rings the mailbox at `deadline`, in place of the time asked for before.
    fn wake_at(&self, deadline: Option<Uptime>);
    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()>;
    /// It need not exist yet.
    fn folder(&self, folder: Folder) -> PathBuf;
    fn replace_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        replace_file(path, bytes, Durability::Synced)
    }

    fn install(&self) -> Result<(), InstallError>;
    fn uninstall(&self) -> Result<(), InstallError>;
    fn scheduler(&self) -> Scheduler;
    fn perform(&self, job: Job);
    /// Whether an app that was started without a window ends itself. On a phone the system does.
    fn exits_when_idle(&self) -> bool {
        true
    }

    fn allow_sleep(&self);
    /// Lets the system start a new process for further activations.
    fn stop_accepting(&self);
    /// Lets go of everything. It fails only if it cannot restart.
    fn finish(&self, ending: Ending) -> io::Result<()>;
}

/// A platform on which this process is the app.
pub(crate) struct Start {
    pub(crate) platform: Arc<dyn Platform>,
    pub(crate) cause: Option<Cause>,
    pub(crate) previous_run: PreviousRun,
}

/// What the app has chosen about its process.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Policy {
    pub(crate) instances: Instances,
    pub(crate) after_last_window: AfterLastWindow,
    pub(crate) wakes_for_notifications: bool,
}

impl Policy {
    pub(crate) fn capabilities(self) -> Capabilities {
        match self.after_last_window {
            AfterLastWindow::KeepRunning => Capabilities::RESIDENT,
            AfterLastWindow::Quit => Capabilities::empty(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Instances {
    #[default]
    Single,
    Multiple,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Clean,
    Restart,
    Unclean,
}

/// The app's own folders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Folder {
    /// What the user has made.
    Data,
    /// What the user has chosen.
    Config,
    /// What apphooks remembers of the app.
    State,
}
