//! Tracks which display the app is on. A process keeps the display that it was started with.
//!
//! Two files beside the lock record this. The running copy writes `display` when it opens its first
//! window. Until then, each second launch writes its own display to `offered-display`.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use apphooks_core::display::Variables;

use super::{install::on_bus, timer};
use crate::{
    HandOffError,
    port::{Disk, RealDisk},
};

pub(super) fn of_this_process() -> Option<Variables> {
    Variables::look_up(|name| env::var(name).ok())
}

fn read(path: &Path) -> Option<Variables> {
    Variables::parse(fs::read_to_string(path).ok()?.lines())
}

fn write(variables: &Variables, path: &Path) {
    if let Err(error) = fs::write(path, variables.to_string()) {
        tracing::debug!("cannot note the display in {}: {error}", path.display());
    }
}

pub(super) struct DisplayFiles {
    own: PathBuf,
    offered: PathBuf,
}

impl DisplayFiles {
    pub(super) fn inside(state_folder: &Path) -> Self {
        Self { own: state_folder.join("display"), offered: state_folder.join("offered-display") }
    }

    /// Fails if this second launch is on another display than the running copy. A launch without a
    /// display, as from cron, always passes.
    pub(super) fn check_launch(&self) -> Result<(), HandOffError> {
        let Some(ours) = of_this_process() else { return Ok(()) };
        let Some(theirs) = read(&self.own) else {
            write(&ours, &self.offered);
            return Ok(());
        };
        theirs
            .name_if_other_than(&ours)
            .map_or(Ok(()), |name| Err(HandOffError::OtherDisplay(name.into())))
    }

    /// Records this process's display. If the process has none, returns a display to restart with.
    pub(super) fn use_display(&self) -> Option<Variables> {
        if let Some(ours) = of_this_process() {
            write(&ours, &self.own);
            return None;
        }
        read(&self.offered).or_else(|| {
            let asked = on_bus(timer::display_of_session);
            asked.inspect_err(|error| tracing::debug!("systemd has no display: {error}")).ok()?
        })
    }

    /// Removes both files. Call this while this process holds the lock.
    pub(super) fn clear(&self) {
        for path in [&self.own, &self.offered] {
            if let Err(error) = RealDisk::Cached.remove(path) {
                tracing::debug!("cannot remove {}: {error}", path.display());
            }
        }
    }
}
