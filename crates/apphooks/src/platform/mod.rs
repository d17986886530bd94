//! What differs between systems. A platform translates, and decides nothing.

// The portable parts of each back end are compiled for the tests everywhere.
#[cfg(any(target_vendor = "apple", test))]
mod apple;
#[cfg(any(target_os = "macos", windows))]
mod desktop;
mod files;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod instance;
mod job;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub(crate) mod local;
#[cfg(not(any(target_os = "linux", target_vendor = "apple", windows)))]
mod other;
mod run_record;
#[cfg(any(windows, test))]
mod windows;

use std::{
    env,
    ffi::OsStr,
    future, io,
    path::{Path, PathBuf},
    sync::Arc,
    task::{Poll, Waker},
    thread,
    time::Duration,
};

use apphooks_core::Uptime;
#[cfg(target_os = "macos")]
pub(crate) use apple::local_folders;
#[cfg(target_vendor = "apple")]
pub(crate) use apple::{install, start, uninstall};
pub(crate) use files::{Durability, create_private_folder, replace_file};
use jiff::{Timestamp, tz::TimeZone};
pub(crate) use job::{Cause, Job, Lifetime, News, Reaction, Scheduler};
#[cfg(target_os = "linux")]
pub(crate) use linux::local_folders;
#[cfg(target_os = "linux")]
pub(crate) use linux::{install, start, uninstall};
#[cfg(not(any(target_os = "linux", target_vendor = "apple", windows)))]
pub(crate) use other::{install, start, uninstall};
pub(crate) use run_record::RunRecord;
#[cfg(windows)]
pub(crate) use windows::local_folders;
#[cfg(windows)]
pub(crate) use windows::{install, start, uninstall};

use crate::{AfterLastWindow, App, Capabilities, InstallError, PreviousRun, host::Shell};

/// A system that starts an app without saying why calls it with the reason within this.
pub(crate) const CAUSE_LIMIT: Duration = Duration::from_secs(1);

/// What the app asks of the system. The other direction is [`Arrival`](crate::runner::Arrival).
pub(crate) trait Platform: Send + Sync {
    /// The app exists. None of its own code has run yet.
    fn attach(&self, _: &App) {}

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
    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        thread::Builder::new().name("apphooks-blocking".into()).spawn(work).map(drop)
    }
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

    /// Who decides which scenes are connected, if the app does not.
    fn scene_owner(&self) -> Option<&dyn Shell> {
        None
    }

    /// Whether the system speaks only through the event loop of the main thread.
    fn needs_event_loop(&self) -> bool {
        false
    }

    /// No such loop will run, so the launch must not wait for it.
    fn forgo_event_loop(&self) {}

    /// Runs the main thread of an app that has no toolkit, until `poll` is ready.
    fn block_on(&self, poll: &mut dyn FnMut(&Waker) -> Poll<()>) {
        park_until_ready(poll);
    }

    /// Whether tasks are under way that a suspension would cut short.
    fn set_busy(&self, _: bool) {}

    fn allow_sleep(&self);
    /// Lets the system start a new process for further activations.
    fn stop_accepting(&self) {}
    /// Lets go of everything. It fails only if it cannot restart.
    fn finish(&self, ending: Ending) -> io::Result<()>;
}

pub(crate) fn park_until_ready(poll: &mut dyn FnMut(&Waker) -> Poll<()>) {
    futures_lite::future::block_on(future::poll_fn(|cx| poll(cx.waker())));
}

/// A platform on which this process is the app.
pub(crate) struct Start {
    pub(crate) platform: Arc<dyn Platform>,
    pub(crate) beginning: Beginning,
    pub(crate) previous_run: PreviousRun,
}

/// What started the process.
pub(crate) enum Beginning {
    Known(Option<Cause>),
    /// It is the first activation or push, or else an [`Arrival::DefaultCause`].
    ///
    /// [`Arrival::DefaultCause`]: crate::runner::Arrival::DefaultCause
    Later,
}

/// What the app has chosen about its process.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Policy {
    pub(crate) after_last_window: AfterLastWindow,
    pub(crate) wakes_for_notifications: bool,
}

impl Policy {
    pub(crate) fn capabilities(self) -> Capabilities {
        match self.after_last_window {
            AfterLastWindow::KeepRunning => Capabilities::RESIDENT,
            _ => Capabilities::empty(),
        }
    }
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

impl Folder {
    /// Where the system gives an app one folder for everything.
    pub(crate) fn inside(self, root: &Path) -> PathBuf {
        root.join(match self {
            Self::Data => "data",
            Self::Config => "config",
            Self::State => "state",
        })
    }
}
