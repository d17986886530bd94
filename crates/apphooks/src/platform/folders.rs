//! Moves an app that sets `AppBuilder::folder` into that folder.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use crate::{
    LaunchError, Manifest,
    port::{Folder, Folders, create_private_folder},
};

/// The locks and sockets. They stay in the usual folder, where all releases of the app look for
/// each other.
const OF_THE_PROCESS: [&str; 5] = ["instance-lock", "instance", "lock", "socket", "control"];

/// Returns the folders to use, and copies the usual folders into a newly named one. Call this once
/// this process is the app, so that no other copy writes to the usual folders.
pub(super) fn choose(manifest: &Manifest, usual: Folders) -> Result<Folders, LaunchError> {
    let Some(root) = &manifest.places().folder else { return Ok(usual) };
    let named = Folders::inside(root);
    // Every run leaves a file in the state folder. So that folder is copied last, and its content
    // marks the move as done.
    if !is_unused(named.get(Folder::State)) {
        return Ok(named);
    }
    // The named folders may lie inside a usual one.
    let mut left_out = Vec::from(Folder::ALL.map(|folder| named.get(folder).to_owned()));
    left_out.extend(OF_THE_PROCESS.map(|name| usual.get(Folder::State).join(name)));
    for folder in [Folder::Data, Folder::Config, Folder::State] {
        let (from, to) = (usual.get(folder), named.get(folder));
        if !is_unused(to) {
            tracing::info!("{} is in use, so {} is not copied", to.display(), from.display());
        } else if !is_unused(from) {
            let action = format!("copy {} to {}", from.display(), to.display());
            copy_whole(from, root, to, &left_out).map_err(LaunchError::system(action))?;
        }
    }
    Ok(named)
}

fn is_unused(folder: &Path) -> bool {
    match fs::read_dir(folder) {
        Ok(mut entries) => entries.next().is_none(),
        Err(error) => error.kind() == ErrorKind::NotFound,
    }
}

/// Copies a folder under a temporary name and then renames it, so that a kill leaves no partial
/// copy.
fn copy_whole(from: &Path, root: &Path, to: &Path, left_out: &[PathBuf]) -> io::Result<()> {
    create_private_folder(root)?;
    let copy = tempfile::tempdir_in(root)?;
    let inner = copy.path().join("copy");
    copy_folder(from, &inner, &[left_out, &[copy.path().into()]].concat())?;
    // Windows cannot rename onto an empty folder. If the removal fails, the rename reports it.
    fs::remove_dir(to).ok();
    match fs::rename(inner, to) {
        // Another copy of the app was quicker.
        Err(_) if !is_unused(to) => Ok(()),
        renamed => renamed,
    }
}

fn copy_folder(from: &Path, to: &Path, left_out: &[PathBuf]) -> io::Result<()> {
    create_private_folder(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, target) = (entry.path(), to.join(entry.file_name()));
        if left_out.contains(&source) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            copy_folder(&source, &target, left_out)?;
        } else if source.is_file() {
            fs::copy(&source, &target)?;
            match File::options().write(true).open(&target) {
                // The copy of a read-only file is read-only too, and cannot be opened for the sync.
                Err(error) if error.kind() == ErrorKind::PermissionDenied => {}
                file => file?.sync_all()?,
            }
        } else {
            tracing::warn!("{} is no plain file, and was not copied", source.display());
        }
    }
    Ok(())
}
