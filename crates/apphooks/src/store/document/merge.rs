//! Merges by key what the app has changed with what others have changed in the file.
//!
//! The others are users with an editor, and other copies of the app. Each copy records in the file
//! when it changed each key, so that the last write wins whichever copy saves last. An edit by hand
//! has no such time, and wins over every change that the app made before it saw the edit.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use jiff::{SignedDuration, Timestamp};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{Json, Values, set_or_remove};
use crate::store::log::{Change, Times, fingerprint};

/// The field of the file in which copies record when they changed each key.
const TIMES: &str = "changed_at";
/// How long the time of a change stays in the file. By then every running copy has seen it.
const TIME_TO_KEEP: SignedDuration = SignedDuration::from_hours(24);

/// How a file divides into parts.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// Removes the fields that this layout knows from the file's fields, and returns their parts.
    pub(crate) split: fn(&mut Values) -> serde_json::Result<Values>,
    /// Encodes a file from its parts, and from the fields that this layout does not know.
    pub(crate) join: fn(&Values, &Values) -> serde_json::Result<Vec<u8>>,
}

/// Removes one field from a file's fields and parses it, for [`Layout::split`].
pub(crate) fn take_field<T: DeserializeOwned + Default>(
    fields: &mut Values,
    name: &str,
) -> serde_json::Result<T> {
    let Some(field) = fields.remove(name) else { return Ok(T::default()) };
    serde_json::from_str(field.get())
        .map_err(|error| serde::de::Error::custom(format_args!("in `{name}`: {error}")))
}

/// Encodes the text of a file, for [`Layout::join`].
pub(crate) fn encode(
    version: u64,
    content: &impl Serialize,
    others: &Values,
) -> serde_json::Result<Vec<u8>> {
    #[derive(Serialize)]
    struct Whole<'a, T> {
        version: u64,
        #[serde(flatten)]
        content: &'a T,
        #[serde(flatten)]
        others: &'a Values,
    }
    let mut bytes = serde_json::to_vec_pretty(&Whole { version, content, others })?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// The parsed content of a file.
#[derive(Clone, Default)]
pub(super) struct FileContent {
    pub(super) parts: Values,
    times: BTreeMap<String, Timestamp>,
    /// The fields that the layout does not know, which are saved unchanged.
    pub(super) others: Values,
}

impl FileContent {
    pub(super) fn parse(json: &str, layout: Layout) -> serde_json::Result<Self> {
        let mut others: Values = serde_json::from_str(json)?;
        others.remove("version");
        let parts = (layout.split)(&mut others)?;
        // If a field with this name does not hold times, somebody else wrote it, so keep it.
        let times = others.get(TIMES).and_then(|times| serde_json::from_str(times.get()).ok());
        others.retain(|name, _| name != TIMES || times.is_none());
        Ok(Self { parts, times: times.unwrap_or_default(), others })
    }

    /// Encodes the file. The times are left out if they would take the file over `limit`.
    pub(super) fn encode(&mut self, layout: Layout, limit: usize) -> serde_json::Result<Vec<u8>> {
        if !self.times.is_empty() {
            let mut others = self.others.clone();
            others.insert(TIMES.into(), Arc::new(serde_json::value::to_raw_value(&self.times)?));
            let bytes = (layout.join)(&self.parts, &others)?;
            if bytes.len() <= limit {
                return Ok(bytes);
            }
            self.times.clear();
        }
        (layout.join)(&self.parts, &self.others)
    }
}

/// The app's changes at one moment, each with its time.
pub(super) type Changes = HashMap<String, (Option<Json>, Timestamp)>;

#[derive(Default)]
pub(super) struct Merge {
    /// The file's content, as the app last read or wrote it.
    pub(super) in_file: Arc<FileContent>,
    /// The keys whose change is not in the file yet, each with the time of that change.
    pub(super) unsaved: HashMap<String, Timestamp>,
    /// The changes that a checkpoint is writing to the file, by commit.
    pub(super) being_saved: Vec<(u64, Arc<Changes>)>,
}

/// A change by somebody else that the app must apply.
pub(super) struct Edit {
    pub(super) key: String,
    pub(super) value: Option<Json>,
    /// The edit overrides an unsaved change that the app made to the same key.
    pub(super) overrides: bool,
}

