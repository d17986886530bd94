//! One line of a log: a checksum, a space, and a commit as JSON. A damaged line is ignored whole.

use std::sync::Arc;

use apphooks_core::{ledger::Record, packaging::short_key};
use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::store::Json;

/// The format of the log, which its first line names.
pub(super) const VERSION: u64 = 1;
const CHECKSUM_LENGTH: usize = 15;

/// The records and changes of one commit.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Line {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) version: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) ledger: Vec<Record>,
    /// Names a document whose file now has all of the document's earlier changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) saved: Option<Arc<str>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) changes: Vec<Change>,
}

/// The new value of one key of a document.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Change {
    pub(in crate::store) document: Arc<str>,
    pub(crate) key: String,
    /// `None` if the key was removed.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "some")]
    pub(crate) value: Option<Json>,
    /// For a file that users edit: the fingerprints of the values that the app has left in the file
    /// for this key. Any other value in the file is a user's edit.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub(in crate::store) replaces: Box<[String]>,
    /// For a file that several copies of the app write: the times that decide which change wins.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::store) times: Option<Box<Times>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(in crate::store) struct Times {
    pub(in crate::store) changed_at: Timestamp,
    /// The time that the file had for the key when this change was logged.
    pub(in crate::store) in_file: Option<Timestamp>,
}

/// Reads `null` as a value, and not as a missing value.
fn some<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Json>, D::Error> {
    Box::<RawValue>::deserialize(deserializer).map(|value| Some(Arc::new(value)))
}

impl Change {
    /// Whether somebody else has given the key the value that is in the file.
    pub(in crate::store) fn is_overtaken_by(&self, in_file: Option<&Json>) -> bool {
        !self.replaces.is_empty() && !self.replaces.contains(&fingerprint(in_file.map(|it| &***it)))
    }

    /// Returns roughly how many bytes the change takes up in the log.
    pub(in crate::store) fn size(&self) -> usize {
        self.key.len() + self.value.as_ref().map_or(0, |value| value.get().len()) + 100
    }
}

/// Returns a hash of a value that ignores whitespace, because an editor may indent the value anew.
pub(in crate::store) fn fingerprint(value: Option<&RawValue>) -> String {
    let (mut is_in_string, mut is_escaped) = (false, false);
    let is_significant = |byte: &u8| {
        is_in_string ^= *byte == b'"' && !is_escaped;
        is_escaped = *byte == b'\\' && !is_escaped;
        is_in_string || !byte.is_ascii_whitespace()
    };
    short_key(&Vec::from_iter(value.map_or("", RawValue::get).bytes().filter(is_significant)))
}

impl Line {
    pub(super) fn header() -> Self {
        Self { version: Some(VERSION), ..Self::default() }
    }

    pub(super) fn encode(&self, bytes: &mut Vec<u8>) -> serde_json::Result<()> {
        let start = bytes.len();
        bytes.reserve(self.changes.iter().map(Change::size).sum());
        bytes.extend([b' '; CHECKSUM_LENGTH + 1]);
        serde_json::to_writer(&mut *bytes, self)?;
        let (checksum, json) = bytes[start..].split_at_mut(CHECKSUM_LENGTH + 1);
        // A raw value can have line breaks, but only between its tokens.
        for byte in &mut *json {
            *byte = if matches!(byte, b'\n' | b'\r') { b' ' } else { *byte };
        }
        checksum[..CHECKSUM_LENGTH].copy_from_slice(short_key(json).as_bytes());
        bytes.push(b'\n');
        Ok(())
    }

    /// Reads a line without its line break.
    pub(super) fn decode(line: &[u8]) -> Option<Self> {
        let (checksum, json) = split(line)?;
        (checksum == short_key(json).as_bytes()).then(|| serde_json::from_slice(json).ok())?
    }

    /// Returns whether the line that begins with `start` has no records of deliveries.
    pub(super) fn has_only_changes(start: &[u8]) -> bool {
        let starts =
            |json: &[u8]| json.starts_with(b"{\"changes\"") || json.starts_with(b"{\"saved\"");
        split(start).is_some_and(|(_, json)| starts(json))
    }
}

fn split(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (checksum, rest) = line.split_at_checked(CHECKSUM_LENGTH)?;
    Some((checksum, rest.strip_prefix(b" ")?))
}
