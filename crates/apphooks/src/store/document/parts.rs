//! A document is made of parts, each with a key. Logging and merging work on single parts.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::merge::encode;
use crate::store::Change;

/// A value as JSON text, so that a value which this run never reads is saved exactly as it was.
///
/// serde returns a box. Moving the text from that box into the `Arc` would copy the text.
pub(crate) type Json = Arc<Box<RawValue>>;
pub(crate) type Values = BTreeMap<String, Json>;

/// The owner of a document's content in memory, which the document asks for what to save.
pub(crate) trait Source: Send + Sync {
    /// Returns the current value of one part, or `None` if the part has been removed.
    fn part(&self, key: &str) -> Option<Json>;

    /// Returns the whole content, for a document that is not merged. Serializing happens later.
    fn snapshot(&self) -> Option<Snapshot> {
        None
    }

    /// Applies a part that somebody else has changed in the file, for a document that is merged.
    fn merge(&self, _key: &str, _value: Option<Json>) {}
}

/// A document's content at one moment, ready to be serialized on any thread.
pub(crate) struct Snapshot(pub(super) Box<dyn FnOnce() -> serde_json::Result<Vec<u8>> + Send>);

impl Snapshot {
    pub(crate) fn of(version: u64, content: impl Serialize + Send + 'static) -> Self {
        Self(Box::new(move || encode(version, &content, &Values::new())))
    }
}

/// Serializes a part. Use it for types that always serialize, because a failure is only logged.
pub(crate) fn to_part(value: &impl Serialize) -> Option<Json> {
    let raw = serde_json::value::to_raw_value(value);
    raw.inspect_err(|error| tracing::error!("cannot log a change: {error}")).ok().map(Arc::new)
}

/// Parses the value of a change that an earlier run logged. Returns `None` for a removal, or if the
/// value does not parse.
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

/// Returns how many bytes the values take up in a file.
pub(in crate::store) fn total_size(values: &Values) -> usize {
    values.iter().map(|(key, value)| size(key, value)).sum()
}

/// Returns how many bytes one entry takes up in a file, including escapes, quotes and indentation.
pub(in crate::store) fn size(key: &str, value: &RawValue) -> usize {
    let escaped = |byte: u8| match byte {
        b'"' | b'\\' => 2,
        ..b' ' => 6,
        _ => 1,
    };
    key.bytes().map(escaped).sum::<usize>() + value.get().len() + 16
}
