//! Finds the logs that this process may use.
//!
//! Where several copies of an app share a folder, each locks a numbered slot. A log whose slot is
//! not locked belongs to a copy that has ended.

use std::{
    collections::BTreeSet,
    fs::TryLockError,
    path::{Path, PathBuf},
};

use crate::port::{file_lock, fs::File, names_in, open_private_file};

/// The right to use one log.
pub(super) struct Slot {
    pub(super) number: u32,
    pub(super) path: PathBuf,
    lock: Option<File>,
}

impl Slot {
    /// Takes the slot with this number, unless a running copy has it.
    pub(super) fn take(folder: &Path, number: u32, is_shared: bool) -> Option<Self> {
        let path = folder.join(format!("deliveries-{number}.log"));
        if !is_shared {
            return Some(Self { number, path, lock: None });
        }
        // A rewrite replaces the log's file, so the lock is on a separate file.
        let lock_path = path.with_extension("lock");
        let lock = open_private_file(&lock_path).or_else(|_| File::open(&lock_path));
        match lock.map_err(TryLockError::Error).and_then(|it| file_lock::try_lock(&it).map(|()| it))
        {
            Ok(lock) => Some(Self { number, path, lock: Some(lock) }),
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Error(error)) => {
                tracing::warn!("cannot lock {}: {error}", lock_path.display());
                Some(Self { number, path, lock: None })
            }
        }
    }

    /// Returns the numbers of the logs in a folder.
    pub(super) fn numbers_in(folder: &Path) -> BTreeSet<u32> {
        let number =
            |name: &str| name.strip_prefix("deliveries-")?.strip_suffix(".log")?.parse().ok();
        // A folder that cannot be listed cannot be written either, and the write reports that.
        names_in(folder).iter().filter_map(|name| number(name)).collect()
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        // Unlock explicitly: a child process that is starting shares the file, and would keep it
        // locked.
        if let Some(Err(error)) = self.lock.as_ref().map(file_lock::unlock) {
            tracing::debug!("cannot unlock a log: {error}");
        }
    }
}
