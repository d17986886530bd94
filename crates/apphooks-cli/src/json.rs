use serde::de::DeserializeOwned;

/// Parses JSON in the encodings that editors save, such as UTF-16. An error names its line and
/// column.
pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> anyhow::Result<T> {
    Ok(serde_json::from_str(&apphooks_core::text::decode(bytes)?)?)
}
