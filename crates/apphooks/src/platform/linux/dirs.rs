use std::{
    fs::{self, DirBuilder, Permissions},
    io,
    os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt},
    path::{Path, PathBuf},
};

use etcetera::{BaseStrategy, base_strategy::Xdg};
use rustix::process::geteuid;

use crate::AppId;

/// The user's XDG base directories.
pub(super) struct Dirs(Xdg);

impl Dirs {
    pub(super) fn find() -> io::Result<Self> {
        Xdg::new().map(Self).map_err(|_| io::Error::other("set the variable HOME"))
    }

    pub(super) fn data_home(&self) -> PathBuf {
        self.0.data_dir()
    }

    pub(super) fn config_home(&self) -> PathBuf {
        self.0.config_dir()
    }

    /// For the app's own files.
    pub(super) fn data(&self, id: &AppId) -> io::Result<PathBuf> {
        private(self.data_home().join(id.as_str()))
    }

    /// For what apphooks remembers of the app.
    pub(super) fn state(&self, id: &AppId) -> io::Result<PathBuf> {
        let home = self.0.state_dir().unwrap_or_else(|| self.data_home());
        private(home.join("apphooks").join(id.as_str()))
    }

    /// For the lock and the socket. The fallback is not `/tmp`, where others could take the name.
    pub(super) fn runtime(&self, id: &AppId) -> io::Result<PathBuf> {
        // After `su`, the variable still names the other user's folder.
        match self.0.runtime_dir().filter(|folder| is_ours(folder)) {
            Some(folder) => private(folder.join("apphooks").join(id.as_str())),
            None => self.state(id),
        }
    }
}

fn is_ours(folder: &Path) -> bool {
    fs::metadata(folder).is_ok_and(|found| found.uid() == geteuid().as_raw())
}

/// Makes sure that `folder` exists, and that only this user can enter it.
fn private(folder: PathBuf) -> io::Result<PathBuf> {
    let secure = || {
        DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
        let found = fs::metadata(&folder)?;
        if found.uid() != geteuid().as_raw() {
            return Err(io::Error::other("it belongs to another user; remove it"));
        }
        if found.mode() & 0o077 != 0 {
            fs::set_permissions(&folder, Permissions::from_mode(0o700))?;
        }
        Ok(())
    };
    match secure() {
        Ok(()) => Ok(folder),
        Err(error) => Err(io::Error::new(error.kind(), format!("{}: {error}", folder.display()))),
    }
}
