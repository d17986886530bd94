//! Ensures that only one of several copies of an app does a due task, such as showing a reminder.
//!
//! Each line of the file has the second at which a copy claimed a task, and the task's key.

use std::{
    collections::HashMap,
    io::{self, Read, Seek, Write},
    path::Path,
};

use apphooks_core::packaging::short_key;
use jiff::Timestamp;

use crate::port::{file_lock, fs::File, open_private_file};

/// How long a claim is kept. By then every copy has passed the task's time, or has read the claim.
const SECONDS_TO_KEEP: i64 = 60 * 60;

/// The list of claims, locked against other copies. Dropping this value writes and unlocks the
/// list.
pub(crate) struct Claims {
    file: File,
    claimed: HashMap<String, i64>,
    now: i64,
}

impl Claims {
    /// Locks and reads the list. On failure it returns `None`, since doing a task twice is better
    /// than never doing it.
    pub(super) fn lock(path: &Path, now: Timestamp) -> Option<Self> {
        let read = || {
            let (mut file, mut bytes) = (open_private_file(path)?, Vec::new());
            file_lock::lock(&file)?;
            file.read_to_end(&mut bytes)?;
            io::Result::Ok((file, bytes))
        };
        let (file, bytes) = read()
            .inspect_err(|error| tracing::error!("cannot use {}: {error}", path.display()))
            .ok()?;
        let claim = |line: &str| {
            let (second, key) = line.trim().split_once(' ')?;
            Some((key.to_owned(), second.parse().ok()?))
        };
        let mut claimed: HashMap<_, i64> =
            String::from_utf8_lossy(&bytes).lines().filter_map(claim).collect();
        let now = now.as_second();
        claimed.retain(|_, second| now.saturating_sub(*second) < SECONDS_TO_KEEP);
        Some(Self { file, claimed, now })
    }

    /// Returns whether this copy is the first to claim `thing`.
    pub(crate) fn claim(&mut self, thing: &str) -> bool {
        self.claimed.insert(short_key(thing.as_bytes()), self.now).is_none()
    }

    fn write(&mut self) -> io::Result<()> {
        let lines =
            Vec::from_iter(self.claimed.iter().map(|(key, at)| format!("{at} {key}\n"))).concat();
        self.file.rewind()?;
        self.file.write_all(lines.as_bytes())?;
        self.file.set_len(lines.len() as u64)
    }
}

impl Drop for Claims {
    fn drop(&mut self) {
        // Unlock explicitly: a child process that is starting shares the file, and would keep it
        // locked.
        if let Err(error) = self.write().and(file_lock::unlock(&self.file)) {
            tracing::error!("cannot note what this copy has done: {error}");
        }
    }
}
