//! The ledger's entries, with the indexes and totals that must stay in step with them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{
    EntryKey, Waiting,
    entry::{Entry, Kind, Name},
};

#[derive(Debug, Default)]
pub(super) struct Table {
    entries: BTreeMap<EntryKey, Entry>,
    by_waiting: BTreeSet<(Waiting, EntryKey)>,
    by_name: HashMap<Name, EntryKey>,
    counts: [usize; 4],
    /// The number of activations that wait only for a subscriber.
    pub(super) unread_activations: usize,
    /// The total size of the activations, in bytes.
    pub(super) bytes: usize,
    last_key: u64,
}

impl Table {
    pub(super) fn insert(&mut self, entry: Entry) -> EntryKey {
        self.last_key += 1;
        let key = EntryKey(self.last_key);
        self.by_waiting.insert((entry.waiting, key));
        self.by_name.insert(entry.name(), key);
        self.counts[entry.kind as usize] += 1;
        self.bytes += entry.size;
        self.entries.insert(key, entry);
        key
    }

    pub(super) fn remove(&mut self, key: EntryKey) -> Option<Entry> {
        let entry = self.entries.remove(&key)?;
        self.by_waiting.remove(&(entry.waiting, key));
        let name = entry.name();
        if self.find(&name) == Some(key) {
            self.by_name.remove(&name);
        }
        self.counts[entry.kind as usize] -= 1;
        self.unread_activations -= usize::from(is_unread_activation(&entry));
        self.bytes -= entry.size;
        Some(entry)
    }

    pub(super) fn set_waiting(&mut self, key: EntryKey, waiting: Waiting) {
        let Some(entry) = self.entries.get_mut(&key) else { return };
        self.by_waiting.remove(&(entry.waiting, key));
        self.unread_activations -= usize::from(is_unread_activation(entry));
        entry.waiting = waiting;
        self.by_waiting.insert((waiting, key));
        self.unread_activations += usize::from(is_unread_activation(entry));
    }

    /// Moves all entries in the state `from` to the state `to`.
    pub(super) fn move_all(&mut self, from: Waiting, to: Waiting) {
        while let Some(key) = self.oldest(from) {
            self.set_waiting(key, to);
        }
    }

    pub(super) fn oldest(&self, waiting: Waiting) -> Option<EntryKey> {
        let all = (waiting, EntryKey(0))..=(waiting, EntryKey(u64::MAX));
        self.by_waiting.range(all).next().map(|(_, key)| *key)
    }

    pub(super) fn find(&self, name: &Name) -> Option<EntryKey> {
        self.by_name.get(name).copied()
    }

    pub(super) fn count(&self, kind: Kind) -> usize {
        self.counts[kind as usize]
    }

    pub(super) fn get(&self, key: EntryKey) -> Option<&Entry> {
        self.entries.get(&key)
    }

    /// Returns an entry to change. Change its `waiting` only with
    /// [`set_waiting`](Self::set_waiting), which updates the indexes.
    pub(super) fn get_mut(&mut self, key: EntryKey) -> Option<&mut Entry> {
        self.entries.get_mut(&key)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }
}

fn is_unread_activation(entry: &Entry) -> bool {
    entry.kind == Kind::Activation && entry.waiting == Waiting::Subscriber
}
