use std::{fmt, str::FromStr};

/// Schemes that browsers and the system keep for themselves.
const RESERVED: [&str; 10] =
    ["about", "blob", "data", "file", "ftp", "http", "https", "javascript", "ws", "wss"];

const MAX_LENGTH: usize = 64;

/// A custom URL scheme, such as the `notes` of `notes://note/1`, in lower case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme(Box<str>);

impl Scheme {
    /// The scheme, without a colon.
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

    /// Splits a link at the colon after its scheme, if it begins with one.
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

/// Text that is no usable [`Scheme`].
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{scheme}` is not a valid scheme: {rule}")]
pub struct SchemeError {
    scheme: String,
    rule: &'static str,
}

apphooks_hook::debug_as_display!(SchemeError);
