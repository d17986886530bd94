//! The disk operations, behind a trait so that the simulator can make them fail.

use std::{
    io::{self, Write},
    iter,
    path::{Path, PathBuf},
};

use super::{
    LockedFile,
    fs::{self, File},
};

/// Each operation that changes what a later run would read.
pub(crate) trait Disk: Send + Sync {
    fn write(&self, file: &File, bytes: &[u8]) -> io::Result<()>;
    /// Makes a file's content, or a folder's list of names, survive a loss of power.
    fn sync(&self, file: &File) -> io::Result<()>;
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn remove(&self, path: &Path) -> io::Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RealDisk {
    Synced,
    /// Skips each sync, for files that need not survive a loss of power.
    Cached,
}

impl Disk for RealDisk {
    fn write(&self, mut file: &File, bytes: &[u8]) -> io::Result<()> {
        file.write_all(bytes)
    }

    fn sync(&self, file: &File) -> io::Result<()> {
        if *self == Self::Synced { file.sync_all() } else { Ok(()) }
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        match fs::remove_file(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
    }
}

/// Replaces a file, so that a kill at any moment leaves the old content or the new.
pub(crate) fn replace_file(path: &Path, bytes: &[u8], disk: &dyn Disk) -> io::Result<()> {
    LockedFile::lock(path)?.replace_if(bytes, disk, || true).map(drop)
}

/// Follows symbolic links from `path`, even if the final file does not exist. People link their
/// settings into their dotfiles.
pub(crate) fn follow_links(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    iter::successors(Some(path.to_owned()), target).take(MAX_LINKS).last().unwrap_or_default()
}
