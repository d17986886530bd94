//! Follows the changes that others make in the documents' files.

use std::{mem, path::PathBuf, sync::Arc};

use apphooks_core::Uptime;

use super::Store;
use crate::{lock, port::follow_links};

#[derive(Default)]
pub(super) struct Edits {
    merge_at: Option<Uptime>,
    /// The platform must be told which files to watch.
    needs_watch: bool,
}

impl Store {
    /// Schedules the next check for edits, replacing any earlier schedule.
    pub(crate) fn merge_at(&self, time: Uptime) {
        lock(&self.edits).merge_at = Some(time);
    }

    /// Returns when to call [`poll_merge`](Self::poll_merge).
    pub(crate) fn merge_deadline(&self) -> Option<Uptime> {
        lock(&self.edits).merge_at
    }

    /// Returns a blocking job that reads and merges the edited files, if a check is due.
    pub(crate) fn poll_merge(
        self: &Arc<Self>,
        now: Uptime,
    ) -> Option<impl FnOnce() + Send + use<>> {
        lock(&self.edits).merge_at.take_if(|time| *time <= now)?;
        let mut documents = lock(&self.documents).clone();
        documents.retain(|document| document.may_have_edits());
        let store = Arc::clone(self);
        (!documents.is_empty()).then_some(move || {
            for document in documents {
                document.merge();
            }
            store.watch_files_anew();
        })
    }

    /// Asks the platform to renew its watches. A file may be new or have become a symbolic link, or
    /// its folder may have been recreated.
    pub(super) fn watch_files_anew(&self) {
        lock(&self.edits).needs_watch = true;
        self.files.runner.wake_by_ref();
    }

    /// Returns the files to watch, if the platform must renew its watches.
    pub(crate) fn poll_files_to_watch(&self) -> Option<Vec<PathBuf>> {
        mem::take(&mut lock(&self.edits).needs_watch).then_some(())?;
        let documents = lock(&self.documents).clone();
        let paths = documents.iter().filter(|it| it.is_merged()).map(|document| document.path());
        let files = Vec::from_iter(paths.flat_map(|path| [path.into(), follow_links(path)]));
        (!files.is_empty()).then_some(files)
    }
}
