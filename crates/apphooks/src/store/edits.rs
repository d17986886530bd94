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
    /// Looks for edits at this time, and not before.
    pub(crate) fn merge_at(&self, time: Uptime) {
        lock(&self.edits).merge_at = Some(time);
    }

    /// When to call [`poll_merge`](Self::poll_merge).
    pub(crate) fn merge_deadline(&self) -> Option<Uptime> {
        lock(&self.edits).merge_at
    }

    /// The work of reading and merging the edited files, if that is due. It blocks.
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

    /// A file may be new, or have become a link, or its folder may have been made anew.
    pub(super) fn watch_files_anew(&self) {
        lock(&self.edits).needs_watch = true;
        self.files.runner.wake_by_ref();
    }

    /// The files to watch, if the platform must be told.
    pub(crate) fn poll_files_to_watch(&self) -> Option<Vec<PathBuf>> {
        mem::take(&mut lock(&self.edits).needs_watch).then_some(())?;
        let documents = lock(&self.documents).clone();
        let paths = documents.iter().filter(|it| it.is_merged()).map(|document| document.path());
        let files = Vec::from_iter(paths.flat_map(|path| [path.into(), follow_links(path)]));
        (!files.is_empty()).then_some(files)
    }
}
