//! A document is made of parts, each with a key. The log and the merge work on those.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::merge::encode;
use crate::store::Change;

/// Kept as text, so that a value which this run never reads is saved exactly as it was.
///
/// The box is what serde makes. Moving its text into the `Arc` would copy it.
pub(crate) type Json = Arc<Box<RawValue>>;
pub(crate) type Values = BTreeMap<String, Json>;

/// Whoever has a document's content in memory.
pub(crate) trait Source: Send + Sync {
    /// One part as it is now, or `None` if it has gone.
    fn part(&self, key: &str) -> Option<Json>;

    /// For a document that is not merged: the whole. It leaves the slow work to the snapshot.
    fn snapshot(&self) -> Option<Snapshot> {
        None
    }

    /// For a document that is merged: takes a part that somebody else has changed in the file.
    fn merge(&self, _key: &str, _value: Option<Json>) {}
}

/// A document's content at one moment, ready to be serialized on any thread.
pub(crate) struct Snapshot(pub(super) Box<dyn FnOnce() -> serde_json::Result<Vec<u8>> + Send>);

impl Snapshot {
    pub(crate) fn of(version: u64, content: impl Serialize + Send + 'static) -> Self {
        Self(Box::new(move || encode(version, &content, &Values::new())))
    }
}

/// The JSON of a part, for a type that always has one.
pub(crate) fn to_part(value: &impl Serialize) -> Option<Json> {
    let raw = serde_json::value::to_raw_value(value);
    raw.inspect_err(|error| tracing::error!("cannot log a change: {error}")).ok().map(Arc::new)
}

/// The value of a change that an earlier run has logged, or `None` for a removal.
pub(crate) fn from_part<T: DeserializeOwned>(change: &Change) -> Option<T> {
    let read = serde_json::from_str(change.value.as_ref()?.get());
    read.inspect_err(|error| tracing::error!(change.key, "cannot read a change: {error}")).ok()
}

pub(crate) fn set_or_remove(values: &mut Values, key: String, value: Option<Json>) {
    match value {
        Some(value) => values.insert(key, value),
        None => values.remove(&key),
    };
}

/// What values take up in a file.
pub(in crate::store) fn total_size(values: &Values) -> usize {
    values.iter().map(|(key, value)| size(key, value)).sum()
}

/// With the key's escapes, and the quotes and the indentation around it.
pub(in crate::store) fn size(key: &str, value: &RawValue) -> usize {
    let escaped = |byte: u8| match byte {
        b'"' | b'\\' => 2,
        ..b' ' => 6,
        _ => 1,
    };
    key.bytes().map(escaped).sum::<usize>() + value.get().len() + 16
}
