//! Decodes a file's bytes to strict JSON, whichever editor has saved the file.

use apphooks_core::text;
use serde::Deserialize;

pub(super) enum Flaw {
    Newer(u64),
    Corrupt(String),
}

/// A file's text as strict JSON.
pub(super) struct Strict {
    pub(super) json: String,
    pub(super) had_comments: bool,
}

#[derive(Deserialize)]
struct Header {
    version: u64,
}

/// Decodes a file and checks its version. Comments and trailing commas become spaces.
pub(super) fn to_strict_json(bytes: &[u8], newest_version: u64) -> Result<Strict, Flaw> {
    let mut strict = Strict { json: text::decode(bytes).map_err(corrupt)?, had_comments: false };
    let mut header = serde_json::from_str::<Header>(&strict.json);
    if header.is_err()
        && let Some(cleaned) = without_comments(&strict.json)
    {
        header = serde_json::from_str(&cleaned.json);
        strict = cleaned;
    }
    match header.map_err(corrupt)?.version {
        version if version > newest_version => Err(Flaw::Newer(version)),
        _ => Ok(strict),
    }
}

pub(super) fn corrupt(error: impl std::error::Error) -> Flaw {
    Flaw::Corrupt(error.to_string())
}

fn without_comments(text: &str) -> Option<Strict> {
    let (mut bytes, mut had_comments) = (text.as_bytes().to_vec(), false);
    json_strip_comments::strip_slice(&mut bytes).ok()?;
    for (byte, written) in bytes.iter_mut().zip(text.bytes()).filter(|(byte, it)| **byte != *it) {
        had_comments |= written != b',';
        // Keep the line breaks, so that an error names the line that the user sees.
        if written == b'\n' {
            *byte = written;
        }
    }
    Some(Strict { json: String::from_utf8(bytes).ok()?, had_comments })
}