impl Merge {
    /// Returns the values that the app has left in the file for a key, or is writing now.
    pub(super) fn values_in_file(&self, key: &str) -> Vec<Option<Json>> {
        let coming = self.being_saved.iter().filter_map(|(_, changes)| changes.get(key));
        let there = self.in_file.parts.get(key).cloned();
        [there].into_iter().chain(coming.map(|(value, _)| value.clone())).collect()
    }

    pub(super) fn times_of(&self, key: &str) -> Option<Box<Times>> {
        let (changed_at, in_file) = (*self.unsaved.get(key)?, self.in_file.times.get(key).copied());
        Some(Box::new(Times { changed_at, in_file }))
    }

    /// Accepts a change from the log of an earlier run. Returns false if the file has a later
    /// change.
    pub(super) fn recover(&mut self, change: &Change, now: Timestamp) -> bool {
        let is_later = match (change.times.as_deref(), self.in_file.times.get(&change.key)) {
            (Some(ours), Some(theirs)) if ours.in_file != Some(*theirs) => {
                ours.changed_at > *theirs
            }
            _ => !change.is_overtaken_by(self.in_file.parts.get(&change.key)),
        };
        if is_later {
            self.touch(&change.key, change.times.as_ref().map_or(now, |times| times.changed_at));
        }
        is_later
    }

    /// Accepts a new content of the file with its [edited keys](edited_keys). Returns the edits
    /// that the app must apply.
    pub(super) fn handle_file(&mut self, new: FileContent, edited: Vec<String>) -> Vec<Edit> {
        let mut edits = Vec::new();
        for key in edited {
            let by_copy = new.times.get(&key).filter(|at| self.in_file.times.get(&key) != Some(at));
            if by_copy.zip(self.unsaved.get(&key)).is_none_or(|(theirs, ours)| theirs >= ours) {
                let (value, overrides) =
                    (new.parts.get(&key).cloned(), self.unsaved.remove(&key).is_some());
                edits.push(Edit { key, value, overrides });
            }
        }
        self.in_file = Arc::new(new);
        edits
    }

    /// Returns the file's content with `changes` applied, except for changes that an edit overrode.
    pub(super) fn with(&self, changes: &Changes, is_shared: bool, now: Timestamp) -> FileContent {
        let mut content = FileContent::clone(&self.in_file);
        content.times.retain(|_, at| now.duration_since(*at) < TIME_TO_KEEP);
        for (key, (value, at)) in changes.iter().filter(|(key, _)| self.unsaved.contains_key(*key))
        {
            set_or_remove(&mut content.parts, key.clone(), value.clone());
            if is_shared {
                content.times.insert(key.clone(), *at);
            }
        }
        content
    }

    pub(super) fn handle_saved(&mut self, content: FileContent, changes: &Changes) {
        self.unsaved.retain(|key, at| changes.get(key).is_none_or(|(_, saved)| saved != at));
        self.in_file = Arc::new(content);
    }

    /// Records a change, with a time after the key's previous change even if the clock is coarse.
    pub(super) fn touch(&mut self, key: &str, now: Timestamp) {
        let last = self.unsaved.get(key).or_else(|| self.in_file.times.get(key));
        let after_last = last.and_then(|at| at.checked_add(SignedDuration::from_nanos(1)).ok());
        self.unsaved.insert(key.into(), after_last.map_or(now, |at| at.max(now)));
    }
}

/// Returns the keys that were written between `old` and `new`. Changed indentation is no edit.
pub(super) fn edited_keys(old: &FileContent, new: &FileContent) -> Vec<String> {
    let is_edited = |key: &&String| {
        let [before, after] = [old, new].map(|content| content.parts.get(*key).map(|it| &***it));
        let differs = before.map(RawValue::get) != after.map(RawValue::get)
            && fingerprint(before) != fingerprint(after);
        differs || new.times.get(*key).is_some_and(|at| old.times.get(*key) != Some(at))
    };
    let keys = old.parts.keys().chain(new.parts.keys()).chain(new.times.keys());
    BTreeSet::from_iter(keys).into_iter().filter(is_edited).cloned().collect()
}
