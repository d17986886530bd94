use std::{fmt, str::FromStr};

use crate::ManifestError;

/// Windows cannot schedule notifications for much longer ids.
const MAX_LENGTH: usize = 128;

/// An app's reverse-DNS name, such as `org.example.Notes`, valid on every platform.
///
/// An app passes its id to `App::builder`, and reads it back from
/// [`Manifest::id`](crate::Manifest::id). Parsing a string fails with a [`ManifestError`] unless
/// the string follows these rules:
///
/// - It has two or more parts joined by dots, and at most 128 characters.
/// - Each part has one or more ASCII letters, digits, `_` or `-`, and does not begin with a digit.
/// - The first part does not begin with `-`.
///
/// # Examples
///
/// ```
/// use apphooks::AppId;
///
/// let id: AppId = "org.example.Notes".parse()?;
/// assert_eq!(id.as_str(), "org.example.Notes");
///
/// assert!("Notes".parse::<AppId>().is_err());
/// assert!("org.example.2048".parse::<AppId>().is_err());
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("CFBundleIdentifier", "bundleIdentifier"))]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AppId(Box<str>);

impl AppId {
    /// The id as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for AppId {
    type Err = ManifestError;

    fn from_str(id: &str) -> Result<Self, ManifestError> {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.');
        let rule = if !id.contains('.') {
            "it needs two or more parts joined by dots, as in `org.example.Notes`"
        } else if !id.chars().all(is_allowed) {
            "it may only contain ASCII letters, digits, `_`, `-` and dots"
        } else if id.split('.').any(str::is_empty) {
            "no part between dots may be empty"
        } else if id.split('.').any(|part| part.starts_with(|c: char| c.is_ascii_digit())) {
            "no part may begin with a digit; put `_` before it"
        } else if id.starts_with('-') {
            "it may not begin with `-`"
        } else if id.len() > MAX_LENGTH {
            "it may be at most 128 characters long"
        } else {
            return Ok(Self(id.into()));
        };
        Err(ManifestError::new("app id", id, rule))
    }
}

impl fmt::Display for AppId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
