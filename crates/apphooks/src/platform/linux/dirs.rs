//! Finds the app's folders, by the XDG Base Directory Specification.

use std::{
    env,
    fs::{self, Permissions},
    io,
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::{Path, PathBuf},
};

use rustix::process::geteuid;

use crate::{
    AppId,
    platform::package::Package,
    port::{Folder, create_private_folder},
};

/// The user's XDG base directories.
#[derive(Clone)]
pub(super) struct Dirs {
    home: PathBuf,
}

impl Dirs {
    pub(super) fn find() -> io::Result<Self> {
        Ok(Self { home: env::home_dir().ok_or_else(|| io::Error::other("set the variable HOME"))? })
    }

    pub(super) fn data_home(&self) -> PathBuf {
        self.base("XDG_DATA_HOME", ".local/share")
    }

    pub(super) fn config_home(&self) -> PathBuf {
        self.base("XDG_CONFIG_HOME", ".config")
    }

    pub(super) fn folder(&self, folder: Folder, id: &AppId) -> PathBuf {
        let parent = match folder {
            Folder::Data => self.data_home(),
            Folder::Config => self.config_home(),
            Folder::State | Folder::Session => self.state_root(),
        };
        parent.join(id.as_str())
    }

    pub(super) fn state(&self, id: &AppId) -> io::Result<PathBuf> {
        private(self.folder(Folder::State, id))
    }

    /// Returns the folder for sockets that other sessions need not find. The fallback is not
    /// `/tmp`, where another user could take the name.
    pub(super) fn runtime(&self, id: &AppId) -> io::Result<PathBuf> {
        private(self.runtime_root().join(id.as_str()))
    }

    pub(super) fn runtime_root(&self) -> PathBuf {
        // After `su`, the variable still names the other user's folder.
        let runtime = absolute("XDG_RUNTIME_DIR").filter(|folder| is_ours(folder));
        runtime.map_or_else(|| self.state_root(), |folder| folder.join("apphooks"))
    }

    fn state_root(&self) -> PathBuf {
        // Flatpak before 1.13 does not set `XDG_STATE_HOME`. Files in the usual place are then
        // lost, unless the app has access to the home folder.
        let has_lasted = |id| self.home.join(".local/state/apphooks").join(id).exists();
        let in_home = match Package::get() {
            Package::Flatpak { id } if !has_lasted(id) => format!(".var/app/{id}/.local/state"),
            _ => ".local/state".into(),
        };
        self.base("XDG_STATE_HOME", &in_home).join("apphooks")
    }

    fn base(&self, variable: &str, in_home: &str) -> PathBuf {
        absolute(variable).unwrap_or_else(|| self.home.join(in_home))
    }
}

/// The specification says to ignore a relative path.
fn absolute(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
}

fn is_ours(folder: &Path) -> bool {
    fs::metadata(folder).is_ok_and(|found| found.uid() == geteuid().as_raw())
}

/// Makes sure that `folder` exists, and that only this user can enter it.
fn private(folder: PathBuf) -> io::Result<PathBuf> {
    let secure = || {
        create_private_folder(&folder)?;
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
