use std::{fmt, str::FromStr};

/// Schemes that browsers and the system keep for themselves.
const RESERVED: [&str; 10] =
    ["about", "blob", "data", "file", "ftp", "http", "https", "javascript", "ws", "wss"];

const MAX_LENGTH: usize = 64;

/// A valid custom URL scheme in lower case, such as `notes` in `notes://note/1`.
///
/// Create a scheme by parsing text. [`RouterBuilder::scheme`](crate::RouterBuilder::scheme) takes
/// text, and checks it in the same way.
///
/// ```
/// use apphooks_router::Scheme;
///
/// assert_eq!("Notes".parse::<Scheme>()?.as_str(), "notes");
/// assert!("notes://".parse::<Scheme>().is_err());
/// assert!("https".parse::<Scheme>().is_err()); // reserved for browsers
/// # Ok::<(), apphooks_router::SchemeError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme(Box<str>);

impl Scheme {
    /// Returns the scheme, without a colon.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Removes the white space and invisible marks that copying puts around a link.
    #[doc(hidden)]
    pub fn trim(link: &str) -> &str {
        if let [first, .., last] = link.as_bytes()
            && first.is_ascii_graphic()
            && last.is_ascii_graphic()
        {
            return link;
        }
        link.trim_matches(|edge: char| {
            edge.is_whitespace()
                || matches!(edge, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        })
    }

    /// Splits a link into its scheme and the text after the colon. Returns `None` if the link has
    /// no scheme.
    #[doc(hidden)]
    pub fn split(link: &str) -> Option<(&str, &str)> {
        let end = link.bytes().position(|byte| !is_scheme_character(char::from(byte)))?;
        let rest = link[end..].strip_prefix(':')?;
        link.starts_with(|first: char| first.is_ascii_alphabetic()).then_some((&link[..end], rest))
    }
}

fn is_scheme_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '+' | '-' | '.')
}

impl FromStr for Scheme {
    type Err = SchemeError;

    /// Parses a scheme, and converts it to lower case.
    ///
    /// # Errors
    /// Fails unless the text has 2 to 64 characters, begins with an ASCII letter, and contains only
    /// ASCII letters, digits, `+`, `-` and `.`. It also fails for a scheme that browsers and the
    /// system reserve, such as `https` or `file`.
    fn from_str(text: &str) -> Result<Self, SchemeError> {
        let scheme = text.to_ascii_lowercase();
        let rule = if !scheme.starts_with(|first: char| first.is_ascii_alphabetic()) {
            "it must begin with an ASCII letter"
        } else if scheme.contains(':') {
            "it must be the name alone, without `:` or `://`"
        } else if !scheme.chars().all(is_scheme_character) {
            "it may only contain ASCII letters, digits, `+`, `-` and `.`"
        } else if scheme.len() == 1 {
            "it needs two characters or more, since one letter is a drive on Windows"
        } else if scheme.len() > MAX_LENGTH {
            "it may be at most 64 characters long"
        } else if RESERVED.contains(&scheme.as_str()) {
            "it is reserved for browsers and the system; choose a name of the app's own"
        } else {
            return Ok(Self(scheme.into()));
        };
        Err(SchemeError { scheme: text.to_owned(), rule })
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The error for text that is not a valid [`Scheme`]. Its message names the broken rule.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{scheme}` is not a valid scheme: {rule}")]
pub struct SchemeError {
    scheme: String,
    rule: &'static str,
}

apphooks_hook::debug_as_display!(SchemeError);
