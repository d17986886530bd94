//! The store's files, in a browser.
#![expect(clippy::unnecessary_wraps, reason = "they can fail on other systems")]

#[path = "storage.rs"]
pub(crate) mod fs;

use std::{
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use fs::File;
pub(crate) use fs::names_in;

use super::Disk;

/// Does nothing, because a folder is only a prefix of keys.
pub(crate) fn create_private_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn sync_folder(_: &Path, _: &dyn Disk) -> io::Result<()> {
    Ok(())
}

/// A browser replaces an item in one step, so there is no draft.
pub(crate) struct LockedFile(PathBuf);

impl LockedFile {
    pub(crate) fn lock(path: &Path) -> io::Result<Self> {
        Ok(Self(path.into()))
    }

    pub(crate) fn replace_if(
        &self,
        bytes: &[u8],
        _: &dyn Disk,
        is_wanted: impl FnOnce() -> bool,
    ) -> io::Result<bool> {
        is_wanted().then(|| fs::write(&self.0, bytes)).transpose().map(|done| done.is_some())
    }
}

/// Creates a file, or empties an existing one.
pub(crate) fn create_private_file(path: &Path) -> io::Result<File> {
    fs::write(path, b"").and_then(|()| File::open(path))
}

/// Opens a file without emptying it. A missing file is created by its first write.
pub(crate) fn open_private_file(path: &Path) -> io::Result<File> {
    match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(File::new(path, Vec::new())),
        opened => opened,
    }
}
