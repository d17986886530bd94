//! Writes the ledger's marks to the log together with the changes that the handlers have made.
//!
//! While a handler is running, nothing is committed except the record that the handler has begun.

use std::sync::Arc;

use apphooks_core::ledger::{EntryKey, Ledger};

use super::{Document, Store, log::Commit};
use crate::lock;

#[derive(Default)]
pub(super) struct Commits {
    /// How many transactions are open, on any thread.
    pub(super) open: usize,
    pub(super) last_number: u64,
    /// The app has exited and dropped its scenes. The next run may be using the files already.
    pub(super) is_closed: bool,
}

/// Changes made while this guard exists survive a kill together with the ledger's marks, or not at
/// all.
#[must_use]
pub(crate) struct Transaction {
    store: Arc<Store>,
    handler_of: Option<EntryKey>,
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.store.end_transaction(self.handler_of);
    }
}

impl Store {
    /// Reads or changes the ledger. The next commit writes what has changed.
    pub(crate) fn ledger<R>(&self, change: impl FnOnce(&mut Ledger) -> R) -> R {
        let mut ledger = lock(&self.ledger);
        let had_changes = ledger.has_changes();
        let result = change(&mut ledger);
        let is_first_change = !had_changes && ledger.has_changes();
        drop(ledger);
        if is_first_change {
            self.files.runner.wake_by_ref();
        }
        result
    }

    /// Opens a transaction. See [`begin_transaction`](Self::begin_transaction).
    pub(crate) fn transaction(self: &Arc<Self>, handler_of: Option<EntryKey>) -> Transaction {
        self.begin_transaction(handler_of);
        Transaction { store: Arc::clone(self), handler_of }
    }

    /// Begins a transaction. With `handler_of`, the transaction covers a handler of that ledger
    /// entry, and a crash before its end counts as an attempt.
    pub(crate) fn begin_transaction(&self, handler_of: Option<EntryKey>) {
        let mut commits = lock(&self.commits);
        let must_write = handler_of.filter(|key| self.ledger(|it| it.begin_handler(*key)));
        if let Some(key) = must_write {
            self.capture_for(key, &mut commits);
        }
        commits.open += 1;
        drop(commits);
        if must_write.is_some() {
            self.log.flush();
        }
    }

    pub(crate) fn end_transaction(&self, handler_of: Option<EntryKey>) {
        let mut commits = lock(&self.commits);
        if let Some(key) = handler_of {
            self.ledger(|ledger| ledger.end_handler(key));
        }
        commits.open -= 1;
        drop(commits);
        // A commit may have been waiting for this transaction to end.
        self.files.runner.wake_by_ref();
    }

    /// Writes one entry's records to the log, even while a transaction is open. Returns false if
    /// the app has exited.
    pub(crate) fn write_entry(&self, key: EntryKey) -> bool {
        let mut commits = lock(&self.commits);
        self.capture_for(key, &mut commits);
        let is_open = !commits.is_closed;
        drop(commits);
        self.log.flush();
        is_open
    }

    /// Writes the changed marks together with the handlers' changes. Returns false if an open
    /// transaction prevents that. The end of the transaction then wakes the runner.
    pub(crate) fn commit(&self) -> bool {
        self.commit_if(Document::must_log_now)
    }

    /// Like [`commit`](Self::commit), but also writes the changes that could wait for their timer.
    pub(crate) fn commit_all(&self) -> bool {
        self.commit_if(Document::has_unlogged)
    }

    fn commit_if(&self, is_urgent: fn(&Document) -> bool) -> bool {
        let mut commits = lock(&self.commits);
        let is_needed = lock(&self.ledger).has_changes()
            || lock(&self.documents).iter().any(|document| is_urgent(document));
        if is_needed && commits.open > 0 {
            return false;
        } else if is_needed {
            self.capture(&mut commits);
        }
        drop(commits);
        // Another thread may have queued a record, and not written it yet.
        self.log.flush();
        true
    }

    /// Queues all marks and changes for the log.
    pub(super) fn capture(&self, commits: &mut Commits) {
        if commits.is_closed {
            return;
        }
        let documents = lock(&self.documents).clone();
        let has_effects = documents.iter().any(|document| document.has_unlogged());
        // Take the marks first, so that no mark is logged before a change made on another thread.
        let records = lock(&self.ledger).take_records(has_effects);
        let changes = Vec::from_iter(documents.iter().flat_map(|it| it.take_changes()));
        commits.last_number += 1;
        if !(records.is_empty() && changes.is_empty()) {
            self.log.push(Commit { number: commits.last_number, records, changes });
        }
    }

    fn capture_for(&self, key: EntryKey, commits: &mut Commits) {
        if commits.open == 0 {
            self.capture(commits);
        } else {
            let records = lock(&self.ledger).take_urgent_records(key);
            if !records.is_empty() {
                self.log.push(Commit { number: commits.last_number, records, changes: Vec::new() });
            }
        }
    }
}
