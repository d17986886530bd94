//! Parses a location in one pass.
//!
//! Only an unescaped character counts as a delimiter. So an escape is decoded once, and never
//! splits a part.

use smallvec::SmallVec;

use super::{FRAGMENT_DELIMITERS, Location, MAX_QUERY_PAIRS, MAX_SEGMENTS, escape};
use crate::{LinkError, origins::excerpt};

/// What a `+` in a query stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Plus {
    Space,
    Itself,
}

/// The bit flags in [`STOPS`]. Each flag marks the bytes that are special in one kind of part.
const SEGMENT: u8 = 1;
const KEY: u8 = 2;
const VALUE: u8 = 4;
const FRAGMENT: u8 = 8;
const PLUS: u8 = 16;

const STOPS: [u8; 256] = {
    let mut stops = [0; 256];
    stops[b'/' as usize] = SEGMENT;
    stops[b'?' as usize] = SEGMENT;
    stops[b'=' as usize] = KEY;
    stops[b'&' as usize] = KEY | VALUE;
    stops[b'+' as usize] = PLUS;
    stops[b'#' as usize] = SEGMENT | KEY | VALUE;
    stops[b'%' as usize] = SEGMENT | KEY | VALUE | FRAGMENT;
    stops
};

impl Location {
    /// Parses text that has passed `tidy` and begins with one slash.
    pub(crate) fn from_path(path: &str) -> Result<Self, LinkError> {
        Self::from_relative(Self::below_root(path)?, Plus::Space)
    }

    /// Returns the text after a path's leading slash. Two slashes are an error, because they would
    /// begin a host.
    pub(crate) fn below_root(path: &str) -> Result<&str, LinkError> {
        let relative = path.strip_prefix('/').filter(|relative| !relative.starts_with('/'));
        relative.ok_or_else(|| LinkError::NotALink(excerpt(path)))
    }

    /// Parses what follows the root's slash.
    pub(crate) fn from_relative(mut text: &str, plus: Plus) -> Result<Self, LinkError> {
        let mut location = Self {
            text: String::with_capacity(text.len() + 2),
            ends: SmallVec::new(),
            segments: 0,
            pairs: 0,
        };
        let mut delimiter = location.read_path(&mut text)?;
        if delimiter == Some(b'?') {
            delimiter = location.read_query(&mut text, plus)?;
        }
        if delimiter.is_some() {
            location.read_fragment(text);
        }
        Ok(location)
    }

    /// Parses `key=value&…` into the query of a location.
    pub(crate) fn from_query(mut text: &str) -> Result<Self, LinkError> {
        let mut location = Self::default();
        location.read_query(&mut text, Plus::Space)?;
        Ok(location)
    }

    fn read_path(&mut self, rest: &mut &str) -> Result<Option<u8>, LinkError> {
        let mut written = 0;
        let delimiter = loop {
            let start = self.text.len();
            let delimiter = self.read_part(rest, SEGMENT);
            let segment = &self.text.as_bytes()[start..self.text.len() - 1];
            written += usize::from(delimiter == Some(b'/') || !segment.is_empty());
            match segment {
                _ if written > MAX_SEGMENTS => return Err(LinkError::TooManySegments),
                b"." => self.pop(),
                b".." => (0..2).for_each(|_| self.pop()),
                b"" if start == 0 => self.pop(),
                _ => {}
            }
            if delimiter != Some(b'/') {
                break delimiter;
            }
        };
        while self.ends.len().checked_sub(1).is_some_and(|last| self.start(last) == self.end(last))
        {
            self.pop();
        }
        self.segments = self.ends.len();
        Ok(delimiter)
    }

    fn read_query(&mut self, rest: &mut &str, plus: Plus) -> Result<Option<u8>, LinkError> {
        let plus = if plus == Plus::Space { PLUS } else { 0 };
        loop {
            match rest.as_bytes().first() {
                None => return Ok(None),
                Some(b'#') => {
                    *rest = &rest[1..];
                    return Ok(Some(b'#'));
                }
                Some(b'&') => {
                    *rest = &rest[1..];
                    continue;
                }
                Some(_) if self.pairs == MAX_QUERY_PAIRS => {
                    return Err(LinkError::TooManyQueryPairs);
                }
                Some(_) => self.pairs += 1,
            }
            let mut delimiter = self.read_part(rest, KEY | plus);
            if delimiter == Some(b'=') {
                delimiter = self.read_part(rest, VALUE | plus);
            } else {
                self.push("");
            }
            if delimiter != Some(b'&') {
                return Ok(delimiter);
            }
        }
    }

    pub(super) fn read_fragment(&mut self, written: &str) {
        if written.is_empty() {
            return;
        }
        self.read_part(&mut { written }, FRAGMENT);
        if !written.contains(FRAGMENT_DELIMITERS) {
            return;
        }
        let mut escaped = String::new();
        for piece in written.split_inclusive(FRAGMENT_DELIMITERS) {
            let mut text = piece.strip_suffix(FRAGMENT_DELIMITERS).unwrap_or(piece);
            let delimiter = &piece[text.len()..];
            self.read_part(&mut text, FRAGMENT);
            escaped.extend(escape(self.part(self.ends.len() - 1)).chain([delimiter]));
            self.pop();
        }
        self.push(&escaped);
    }

    /// Decodes one part, and moves `rest` past the delimiter that ends it.
    #[inline]
    fn read_part(&mut self, rest: &mut &str, stops: u8) -> Option<u8> {
        loop {
            let Some(index) = rest.bytes().position(|byte| STOPS[usize::from(byte)] & stops != 0)
            else {
                self.push(std::mem::take(rest));
                return None;
            };
            let (plain, special) = rest.split_at(index);
            let character;
            (character, *rest) = match special.as_bytes()[0] {
                b'%' => unescape_character(special),
                b'+' => (' ', &special[1..]),
                delimiter => {
                    self.push(plain);
                    *rest = &special[1..];
                    return Some(delimiter);
                }
            };
            self.text.push_str(plain);
            self.text.push(character);
        }
    }
}

/// Decodes the escaped character at the start of `text`, which begins with `%`. Returns the
/// character and the remaining text.
fn unescape_character(text: &str) -> (char, &str) {
    let after = |escapes: usize| &text[3 * escapes..];
    let mut bytes = [0; 4];
    for (index, length) in (0..4).zip(1..) {
        bytes[index] = match escaped_byte(after(index)) {
            None if index == 0 => return ('%', &text[1..]),
            None => return (char::REPLACEMENT_CHARACTER, after(index)),
            Some(byte) if index == 0 && byte.is_ascii() => return (byte.into(), after(1)),
            Some(byte) => byte,
        };
        match str::from_utf8(&bytes[..length]).map(|decoded| decoded.chars().next()) {
            Ok(character) => return (character.unwrap_or_default(), after(length)),
            Err(error) => {
                if let Some(invalid) = error.error_len() {
                    return (char::REPLACEMENT_CHARACTER, after(invalid));
                }
            }
        }
    }
    (char::REPLACEMENT_CHARACTER, after(4))
}

fn escaped_byte(text: &str) -> Option<u8> {
    let [b'%', high, low, ..] = *text.as_bytes() else { return None };
    let digit = |byte| char::from(byte).to_digit(16);
    u8::try_from(digit(high)? * 16 + digit(low)?).ok()
}
