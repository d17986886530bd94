use std::{sync::Arc, task::Waker};

use super::{Document, StorageProblem};
use crate::{
    Emitter,
    platform::{Folder, Platform},
};

/// Where an app's documents are, and whom they tell of their changes and problems.
#[derive(Clone)]
pub(crate) struct Files {
    pub(crate) platform: Arc<dyn Platform>,
    pub(crate) problems: Emitter<StorageProblem>,
    pub(crate) runner: Waker,
}

/// What a document holds, which decides its limit and how soon it is saved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// It changes in bursts, as the user works.
    Values,
    /// Notifications or pushes, which the app must not lose.
    Promises,
}

impl Content {
    pub(super) const fn limit_in_mib(self) -> usize {
        match self {
            Self::Values => 16,
            Self::Promises => 256,
        }
    }
}

impl Files {
    pub(crate) fn document(&self, folder: Folder, name: &str, content: Content) -> Arc<Document> {
        // Any name makes one file name, also where the file system ignores case.
        let escape = |byte: u8| match byte {
            b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' => char::from(byte).to_string(),
            other => format!("%{other:02x}"),
        };
        let name = name.bytes().map(escape).collect::<String>() + ".json";
        Arc::new(Document::new(self.platform.folder(folder).join(name), content, self.clone()))
    }
}
