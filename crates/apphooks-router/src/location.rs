use std::{
    fmt::{self, Write as _},
    str::FromStr,
};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::{
    LinkError,
    link::{excerpt, tidy},
};

/// The longest link that is read, in bytes.
pub const MAX_LINK_BYTES: usize = 64 * 1024;
/// The most path segments in a link.
pub const MAX_SEGMENTS: usize = 256;
/// The most query pairs in a link.
pub const MAX_QUERY_PAIRS: usize = 1024;

/// All but RFC 3986's unreserved characters, so that a link survives shells, chats and markup.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A place in the app, such as `/note/7?line=3#title`: a link without its scheme and host.
///
/// Its parts are held decoded, so two spellings of one place are equal. It displays escaped.
///
/// ```
/// use apphooks_router::Location;
///
/// let location: Location = "/tag/café/?q=one+two".parse()?;
/// assert_eq!(location.query_value("q"), Some("one two"));
/// assert_eq!(location.to_string(), "/tag/caf%C3%A9?q=one%20two");
/// # Ok::<(), apphooks_router::LinkError>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Location {
    /// Segments, then keys and values, then the fragment, each followed by a `/`. That makes a run
    /// of segments one slice, and a whole link two allocations.
    text: String,
    /// Where each part of `text` ends.
    ends: Vec<usize>,
    segments: usize,
    pairs: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Plus {
    Literal,
    Space,
}

impl Location {
    /// The decoded segments of the path. The root has none.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.segments).map(|index| self.part(index))
    }

    /// The decoded query pairs, in order, with repeated keys.
    pub fn query_pairs(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        (0..self.pairs).map(|pair| {
            let key = self.segments + 2 * pair;
            (self.part(key), self.part(key + 1))
        })
    }

    /// The first value of `key` in the query.
    pub fn query_value(&self, key: &str) -> Option<&str> {
        self.query_pairs().find_map(|(name, value)| (name == key).then_some(value))
    }

    /// The decoded text after `#`.
    pub fn fragment(&self) -> Option<&str> {
        let index = self.segments + 2 * self.pairs;
        (index < self.ends.len()).then(|| self.part(index))
    }

    pub(crate) fn segment(&self, index: usize) -> Option<&str> {
        (index < self.segments).then(|| self.part(index))
    }

    /// The segments from `index` on, joined by slashes.
    pub(crate) fn segments_from(&self, index: usize) -> Option<&str> {
        (index < self.segments).then(|| &self.text[self.start(index)..self.ends[self.segments - 1]])
    }

    /// Parses tidy text that begins with one slash. Two would begin a host.
    pub(crate) fn from_path(path: &str) -> Result<Self, LinkError> {
        match path.strip_prefix('/') {
            Some(relative) if !relative.starts_with('/') => Self::from_relative(relative),
            _ => Err(LinkError::NotALink(excerpt(path))),
        }
    }

    /// Parses what follows the root's slash. Each part is split off first, then decoded, once.
    pub(crate) fn from_relative(text: &str) -> Result<Self, LinkError> {
        let mut location = Self {
            text: String::with_capacity(text.len() + 2),
            ends: Vec::with_capacity(8),
            ..Self::default()
        };
        let (text, fragment) = split_at(text, b'#');
        let (path, query) = split_at(text, b'?');
        location.read_path(path)?;
        location.read_query(query)?;
        if !fragment.is_empty() {
            location.push_decoded(fragment, Plus::Literal)?;
        }
        Ok(location)
    }

    fn read_path(&mut self, mut path: &str) -> Result<(), LinkError> {
        let mut written = 0;
        while !path.is_empty() {
            written += 1;
            if written > MAX_SEGMENTS {
                return Err(LinkError::TooManySegments);
            }
            let segment;
            (segment, path) = split_at(path, b'/');
            self.push_decoded(segment, Plus::Literal)?;
            match self.part(self.ends.len() - 1) {
                "." => self.pop(),
                ".." => (0..2).for_each(|_| self.pop()),
                "" if self.ends.len() == 1 => self.pop(),
                _ => {}
            }
        }
        while self.ends.len().checked_sub(1).is_some_and(|last| self.part(last).is_empty()) {
            self.pop();
        }
        self.segments = self.ends.len();
        Ok(())
    }

    fn read_query(&mut self, mut query: &str) -> Result<(), LinkError> {
        while !query.is_empty() {
            let pair;
            (pair, query) = split_at(query, b'&');
            if pair.is_empty() {
                continue;
            }
            if self.pairs == MAX_QUERY_PAIRS {
                return Err(LinkError::TooManyQueryPairs);
            }
            let (key, value) = split_at(pair, b'=');
            self.push_decoded(key, Plus::Space)?;
            self.push_decoded(value, Plus::Space)?;
            self.pairs += 1;
        }
        Ok(())
    }

    fn push_decoded(&mut self, raw: &str, plus: Plus) -> Result<(), LinkError> {
        let is_special = |byte| byte == b'%' || (byte == b'+' && plus == Plus::Space);
        let mut rest = raw;
        while let Some(special) = rest.bytes().position(is_special) {
            self.text.push_str(&rest[..special]);
            rest = &rest[special..];
            let character;
            (character, rest) = match rest.strip_prefix('+') {
                Some(after) => (' ', after),
                None => unescape_character(rest, raw)?,
            };
            self.text.push(character);
        }
        self.push(rest);
        Ok(())
    }

    /// Ends the current part with `text`.
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
        self.text.push('/');
    }

    fn pop(&mut self) {
        self.ends.pop();
        self.text.truncate(self.start(self.ends.len()));
    }

    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before] + 1)
    }

    fn part(&self, index: usize) -> &str {
        &self.text[self.start(index)..self.ends[index]]
    }
}

