use serde::de::DeserializeOwned;

/// Reads JSON as editors save it. An error has its line and column.
pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> anyhow::Result<T> {
    Ok(serde_json::from_str(&apphooks_core::text::decode(bytes)?)?)
}
