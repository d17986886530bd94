//! Remembers whether the app has run before, and whether that run ended cleanly.
//!
//! Each run keeps an empty, locked file in one folder, and removes the file when it quits. So a
//! file that nobody has locked was left by a crash. This also works for several copies at once.

use std::{
    fs::{self, File, TryLockError},
    io,
    path::Path,
};

use tempfile::NamedTempFile;

use crate::{
    PreviousRun,
    port::{Ending, Folder, Folders, create_private_folder, file_lock},
};

/// This file exists from the first run on. A starting run locks it, so that no other run sees the
/// new run's file before that file is locked.
const GATE: &str = "launched";
const RUN_PREFIX: &str = "run-";

pub(crate) struct RunRecord(NamedTempFile);

impl RunRecord {
    /// Records this run, and returns how the previous run ended. A failure is only logged.
    pub(crate) fn begin(folders: &Folders) -> (Option<Self>, PreviousRun) {
        let folder = folders.get(Folder::State);
        create_private_folder(folder)
            .and_then(|()| Self::create(folder))
            .inspect_err(|error| tracing::warn!("cannot record this run: {error}"))
            .map_or((None, PreviousRun::None), |(record, previous)| (Some(record), previous))
    }

    fn create(folder: &Path) -> io::Result<(Self, PreviousRun)> {
        let gate_path = folder.join(GATE);
        let mut previous = if gate_path.exists() { PreviousRun::Clean } else { PreviousRun::None };
        let gate = File::create(gate_path)?;
        file_lock::lock(&gate)?;

        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let is_run = entry.file_name().as_encoded_bytes().starts_with(RUN_PREFIX.as_bytes());
            if is_run && remove_if_abandoned(&entry.path())? {
                previous = PreviousRun::Unclean;
            }
        }

        let file = tempfile::Builder::new()
            .prefix(RUN_PREFIX)
            .disable_cleanup(true)
            .tempfile_in(folder)?;
        file_lock::lock(file.as_file())?;
        Ok((Self(file), previous))
    }

    pub(crate) fn end(self, ending: Ending) {
        let recorded = match ending {
            // Unlock explicitly: a child process that is starting shares the file and its lock.
            Ending::Unclean => file_lock::unlock(self.0.as_file()),
            Ending::Clean | Ending::Restart => fs::remove_file(self.0.path()),
        };
        if let Err(error) = recorded {
            tracing::warn!("cannot record how this run ended: {error}");
        }
    }
}

fn remove_if_abandoned(path: &Path) -> io::Result<bool> {
    let removed = File::open(path).and_then(|file| match file_lock::try_lock(&file) {
        Ok(()) => fs::remove_file(path).map(|()| true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error),
    });
    match removed {
        // The run that owned the file has just ended, and removed the file.
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        other => other,
    }
}
