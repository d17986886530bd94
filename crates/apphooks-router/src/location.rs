use std::{
    fmt::{self, Write as _},
    str::FromStr,
};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    LinkError,
    origins::{excerpt, tidy},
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

/// Each is one bit in [`STOPS`].
#[derive(Clone, Copy)]
enum Part {
    Segment = 1,
    Key = 2,
    Value = 4,
    Fragment = 8,
}

/// For each byte, the parts in which it does not stand for itself.
const STOPS: [u8; 256] = {
    let in_query = Part::Key as u8 | Part::Value as u8;
    let mut stops = [0; 256];
    stops[b'/' as usize] = Part::Segment as u8;
    stops[b'?' as usize] = Part::Segment as u8;
    stops[b'=' as usize] = Part::Key as u8;
    stops[b'&' as usize] = in_query;
    stops[b'+' as usize] = in_query;
    stops[b'#' as usize] = Part::Segment as u8 | in_query;
    stops[b'%' as usize] = Part::Segment as u8 | in_query | Part::Fragment as u8;
    stops
};

impl Part {
    fn stops_at(self, byte: u8) -> bool {
        STOPS[usize::from(byte)] & self as u8 != 0
    }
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

    /// The bytes of its decoded parts.
    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    /// Adds a pair to the query.
    #[must_use]
    pub fn with_query(&self, key: &str, value: &str) -> Self {
        Self::from_parts(self.segments(), self.query_pairs().chain([(key, value)]), self.fragment())
    }

    /// Replaces the fragment. An empty one is none.
    #[must_use]
    pub fn with_fragment(&self, fragment: &str) -> Self {
        Self::from_parts(self.segments(), self.query_pairs(), Some(fragment))
    }

    /// The path alone, cut to `segments` at most.
    pub(crate) fn truncated(&self, segments: usize) -> Self {
        Self::from_parts(self.segments().take(segments), [], None)
    }

    pub(crate) fn from_parts<'a>(
        segments: impl IntoIterator<Item = &'a str>,
        query: impl IntoIterator<Item = (&'a str, &'a str)>,
        fragment: Option<&str>,
    ) -> Self {
        let mut location = Self::default();
        for segment in segments {
            location.push(segment);
            location.segments += 1;
        }
        for (key, value) in query {
            location.push(key);
            location.push(value);
            location.pairs += 1;
        }
        if let Some(fragment) = fragment.filter(|fragment| !fragment.is_empty()) {
            location.push(fragment);
        }
        location
    }

    #[inline]
    pub(crate) fn segment(&self, index: usize) -> Option<&str> {
        (index < self.segments).then(|| self.part(index))
    }

    /// The segments from `index` on, joined by slashes.
    #[inline]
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

    /// Parses what follows the root's slash, in one pass. Delimiters count only as they are
    /// written, so an escape is decoded once and never splits a part.
    pub(crate) fn from_relative(text: &str) -> Result<Self, LinkError> {
        let mut location = Self {
            text: String::with_capacity(text.len() + 2),
            ends: Vec::with_capacity(8),
            ..Self::default()
        };
        let mut rest = text;
        let mut delimiter = location.read_path(&mut rest)?;
        if delimiter == Some(b'?') {
            delimiter = location.read_query(&mut rest)?;
        }
        if delimiter.is_some() && !rest.is_empty() {
            location.read_part(&mut rest, Part::Fragment)?;
        }
        Ok(location)
    }

    fn read_path(&mut self, rest: &mut &str) -> Result<Option<u8>, LinkError> {
        let mut written = 0;
        let delimiter = loop {
            let delimiter = self.read_part(rest, Part::Segment)?;
            let segment = self.part(self.ends.len() - 1);
            written += usize::from(delimiter == Some(b'/') || !segment.is_empty());
            match segment {
                _ if written > MAX_SEGMENTS => return Err(LinkError::TooManySegments),
                "." => self.pop(),
                ".." => (0..2).for_each(|_| self.pop()),
                "" if self.ends.len() == 1 => self.pop(),
                _ => {}
            }
            if delimiter != Some(b'/') {
                break delimiter;
            }
        };
        while self.ends.len().checked_sub(1).is_some_and(|last| self.part(last).is_empty()) {
            self.pop();
        }
        self.segments = self.ends.len();
        Ok(delimiter)
    }

    fn read_query(&mut self, rest: &mut &str) -> Result<Option<u8>, LinkError> {
        loop {
            *rest = rest.trim_start_matches('&');
            if rest.is_empty() || rest.starts_with('#') {
                return self.read_part(rest, Part::Value).inspect(|_| self.pop());
            }
            if self.pairs == MAX_QUERY_PAIRS {
                return Err(LinkError::TooManyQueryPairs);
            }
            self.pairs += 1;
            let mut delimiter = self.read_part(rest, Part::Key)?;
            if delimiter == Some(b'=') {
                delimiter = self.read_part(rest, Part::Value)?;
            } else {
                self.push("");
            }
            if delimiter != Some(b'&') {
                return Ok(delimiter);
            }
        }
    }

    /// Decodes one part, and moves `rest` past the delimiter that ends it.
    fn read_part(&mut self, rest: &mut &str, part: Part) -> Result<Option<u8>, LinkError> {
        let whole = *rest;
        loop {
            let Some(index) = rest.bytes().position(|byte| part.stops_at(byte)) else {
                self.push(std::mem::take(rest));
                return Ok(None);
            };
            let (plain, special) = rest.split_at(index);
            let character;
            (character, *rest) = match special.as_bytes()[0] {
                b'%' => unescape_character(special, whole)?,
                b'+' => (' ', &special[1..]),
                delimiter => {
                    self.push(plain);
                    *rest = &special[1..];
                    return Ok(Some(delimiter));
                }
            };
            self.text.push_str(plain);
            self.text.push(character);
        }
    }

    /// Ends the current part with `text`.
    #[inline]
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
        self.text.push('/');
    }

    fn pop(&mut self) {
        self.ends.pop();
        self.text.truncate(self.start(self.ends.len()));
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before] + 1)
    }

    #[inline]
    fn part(&self, index: usize) -> &str {
        &self.text[self.start(index)..self.ends[index]]
    }
}

/// Decodes the one to four escapes at the start of `text`, which is the tail of `part`
/// and of all that follows it.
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
    Err(LinkError::NotUtf8(excerpt(&part[..part.len() - text.len()])))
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

impl Serialize for Location {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Location {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Not `parse`: escaping can take a link that was within the limit past it.
        Self::from_path(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
