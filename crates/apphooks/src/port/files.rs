//! Files that only their user can read. `web/files.rs` has the same for a browser.

pub(crate) use std::fs;
use std::{
    fs::{DirBuilder, File, OpenOptions},
    io,
    path::{Path, PathBuf},
};

use super::{Disk, follow_links};

pub(crate) fn create_private_folder(folder: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

/// A file that no other copy of the app can replace while this value exists.
pub(crate) struct LockedFile {
    path: PathBuf,
    _lock: File,
}

impl LockedFile {
    pub(crate) fn lock(path: &Path) -> io::Result<Self> {
        let path = follow_links(path);
        let lock = open_private_file(&path.with_file_name(".lock"))?;
        super::file_lock::lock(&lock)?;
        Ok(Self { path, _lock: lock })
    }

    /// Replaces the file as [`replace_file`](super::replace_file) does, unless `is_wanted` returns
    /// false after the slow write. Returns whether the file was replaced.
    pub(crate) fn replace_if(
        &self,
        bytes: &[u8],
        disk: &dyn Disk,
        is_wanted: impl FnOnce() -> bool,
    ) -> io::Result<bool> {
        // The draft always has the same name, so repeated kills leave only one stray file.
        let draft = self.path.with_added_extension("new");
        let write = || {
            let file = create_private_file(&draft)?;
            disk.write(&file, bytes)?;
            disk.sync(&file)?;
            drop(file);
            if !is_wanted() {
                return disk.remove(&draft).map(|()| false);
            }
            disk.rename(&draft, &self.path)?;
            sync_folder(self.path.parent().unwrap_or(&self.path), disk).map(|()| true)
        };
        // The first error is the one to report.
        write().inspect_err(|_| drop(disk.remove(&draft)))
    }
}

/// Returns the names in a folder that are valid Unicode, or none if the folder cannot be listed.
pub(crate) fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

pub(crate) fn sync_folder(folder: &Path, disk: &dyn Disk) -> io::Result<()> {
    // Windows cannot open a folder as a file.
    if cfg!(unix) { disk.sync(&File::open(folder)?) } else { Ok(()) }
}

/// Creates a file, or empties an existing one.
pub(crate) fn create_private_file(path: &Path) -> io::Result<File> {
    private_options().truncate(true).open(path)
}

/// Opens a file without emptying it. Creates the file and its folder if they are missing.
pub(crate) fn open_private_file(path: &Path) -> io::Result<File> {
    path.parent().map(create_private_folder).transpose()?;
    private_options().open(path)
}

fn private_options() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.read(true).write(true).create(true);
    options
}