/// The text before and after the first `separator`, which is ASCII.
fn split_at(text: &str, separator: u8) -> (&str, &str) {
    match text.bytes().position(|byte| byte == separator) {
        Some(index) => (&text[..index], &text[index + 1..]),
        None => (text, ""),
    }
}

/// Decodes the one to four escapes at the start of `text`, which is the tail of `part`.
fn unescape_character<'a>(mut text: &'a str, part: &str) -> Result<(char, &'a str), LinkError> {
    let mut bytes = [0; 4];
    for length in 1..=4 {
        let Some(digits) = text.strip_prefix('%') else { break };
        let digit = |index: usize| char::from(*digits.as_bytes().get(index)?).to_digit(16);
        let byte =
            digit(0).zip(digit(1)).and_then(|(high, low)| u8::try_from(high * 16 + low).ok());
        let byte = byte.ok_or_else(|| LinkError::BadEscape(text.chars().take(3).collect()))?;
        text = &digits[2..];
        if length == 1 && byte.is_ascii() {
            return Ok((char::from(byte), text));
        }
        bytes[length - 1] = byte;
        if let Some(character) =
            str::from_utf8(&bytes[..length]).ok().and_then(|s| s.chars().next())
        {
            return Ok((character, text));
        }
    }
    Err(LinkError::NotUtf8(excerpt(part)))
}

impl FromStr for Location {
    type Err = LinkError;

    fn from_str(path: &str) -> Result<Self, LinkError> {
        Self::from_path(&tidy(path)?)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escape = |text| utf8_percent_encode(text, ESCAPED);
        if self.segments == 0 {
            f.write_char('/')?;
        }
        for segment in self.segments() {
            write!(f, "/{}", escape(segment))?;
        }
        for (index, (key, value)) in self.query_pairs().enumerate() {
            write!(f, "{}{}={}", if index == 0 { '?' } else { '&' }, escape(key), escape(value))?;
        }
        self.fragment().map_or(Ok(()), |fragment| write!(f, "#{}", escape(fragment)))
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Location({self})")
    }
}

/// Compares with the location that the text parses to.
impl PartialEq<&str> for Location {
    fn eq(&self, other: &&str) -> bool {
        other.parse().is_ok_and(|other: Self| *self == other)
    }
}
