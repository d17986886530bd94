use std::{
    io::{self, Seek, SeekFrom},
    path::PathBuf,
    sync::Arc,
};

use crate::port::{Disk, fs, open_private_file};

/// Counts the runs that crashed during some step, such as restoring the windows.
///
/// The count is the length of a file, which a kill cannot corrupt. The app works without the count,
/// so a failure is only logged.
pub(crate) struct CrashCounter {
    pub(super) path: PathBuf,
    pub(super) disk: Arc<dyn Disk>,
}

impl CrashCounter {
    pub(crate) fn count(&self) -> u64 {
        fs::metadata(&self.path).map_or(0, |file| file.len())
    }

    /// Call this when the step begins. The run counts as a crash until [`reset`](Self::reset).
    pub(crate) fn increase(&self) {
        self.log_failure(open_private_file(&self.path).and_then(|mut file| {
            file.seek(SeekFrom::End(0))?;
            self.disk.write(&file, b".")
        }));
    }

    /// Takes the last crash off the count, because that crash had another cause.
    pub(crate) fn decrease(&self) {
        if let Some(count) = self.count().checked_sub(1) {
            self.log_failure(open_private_file(&self.path).and_then(|file| file.set_len(count)));
        }
    }

    pub(crate) fn reset(&self) {
        self.log_failure(self.disk.remove(&self.path));
    }

    fn log_failure(&self, result: io::Result<()>) {
        if let Err(error) = result {
            tracing::warn!("cannot count crashes in {}: {error}", self.path.display());
        }
    }
}
