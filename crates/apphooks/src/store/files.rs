use std::{sync::Arc, task::Waker};

use super::StorageProblem;
use crate::{
    Emitter,
    emit::emit,
    port::{Clock, Disk, Folders},
};

/// What all of an app's files share: the folders, the disk, and where to report changes and
/// problems.
#[derive(Clone)]
pub(super) struct Files {
    pub(super) folders: Folders,
    /// Several copies of the app may use the folders at the same time.
    pub(super) are_shared: bool,
    pub(super) disk: Arc<dyn Disk>,
    pub(super) clock: Arc<dyn Clock>,
    pub(super) problems: Emitter<StorageProblem>,
    pub(super) runner: Waker,
}

impl Files {
    pub(super) fn report(&self, problem: StorageProblem) {
        tracing::error!("{problem}");
        emit(&self.problems, problem);
    }
}
