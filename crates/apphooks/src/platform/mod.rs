//! What differs between systems. A platform translates, and decides nothing.

mod files;
mod frame;
mod linux;
mod run_record;

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use apphooks_core::Uptime;
pub(crate) use files::{Durability, create_private_folder, replace_file};
pub(crate) use linux::{install, start, uninstall};

use crate::{Activation, InstallError, Notification, NotifyError, PreviousRun, reply::Responder};

/// What the app asks of the system. The other direction is [`Arrival`](crate::runner::Arrival).
pub(crate) trait Platform: Send + Sync {
    fn now(&self) -> Uptime;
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
    fn post_notification(&self, notification: Notification, responder: Responder<(), NotifyError>);

    fn allow_sleep(&self);
    /// Lets the system start a new process for further activations.
    fn stop_accepting(&self);
    /// Lets go of everything. It fails only if it cannot restart.
    fn finish(&self, ending: Ending) -> io::Result<()>;
}

/// A platform on which this process is the app.
pub(crate) struct Start {
    pub(crate) platform: Arc<dyn Platform>,
    pub(crate) cause: Option<Activation>,
    pub(crate) previous_run: PreviousRun,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instances {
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
