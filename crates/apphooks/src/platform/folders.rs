//! The folders of an app that names its own.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::Path,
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
    for folder in Folder::ALL {
        let (from, to) = (usual.get(folder), named.get(folder));
        // A folder cannot be copied into itself.
        if from.is_dir() && !to.exists() && !to.starts_with(from) {
            let left_out: &[_] = if folder == Folder::State { &OF_THE_PROCESS } else { &[] };
            let action = format!("copy {} to {}", from.display(), to.display());
            copy_whole(from, root, to, left_out).map_err(LaunchError::system(action))?;
        }
    }
    Ok(named)
}

/// The copy gets its name only when it is complete, so a kill leaves no half of it.
fn copy_whole(from: &Path, root: &Path, to: &Path, left_out: &[&str]) -> io::Result<()> {
    create_private_folder(root)?;
    let copy = tempfile::tempdir_in(root)?;
    let inner = copy.path().join("copy");
    copy_folder(from, &inner, left_out)?;
    match fs::rename(inner, to) {
        // Another copy of the app was quicker.
        Err(_) if to.exists() => Ok(()),
        renamed => renamed,
    }
}

fn copy_folder(from: &Path, to: &Path, left_out: &[&str]) -> io::Result<()> {
    create_private_folder(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, target) = (entry.path(), to.join(entry.file_name()));
        if left_out.iter().any(|name| entry.file_name() == *name) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            copy_folder(&source, &target, &[])?;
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
