mod parse;

use std::{
    borrow::Cow,
    fmt::{self, Write as _},
    str::FromStr,
};

pub(crate) use parse::Plus;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode, utf8_percent_encode};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use smallvec::SmallVec;

use crate::{LinkError, origins::tidy};

/// The maximum length of a link, in bytes.
pub const MAX_LINK_BYTES: usize = 64 * 1024;
/// The maximum number of path segments in a link.
pub const MAX_SEGMENTS: usize = 256;
/// The maximum number of query pairs in a link.
pub const MAX_QUERY_PAIRS: usize = 1024;

/// Everything except RFC 3986's unreserved characters is escaped, so that a link survives shells,
/// chats and markup.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A place in the app, such as `/note/7?line=3#title`: a link without its scheme and host.
///
/// Get a location from [`Match::location`](crate::Match::location), build one with
/// [`Router::location`](crate::Router::location), or parse a path.
///
/// ```
/// use apphooks_router::Location;
///
/// let location: Location = "/tag/café/?q=one+two".parse()?;
/// assert_eq!(location.query_value("q"), Some("one two"));
/// assert_eq!(location.to_string(), "/tag/caf%C3%A9?q=one%20two");
/// # Ok::<(), apphooks_router::LinkError>(())
/// ```
///
/// A location stores its parts decoded, so two spellings of the same place are equal. `Display`
/// escapes the parts again.
///
/// Escapes are decoded as in a browser: a `%` without two hex digits is a percent sign, and bytes
/// that are not UTF-8 become U+FFFD.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Location {
    /// The segments, then the keys and values, then the fragment, each followed by a `/`. In this
    /// layout consecutive segments are one slice, and most links need one allocation. A fragment
    /// that contains delimiters is stored twice: decoded, and then escaped.
    text: String,
    /// Where each part of `text` ends.
    ends: SmallVec<[u32; 10]>,
    segments: usize,
    pairs: usize,
}

/// The characters that have a meaning in a fragment of `key=value` pairs. Each differs from its
/// escaped form, so the location must remember which form was written.
const FRAGMENT_DELIMITERS: [char; 3] = ['&', '=', '+'];

fn escape(text: &str) -> PercentEncode<'_> {
    utf8_percent_encode(text, ESCAPED)
}

impl Location {
    /// Returns the decoded segments of the path. The root, `/`, has no segments.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.segments).map(|index| self.part(index))
    }

    /// Returns the decoded query pairs in order, including repeated keys.
    pub fn query_pairs(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        (0..self.pairs).map(|pair| {
            let key = self.segments + 2 * pair;
            (self.part(key), self.part(key + 1))
        })
    }

    /// Returns the first value of `key` in the query.
    pub fn query_value(&self, key: &str) -> Option<&str> {
        self.query_pairs().find_map(|(name, value)| (name == key).then_some(value))
    }

    /// Returns the decoded text after `#`. To read `key=value` pairs in it, use
    /// [`Match::fragment`](crate::Match::fragment).
    pub fn fragment(&self) -> Option<&str> {
        self.fragment_parts().next()
    }

    /// Returns a copy with a pair added to the end of the query. Earlier pairs with the same key
    /// stay.
    #[must_use]
    pub fn with_query(&self, key: &str, value: &str) -> Self {
        Self::from_parts(self.segments(), self.query_pairs().chain([(key, value)]))
            .with_fragment_of(self)
    }

    /// Returns a copy with this fragment. An empty string removes the fragment.
    ///
    /// The characters `&`, `=` and `+` in the fragment are not escaped.
    #[must_use]
    pub fn with_fragment(&self, fragment: &str) -> Self {
        let mut location = Self::from_parts(self.segments(), self.query_pairs());
        location.read_fragment(&fragment.replace('%', "%25"));
        location
    }

    /// Returns only the path, cut to at most `segments` segments.
    pub(crate) fn truncated(&self, segments: usize) -> Self {
        Self::from_parts(self.segments().take(segments), [])
    }

    pub(crate) fn from_parts<'a>(
        segments: impl IntoIterator<Item = &'a str>,
        query: impl IntoIterator<Item = (&'a str, &'a str)>,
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
        location
    }

    /// Appends the fragment of `other`. This location must not have a fragment yet.
    pub(crate) fn with_fragment_of(mut self, other: &Self) -> Self {
        other.fragment_parts().for_each(|part| self.push(part));
        self
    }

    /// Returns the fragment as it is written in a link.
    pub(crate) fn escaped_fragment(&self) -> Option<Cow<'_, str>> {
        let mut parts = self.fragment_parts();
        let decoded = parts.next()?;
        Some(parts.next().map_or_else(|| escape(decoded).into(), Cow::from))
    }

    fn fragment_parts(&self) -> impl Iterator<Item = &str> {
        (self.segments + 2 * self.pairs..self.ends.len()).map(|index| self.part(index))
    }

    #[inline]
    pub(crate) fn segment(&self, index: usize) -> Option<&str> {
        (index < self.segments).then(|| self.part(index))
    }

    /// Returns the segments from `index` on, joined by slashes.
    #[inline]
    pub(crate) fn segments_from(&self, index: usize) -> Option<&str> {
        (index < self.segments).then(|| &self.text[self.start(index)..self.end(self.segments - 1)])
    }

    /// Ends the current part with `text`.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "it is measured, in benches/resolve.rs")]
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len().try_into().unwrap_or(u32::MAX));
        self.text.push('/');
    }

    fn pop(&mut self) {
        self.ends.pop();
        self.text.truncate(self.start(self.ends.len()));
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.end(before) + 1)
    }

    #[inline]
    fn end(&self, index: usize) -> usize {
        self.ends[index] as usize
    }

    #[inline]
    fn part(&self, index: usize) -> &str {
        &self.text[self.start(index)..self.end(index)]
    }
}

impl FromStr for Location {
    type Err = LinkError;

    /// Parses a path such as `/note/7?line=3`. For a URL, use
    /// [`Router::resolve`](crate::Router::resolve).
    ///
    /// # Errors
    /// - [`LinkError::NotALink`] unless the text begins with exactly one `/`.
    /// - [`LinkError::TooLong`], [`LinkError::TooManySegments`] or [`LinkError::TooManyQueryPairs`]
    ///   if the text is over a limit.
    fn from_str(path: &str) -> Result<Self, LinkError> {
        Self::from_path(&tidy(path)?)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.segments == 0 {
            f.write_char('/')?;
        }
        for segment in self.segments() {
            write!(f, "/{}", escape(segment))?;
        }
        for (index, (key, value)) in self.query_pairs().enumerate() {
            write!(f, "{}{}={}", if index == 0 { '?' } else { '&' }, escape(key), escape(value))?;
        }
        self.escaped_fragment().map_or(Ok(()), |fragment| write!(f, "#{fragment}"))
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Location({self})")
    }
}

/// Parses the text, and compares the two locations. Text that does not parse is unequal.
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
        // `parse` would check the length, and escaping can push a valid link over the limit.
        Self::from_path(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
