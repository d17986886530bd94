//! Writes to files that only their user can read.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Write},
    path::Path,
};

/// Each step that changes what a later run would read. The simulator can fail any of them.
pub(crate) trait Disk: Send + Sync {
    fn write(&self, file: &File, bytes: &[u8]) -> io::Result<()>;
    /// Makes a file, or the names in a folder, outlast a loss of power.
    fn sync(&self, file: &File) -> io::Result<()>;
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn remove(&self, path: &Path) -> io::Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RealDisk {
    Synced,
    /// For files that need not outlast a loss of power.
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

pub(crate) fn create_private_folder(folder: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

/// Replaces a file, so that a kill at any moment leaves the old content or the new.
pub(crate) fn replace_file(path: &Path, bytes: &[u8], disk: &dyn Disk) -> io::Result<()> {
    // People keep their settings as links into their dotfiles.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(path);
    create_private_folder(folder)?;
    // One name for the draft leaves no litter after kills. The lock keeps other copies off it.
    let lock = create_private_file(&folder.join(".lock"))?;
    lock.lock()?;

    let draft = path.with_added_extension("new");
    let write = || {
        let file = create_private_file(&draft)?;
        disk.write(&file, bytes)?;
        disk.sync(&file)?;
        drop(file);
        disk.rename(&draft, path)
    };
    // The first error is the one to report.
    write().inspect_err(|_| drop(disk.remove(&draft)))?;
    sync_folder(folder, disk)
}

pub(crate) fn sync_folder(folder: &Path, disk: &dyn Disk) -> io::Result<()> {
    // Windows cannot open a folder as a file.
    if cfg!(unix) { disk.sync(&File::open(folder)?) } else { Ok(()) }
}

/// Opens a file that is then empty.
pub(crate) fn create_private_file(path: &Path) -> io::Result<File> {
    private_options().truncate(true).open(path)
}

/// Opens a file as it is, and creates the file and its folder if need be.
pub(crate) fn open_private_file(path: &Path) -> io::Result<File> {
    path.parent().map(create_private_folder).transpose()?;
    private_options().open(path)
}

fn private_options() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true);
    options
}
