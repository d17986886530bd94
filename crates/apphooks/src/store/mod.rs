//! Versioned JSON documents, replaced atomically and written off the main thread.

mod document;
mod files;
mod problem;
mod storage;

use std::{
    collections::HashMap,
    io,
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks_core::Uptime;
pub(crate) use document::{Document, Snapshot};
pub(crate) use files::{Content, Files};
pub use problem::StorageProblem;
use serde::{Deserialize, Serialize};
pub(crate) use storage::Values;
pub use storage::{Storage, StorageError};

use crate::{App, lock, platform::Folder};

/// A burst of changes is one save, this long after the first of them.
const SAVE_DELAY: Duration = Duration::from_millis(300);
/// How long exit and sleep wait for a slow disk.
const SAVE_LIMIT: Duration = Duration::from_secs(10);

type TakeSnapshot = Arc<dyn Fn(&App) -> Snapshot + Send + Sync>;

/// All documents of an app.
#[derive(Default)]
pub(crate) struct Store {
    documents: Mutex<Vec<(Arc<Document>, TakeSnapshot)>>,
    storages: Mutex<HashMap<(Folder, String), Storage>>,
    save_at: Mutex<Option<Uptime>>,
    /// The app has exited. It has dropped its scenes, and its files may be the next run's.
    is_closed: Mutex<bool>,
}

#[derive(Default, Serialize, Deserialize)]
struct StorageFile {
    #[serde(default)]
    values: Values,
}

impl Store {
    /// Saves `document` whenever it has been touched. `snapshot` runs on the main thread, and
    /// leaves all that is slow to what it returns.
    pub(crate) fn keep(
        &self,
        document: &Arc<Document>,
        snapshot: impl Fn(&App) -> Snapshot + Send + Sync + 'static,
    ) {
        lock(&self.documents).push((Arc::clone(document), Arc::new(snapshot)));
    }

    /// A storage that is a document by itself. The first call reads it.
    pub(crate) fn storage(&self, app: &App, folder: Folder, name: &str) -> Storage {
        let mut storages = lock(&self.storages);
        let open = || {
            let document = app.shared.files.document(folder, name, Content::Values);
            let storage =
                Storage::new(&document, document.load::<StorageFile>().unwrap_or_default().values);
            let saved = storage.clone();
            self.keep(&document, move |_| Snapshot::of(StorageFile { values: saved.values() }));
            storage
        };
        storages.entry((folder, name.to_owned())).or_insert_with(open).clone()
    }

    /// Saves what is due, and returns when to call again.
    pub(crate) fn keep_time(&self, app: &App, now: Uptime) -> Option<Uptime> {
        if lock(&self.save_at).take_if(|due| *due <= now).is_some() {
            self.save_in_background(app);
        }
        self.save_those(app, Document::is_pressing);
        let is_touched = lock(&self.documents).iter().any(|(document, _)| document.is_touched());
        let mut save_at = lock(&self.save_at);
        *save_at = is_touched.then(|| save_at.unwrap_or(now + SAVE_DELAY));
        *save_at
    }

    /// Starts to save all that is unsaved. Exit and sleep wait for it.
    pub(crate) fn save_in_background(&self, app: &App) {
        self.save_those(app, Document::is_unsaved);
    }

    fn save_those(&self, app: &App, is_wanted: fn(&Document) -> bool) {
        for (document, snapshot) in self.those(is_wanted) {
            let (save, task) = (
                document.prepare(&|| snapshot(app)),
                app.begin_background_task("a save", SAVE_LIMIT),
            );
            let started = app.platform().run_blocking(Box::new(move || {
                save().ok(); // It has reported its failure.
                drop(task);
            }));
            if let Err(error) = started {
                document.report_not_saved(&error);
            }
        }
    }

    /// Saves all that is unsaved, on this thread. It reports each failure, and returns the first.
    pub(crate) fn save_now(&self, app: &App) -> Result<(), StorageProblem> {
        let unsaved = self.those(Document::differs_from_disk);
        let is_closed = lock(&self.is_closed);
        if *is_closed {
            let error = io::Error::other("the app has exited");
            return unsaved.first().map_or(Ok(()), |(it, _)| Err(it.report_not_saved(&error)));
        }
        let saves: Vec<_> = unsaved
            .iter()
            .map(|(document, snapshot)| document.prepare(&|| snapshot(app)))
            .collect();
        drop(is_closed);
        let mut result = Ok(());
        for save in saves {
            result = result.and(save());
        }
        result
    }

    pub(crate) fn close(&self) {
        *lock(&self.is_closed) = true;
    }

    fn those(&self, is_wanted: fn(&Document) -> bool) -> Vec<(Arc<Document>, TakeSnapshot)> {
        lock(&self.documents).iter().filter(|(document, _)| is_wanted(document)).cloned().collect()
    }
}
