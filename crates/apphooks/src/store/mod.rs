//! What an app keeps on disk: JSON documents, and a log.
//!
//! Each change goes to the log first, together with the ledger's *marks*, which record how far each
//! delivery has been handled. A *checkpoint* later replaces the documents' files, off the main
//! thread. The next run applies the logged changes that the files lack.

mod checkpoint;
mod claims;
mod commit;
mod crash_counter;
mod document;
mod edits;
mod files;
mod log;
#[cfg(not(target_family = "wasm"))]
mod old_pushes;
mod problem;
#[cfg_attr(target_family = "wasm", path = "tab_record.rs")]
mod run_record;
#[cfg(test)]
mod slow_disk_test;
mod storage;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use apphooks_core::ledger::{Expiry, Ledger};
use checkpoint::Timer;
pub(crate) use claims::Claims;
use commit::Commits;
pub(crate) use commit::Transaction;
pub(crate) use crash_counter::CrashCounter;
pub(crate) use document::{
    Content, Document, Json, Layout, Snapshot, Source, Values, encode, from_part, set_or_remove,
    take_field, to_part,
};
use edits::Edits;
use files::Files;
pub(crate) use log::Change;
use log::Log;
pub use problem::StorageProblem;
pub(crate) use run_record::RunRecord;
pub use storage::{Storage, StorageError};

use crate::{
    Emitter, Manifest, lock,
    port::{Folder, Port},
};

/// The app's documents, log and ledger.
///
/// Locks are taken in this order: `commits`, then a `Source`'s own lock, then any of the others.
pub(crate) struct Store {
    files: Files,
    log: Log,
    commits: Mutex<Commits>,
    ledger: Mutex<Ledger>,
    timer: Mutex<Timer>,
    edits: Mutex<Edits>,
    documents: Mutex<Vec<Arc<Document>>>,
    storages: Mutex<HashMap<(Folder, String), Storage>>,
    /// The changes from the last run, by the name of a document that has not been opened yet.
    recovered: Mutex<HashMap<Arc<str>, Vec<Change>>>,
}

impl Store {
    /// Opens the store, and recovers the deliveries and changes that earlier runs left in the log.
    pub(crate) fn open(
        port: &Port,
        manifest: &Manifest,
        expiry: Expiry,
        problems: Emitter<StorageProblem>,
    ) -> Arc<Self> {
        let files = Files {
            folders: port.profile.folders.clone(),
            are_shared: port.profile.shares_folders,
            disk: Arc::clone(&port.disk),
            clock: Arc::clone(&port.clock),
            problems,
            runner: port.mailbox.waker(),
        };
        let (log, saved) = Log::open(&files);
        let ledger = Ledger::new(&saved.ledger, manifest, expiry, port.first_id, port.clock.wall());
        let recovered = saved.documents().map(|name| (Arc::clone(name), saved.changes_of(name)));
        let store = Self {
            files,
            log,
            commits: Mutex::default(),
            ledger: Mutex::new(ledger),
            timer: Mutex::default(),
            edits: Mutex::default(),
            documents: Mutex::default(),
            storages: Mutex::default(),
            recovered: Mutex::new(recovered.collect()),
        };
        // Open each storage with logged changes, so that it is saved even if this run never uses
        // it.
        for (folder, name) in saved.documents().filter_map(|name| name.split_once('/')) {
            let folders = [Folder::Data, Folder::Config];
            if let Some(folder) = folders.into_iter().find(|it| it.name() == folder) {
                store.storage(folder, name);
            }
        }
        #[cfg(not(target_family = "wasm"))]
        store.take_over_old_pushes();
        Arc::new(store)
    }

    /// Creates a document, which is saved once it has a source. Call this once for each name.
    ///
    /// With a layout, the app's changes are merged with the changes that others make in the file.
    pub(crate) fn document(
        &self,
        folder: Folder,
        name: &str,
        content: Content,
        layout: Option<Layout>,
    ) -> Arc<Document> {
        let recovered = |name: &str| lock(&self.recovered).remove(name).unwrap_or_default();
        let document =
            Document::new(folder, name, (content, layout), self.files.clone(), recovered);
        let document = Arc::clone(lock(&self.documents).push_mut(Arc::new(document)));
        if layout.is_some() {
            self.watch_files_anew();
        }
        document
    }

    /// Returns a storage that has a file of its own. The first call reads the file.
    pub(crate) fn storage(&self, folder: Folder, name: &str) -> Storage {
        let open =
            || Storage::load(&self.document(folder, name, Content::Storage, Some(storage::LAYOUT)));
        lock(&self.storages).entry((folder, name.to_owned())).or_insert_with(open).clone()
    }

    /// Returns a crash counter. Each running copy of the app has its own, so that a copy that is
    /// still starting does not look like a crash to another copy.
    pub(crate) fn crash_counter(&self, name: &str) -> CrashCounter {
        let name = match self.log.slot_number {
            0 => name.to_owned(),
            number => format!("{name}-{number}"),
        };
        let path = self.files.folders.get(Folder::Session).join(name);
        CrashCounter { path, disk: Arc::clone(&self.files.disk) }
    }

    /// Locks the list of tasks that copies of the app have claimed. Returns `None` for a
    /// single-instance app, or if the list cannot be read.
    pub(crate) fn claims(&self, name: &str) -> Option<Claims> {
        let path = || self.files.folders.get(Folder::State).join(name);
        self.files.are_shared.then(|| Claims::lock(&path(), self.files.clock.wall()))?
    }

    /// Closes the store, which writes nothing from now on.
    pub(crate) fn close(&self) {
        lock(&self.commits).is_closed = true;
        // Another thread may have told a sender that its delivery is kept.
        self.log.flush();
        self.log.close();
    }
}
