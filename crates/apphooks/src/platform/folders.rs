//! The folders of an app that names its own.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use crate::{
    LaunchError, Manifest,
    port::{Folder, Folders, create_private_folder},
};

/// These stay in the usual place, where all releases of the app look for each other.
const OF_THE_PROCESS: [&str; 5] = ["instance-lock", "instance", "lock", "socket", "control"];

/// Call it once this process is the app, so that no other copy writes to the usual folders.
pub(super) fn choose(manifest: &Manifest, usual: Folders) -> Result<Folders, LaunchError> {
    let Some(root) = &manifest.places().folder else { return Ok(usual) };
    let named = Folders::inside(root);
    // Every run leaves a file in the state folder, so that one goes last and marks the move as done.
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

/// The copy gets its name only when it is complete, so a kill leaves no half of it.
fn copy_whole(from: &Path, root: &Path, to: &Path, left_out: &[PathBuf]) -> io::Result<()> {
    create_private_folder(root)?;
    let copy = tempfile::tempdir_in(root)?;
    let inner = copy.path().join("copy");
    copy_folder(from, &inner, &[left_out, &[copy.path().into()]].concat())?;
    // Windows renames nothing onto an empty folder. If one stays, the next step says so.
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
                // A file that was read-only still is.
                Err(error) if error.kind() == ErrorKind::PermissionDenied => {}
                file => file?.sync_all()?,
            }
        } else {
            tracing::warn!("{} is no plain file, and was not copied", source.display());
        }
    }
    Ok(())
}
