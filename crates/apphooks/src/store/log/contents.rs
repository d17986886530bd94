//! The state that results from applying all lines of a log.

use std::{collections::HashMap, sync::Arc};

use apphooks_core::{ledger::SavedLedger, text};
use indexmap::IndexMap;
use jiff::Timestamp;

use super::line::{Change, Line, VERSION};

/// A rewrite is not worthwhile until the replaced changes take up this many bytes.
const MIN_REPLACED_BYTES: usize = 64 * 1024;

#[derive(Clone, Default)]
pub(in crate::store) struct Contents {
    pub(in crate::store) ledger: SavedLedger,
    /// By document and key, the last change that the document's file may lack.
    changes: HashMap<Arc<str>, IndexMap<String, Logged>>,
    count: u64,
    /// The size of the changes in `changes`.
    live_bytes: usize,
    /// The size of the changes in the log's file that later changes have replaced.
    pub(super) replaced_bytes: usize,
}

#[derive(Clone)]
struct Logged {
    commit: u64,
    /// Keeps the changes in their order.
    number: u64,
    change: Change,
}

/// What was wrong with a log that was read.
#[derive(Default)]
pub(super) struct Flaws {
    pub(super) damaged_lines: usize,
    /// The file must be rewritten before a line can be appended.
    pub(super) needs_rewrite: bool,
    pub(super) has_obsolete: bool,
}

impl Contents {
    /// Applies every intact line of a file. If a later release wrote the log, fails with its
    /// version.
    pub(super) fn read(&mut self, bytes: &[u8]) -> Result<Flaws, u64> {
        // An editor may have changed the encoding. If decoding fails, as for a half-written
        // character, use the raw bytes.
        let decoded = text::decode(bytes);
        let text = decoded.as_ref().map_or(bytes, String::as_bytes);
        let needs_rewrite = text.len() != bytes.len() || !text.ends_with(b"\n");
        let mut flaws = Flaws { needs_rewrite, ..Flaws::default() };
        for piece in text.split_inclusive(|byte| *byte == b'\n') {
            let line = piece.trim_ascii();
            match Line::decode(line) {
                Some(Line { version: Some(version), .. }) if version > VERSION => {
                    return Err(version);
                }
                Some(line) => flaws.has_obsolete |= self.apply(line, 0),
                None if line.is_empty() => {}
                // A kill cut off a line without deliveries. No sender was told that it was saved.
                None if !piece.ends_with(b"\n") && Line::has_only_changes(line) => {}
                None => flaws.damaged_lines += 1,
            }
        }
        flaws.needs_rewrite |= flaws.damaged_lines > 0;
        Ok(flaws)
    }

    /// Applies one line. Returns whether enough has become obsolete that the log should be
    /// rewritten.
    pub(super) fn apply(&mut self, line: Line, commit: u64) -> bool {
        let saved = line.saved.and_then(|name| self.changes.remove(&name));
        self.live_bytes -=
            saved.iter().flat_map(IndexMap::values).map(|it| it.change.size()).sum::<usize>();
        let mut has_obsolete = saved.is_some();
        for record in line.ledger {
            has_obsolete |= self.ledger.apply(record);
        }
        for change in line.changes {
            self.count += 1;
            self.live_bytes += change.size();
            let of_document = self.changes.entry(Arc::clone(&change.document)).or_default();
            let (key, logged) = (change.key.clone(), Logged { commit, number: self.count, change });
            let replaced = of_document.insert(key, logged).map_or(0, |old| old.change.size());
            self.live_bytes -= replaced;
            self.replaced_bytes += replaced;
        }
        // A rewrite copies all live changes, so wait until it would free at least as many bytes.
        has_obsolete || self.replaced_bytes >= self.live_bytes.max(MIN_REPLACED_BYTES)
    }

    /// Forgets the changes that a document's file now has. Returns the log line that records this.
    pub(super) fn forget(&mut self, document: &Arc<str>, through_commit: u64) -> Option<Line> {
        let mut forgotten_bytes = 0;
        self.changes.get_mut(document)?.retain(|_, logged| {
            let is_later = logged.commit > through_commit;
            forgotten_bytes += if is_later { 0 } else { logged.change.size() };
            is_later
        });
        self.live_bytes -= forgotten_bytes;
        (forgotten_bytes > 0).then(|| Line {
            saved: Some(Arc::clone(document)),
            changes: self.changes_of(document),
            ..Line::default()
        })
    }

    /// Returns the names of the documents that have changes.
    pub(in crate::store) fn documents(&self) -> impl Iterator<Item = &Arc<str>> {
        self.changes.iter().filter(|(_, logged)| !logged.is_empty()).map(|(name, _)| name)
    }

    /// Returns a document's changes, oldest first.
    pub(in crate::store) fn changes_of(&self, document: &str) -> Vec<Change> {
        let mut logged =
            Vec::from_iter(self.changes.get(document).into_iter().flat_map(IndexMap::values));
        logged.sort_by_key(|logged| logged.number);
        logged.into_iter().map(|logged| logged.change.clone()).collect()
    }

    /// Encodes the shortest log that has these contents, without the header.
    pub(super) fn encode(&self, now: Timestamp) -> serde_json::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for ledger in self.ledger.records(now) {
            Line { ledger, ..Line::default() }.encode(&mut bytes)?;
        }
        for document in self.documents() {
            Line { changes: self.changes_of(document), ..Line::default() }.encode(&mut bytes)?;
        }
        Ok(bytes)
    }
}
