//! The slow writes, off the main thread: syncing the log, replacing documents, rewriting the log.

use std::{io, sync::Arc, time::Duration};

use apphooks_core::Uptime;

use super::{Document, StorageProblem, Store, commit::Commits, document::Draft};
use crate::lock;

/// Changes are saved together, this long after the first change. The log is synced then too.
const SAVE_DELAY: Duration = Duration::from_millis(300);
/// Finished deliveries and saved changes are removed from the log after this delay.
const REWRITE_DELAY: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Timer {
    save_at: Option<Uptime>,
    rewrite_at: Option<Uptime>,
    /// The next checkpoint is due now, and includes the documents whose save is postponed.
    wants_all: bool,
    /// One checkpoint runs at a time, so a slow disk gets only the newest state.
    is_running: bool,
}

/// Snapshots that are ready to be written.
pub(crate) struct Checkpoint {
    store: Arc<Store>,
    commit: u64,
    snapshots: Vec<(Arc<Document>, Draft)>,
    /// Some changes go only to the log, because they are small compared to their file.
    relies_on_log: bool,
    should_rewrite: bool,
    is_timed: bool,
}

impl Checkpoint {
    /// Writes everything to the disk, and blocks until that is done. Reports each failure, and
    /// returns the failure of the first document that was not saved.
    pub(crate) fn write(mut self) -> Result<(), StorageProblem> {
        let log = &self.store.log;
        log.flush();
        if self.relies_on_log {
            log.require_sync();
        }
        // Sync first, or a power loss could keep a handler's change but lose the delivery's mark.
        log.sync();
        let mut result = Ok(());
        for (document, snapshot) in self.snapshots.drain(..) {
            let saved = document.save(self.commit, snapshot);
            result = result.and(saved.inspect(|()| log.forget(&document.name, self.commit)));
        }
        if self.should_rewrite && log.has_obsolete() {
            log.rewrite();
        }
        result
    }
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        for (document, _) in &self.snapshots {
            document.report_not_saved(&io::Error::other("there was no thread to write it"));
        }
        if self.is_timed {
            lock(&self.store.timer).is_running = false;
            self.store.watch_files_anew();
        }
    }
}

impl Store {
    /// Returns a checkpoint to write, if one is due.
    pub(crate) fn poll_checkpoint(self: &Arc<Self>, now: Uptime) -> Option<Checkpoint> {
        let mut commits = lock(&self.commits);
        let mut timer = lock(&self.timer);
        let is_due = |at: Option<Uptime>| at.is_some_and(|at| at <= now);
        let should_rewrite = is_due(timer.rewrite_at);
        if timer.is_running || !(timer.wants_all || should_rewrite || is_due(timer.save_at)) {
            return None;
        }
        if commits.open > 0 {
            // A handler is still running on another thread, so restart the timer.
            (timer.save_at, timer.rewrite_at) = (None, None);
            return None;
        }
        let is_wanted = if timer.wants_all { Document::is_worth_saving } else { Document::is_due };
        let rewrite_at = timer.rewrite_at.filter(|_| !should_rewrite);
        *timer = Timer { save_at: None, rewrite_at, wants_all: false, is_running: true };
        drop(timer);
        let mut checkpoint = self.checkpoint(&mut commits, is_wanted);
        (checkpoint.should_rewrite, checkpoint.is_timed) = (should_rewrite, true);
        Some(checkpoint)
    }

    /// Returns when to call [`poll_checkpoint`](Self::poll_checkpoint).
    pub(crate) fn poll_deadline(&self, now: Uptime) -> Option<Uptime> {
        let has_changes = |document: &Arc<Document>| document.is_due() || document.has_unlogged();
        let needs_save = self.log.needs_sync() || lock(&self.documents).iter().any(has_changes);
        let Timer { save_at, rewrite_at, is_running, .. } = &mut *lock(&self.timer);
        *save_at = needs_save.then(|| save_at.unwrap_or(now + SAVE_DELAY));
        *rewrite_at = self.log.has_obsolete().then(|| rewrite_at.unwrap_or(now + REWRITE_DELAY));
        save_at.iter().chain(&*rewrite_at).min().copied().filter(|_| !*is_running)
    }

    /// Makes the next checkpoint due now, if there is anything to save.
    pub(crate) fn save_soon(&self) {
        let has_changes = |it: &Arc<Document>| it.is_worth_saving() || it.has_unlogged();
        let is_needed = self.log.needs_sync() || lock(&self.documents).iter().any(has_changes);
        lock(&self.timer).wants_all |= is_needed;
    }

    /// Saves all unsaved changes on this thread. Reports each failure, and returns the first.
    pub(crate) fn save_now(self: &Arc<Self>) -> Result<(), StorageProblem> {
        self.checkpoint_of_all()?.map_or(Ok(()), Checkpoint::write)
    }

    /// Whether each document's file has all its changes.
    pub(crate) fn is_all_saved(&self) -> bool {
        !lock(&self.documents).iter().any(|document| document.has_unsaved_changes())
    }

    /// Saves like [`save_now`](Self::save_now), and removes everything obsolete from the log.
    pub(crate) fn save_at_exit(self: &Arc<Self>) {
        let documents = lock(&self.documents).clone();
        // Check for edits first, so that a file which was just damaged is repaired by this save.
        for document in &documents {
            document.merge();
        }
        if let Ok(Some(mut checkpoint)) = self.checkpoint_of_all() {
            checkpoint.should_rewrite = true;
            checkpoint.write().ok(); // It has reported its failure.
            for document in documents {
                document.refresh_last_good();
            }
        }
    }

    fn checkpoint_of_all(self: &Arc<Self>) -> Result<Option<Checkpoint>, StorageProblem> {
        let mut commits = lock(&self.commits);
        if !commits.is_closed {
            return Ok(Some(self.checkpoint(&mut commits, Document::differs_from_file)));
        }
        let unsaved = lock(&self.documents).iter().find(|it| it.has_unsaved_changes()).cloned();
        let error = io::Error::other("the app has exited");
        unsaved.map_or(Ok(None), |document| Err(document.report_not_saved(&error)))
    }

    fn checkpoint(
        self: &Arc<Self>,
        commits: &mut Commits,
        is_wanted: fn(&Document) -> bool,
    ) -> Checkpoint {
        // Each snapshot follows a commit, so that replaying the log never undoes a file's value.
        self.capture(commits);
        let (commit, documents) = (commits.last_number, lock(&self.documents).clone());
        let (wanted, left): (Vec<_>, Vec<_>) = documents.into_iter().partition(|it| is_wanted(it));
        let snapshots =
            wanted.into_iter().filter_map(|it| it.snapshot(commit).map(|snapshot| (it, snapshot)));
        Checkpoint {
            store: Arc::clone(self),
            commit,
            snapshots: snapshots.collect(),
            relies_on_log: left.iter().any(|document| document.has_unsaved_changes()),
            should_rewrite: false,
            is_timed: false,
        }
    }
}
