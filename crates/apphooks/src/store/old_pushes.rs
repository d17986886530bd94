//! Takes over `pushes.json`, in which the first release kept its pushes.

use std::collections::BTreeMap;

use apphooks_core::ledger::Arrival;
use serde::Deserialize;

use super::{Content, Document, Store};
use crate::{DeliveryContent, PushMessage, port::Folder};

#[derive(Default, Deserialize)]
#[serde(default)]
struct OldPushes {
    waiting: Vec<PushMessage>,
    handled: Vec<String>,
    /// For each push's id, how many runs ended before its handler had finished.
    cut_short: BTreeMap<String, u8>,
}

impl Store {
    /// Moves the pushes into the ledger, and removes the file. A kill before the removal is
    /// harmless, because the ledger recognises each push by its id.
    pub(super) fn take_over_old_pushes(&self) {
        let (content, files) = (Content::State, self.files.clone());
        let document =
            Document::new(Folder::State, "pushes", (content, None), files, |_| Vec::new());
        let Some(OldPushes { waiting, handled, cut_short }) = document.load() else { return };
        let now = self.files.clock.wall();
        self.ledger(|ledger| {
            for id in &handled {
                ledger.remember_push(id);
            }
            for push in waiting {
                let attempt = 1 + cut_short.get(push.id()).map_or(0, |runs| u32::from(*runs));
                ledger.take_over(Arrival { attempt, ..DeliveryContent::Push(push).into() }, now);
            }
        });
        self.commit();
        if self.log.sync()
            && let Err(error) = self.files.disk.remove(document.path())
        {
            tracing::warn!("cannot remove {}: {error}", document.path().display());
        }
    }
}
