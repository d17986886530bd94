//! Files that only their user can read.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Write},
    path::Path,
};

/// Whether a write must outlast a loss of power.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Durability {
    Synced,
    Cached,
}

pub(crate) fn create_private_folder(folder: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

/// Replaces a file, so that a kill at any moment leaves the old content or the new.
pub(crate) fn replace_file(path: &Path, bytes: &[u8], durability: Durability) -> io::Result<()> {
    // People keep their settings as links into their dotfiles.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(path);
    create_private_folder(folder)?;
    // One name for the draft leaves no litter after kills. The lock keeps other copies off it.
    let lock = create_private_file(&folder.join(".lock"))?;
    lock.lock()?;

    let draft = path.with_added_extension("new");
    let write = || {
        let mut file = create_private_file(&draft)?;
        file.write_all(bytes)?;
        if durability == Durability::Synced {
            file.sync_all()?;
        }
        drop(file);
        fs::rename(&draft, path)
    };
    // The first error is the one to report.
    write().inspect_err(|_| drop(fs::remove_file(&draft)))?;

    if cfg!(unix) && durability == Durability::Synced {
        File::open(folder)?.sync_all()?;
    }
    Ok(())
}

fn create_private_file(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(true).open(path)
}
