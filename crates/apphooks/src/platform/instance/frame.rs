//! The message from a second launch to the running copy, and the one-byte answers to it.
//!
//! Two releases of an app can meet on this socket, so the layout is fixed: `AHK1`, the length of
//! the body, then fields that each have their length first. Lengths are little-endian `u32`. The
//! fields are the folder, the activation token, the program and its arguments.
//!
//! `AHK2` has one more field in front: the launch's id, as a little-endian `u64`. A launch that
//! misses its answer sends the same id again, so its link opens once.

use std::io;

use crate::HandOffError;

const MAX_BODY: usize = 1024 * 1024;
pub(crate) const HEADER: usize = 8;

/// The layout of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    WithoutId,
    WithId,
}

impl Layout {
    fn magic(self) -> &'static [u8; 4] {
        match self {
            Self::WithoutId => b"AHK1",
            Self::WithId => b"AHK2",
        }
    }

    /// The id does not count toward the limit.
    fn max_body(self) -> usize {
        MAX_BODY + if self == Self::WithId { 12 } else { 0 }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct HandOff {
    pub(super) id: Option<u64>,
    pub(super) folder: Vec<u8>,
    pub(super) token: Vec<u8>,
    pub(super) args: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Answer {
    Accepted = b'A',
    /// Not final: the app is starting or is handling the launch, and sends another answer later.
    Busy = b'S',
    Exiting = b'E',
    Full = b'F',
    Rejected = b'R',
}

impl Answer {
    pub(super) fn decode(byte: u8) -> Self {
        let known = [Self::Accepted, Self::Busy, Self::Exiting, Self::Full];
        known.into_iter().find(|answer| *answer as u8 == byte).unwrap_or(Self::Rejected)
    }
}

impl HandOff {
    pub(super) fn encode(&self, layout: Layout) -> Result<Vec<u8>, HandOffError> {
        let id = (layout == Layout::WithId).then(|| self.id.unwrap_or(0).to_le_bytes().to_vec());
        let mut body = Vec::new();
        for field in id.iter().chain([&self.folder, &self.token]).chain(&self.args) {
            body.extend(length(field.len(), layout)?);
            body.extend(field);
        }
        Ok([layout.magic().as_slice(), &length(body.len(), layout)?, &body].concat())
    }

    /// The layout of a frame, and the length of its body.
    pub(crate) fn read_header(header: [u8; HEADER]) -> io::Result<(Layout, usize)> {
        let read = |layout: Layout| {
            let (length, _) = split_length(header.strip_prefix(layout.magic())?)?;
            (length <= layout.max_body()).then_some((layout, length))
        };
        let found = [Layout::WithId, Layout::WithoutId].into_iter().find_map(read);
        found.ok_or_else(|| malformed("it is no hand-off, or over 1 MiB"))
    }

    pub(crate) fn decode(layout: Layout, body: &[u8]) -> io::Result<Self> {
        Self::read_fields(layout, body).ok_or_else(|| malformed("its fields are cut short"))
    }

    fn read_fields(layout: Layout, mut body: &[u8]) -> Option<Self> {
        let mut fields = Vec::new();
        while !body.is_empty() {
            let (length, rest) = split_length(body)?;
            let field;
            (field, body) = rest.split_at_checked(length)?;
            fields.push(field.to_vec());
        }
        let mut fields = fields.into_iter();
        let id = match layout {
            Layout::WithId => Some(u64::from_le_bytes(fields.next()?.try_into().ok()?)),
            Layout::WithoutId => None,
        };
        Some(Self { id, folder: fields.next()?, token: fields.next()?, args: fields.collect() })
    }
}

fn malformed(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

fn length(length: usize, layout: Layout) -> Result<[u8; 4], HandOffError> {
    let within_limit = u32::try_from(length).ok().filter(|_| length <= layout.max_body());
    within_limit.map(u32::to_le_bytes).ok_or(HandOffError::TooLarge)
}

fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    Some((usize::try_from(u32::from_le_bytes(*length)).ok()?, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &[u8] = b"AHK1\x16\0\0\0\x02\0\0\0/a\x01\0\0\0t\x01\0\0\0p\x02\0\0\0\xff\0";

    const SAMPLE_WITH_ID: &[u8] = b"AHK2\x22\0\0\0\x08\0\0\0\x07\0\0\0\0\0\0\0\
        \x02\0\0\0/a\x01\0\0\0t\x01\0\0\0p\x02\0\0\0\xff\0";

    fn sample(id: Option<u64>) -> HandOff {
        let args = vec![b"p".into(), b"\xff\0".into()];
        HandOff { id, folder: b"/a".into(), token: b"t".into(), args }
    }

    #[test]
    fn the_layouts_are_those_that_earlier_releases_use() {
        for (layout, id, bytes) in
            [(Layout::WithoutId, None, SAMPLE), (Layout::WithId, Some(7), SAMPLE_WITH_ID)]
        {
            assert_eq!(sample(Some(7)).encode(layout).unwrap(), bytes);
            let (header, body) = bytes.split_first_chunk().unwrap();
            assert_eq!(HandOff::read_header(*header).unwrap(), (layout, body.len()));
            assert_eq!(HandOff::decode(layout, body).unwrap(), sample(id));
        }
    }

    #[test]
    fn a_field_that_is_cut_short_is_refused() {
        assert!(HandOff::decode(Layout::WithoutId, &SAMPLE[HEADER..SAMPLE.len() - 1]).is_err());
    }

    #[test]
    fn the_limit_is_exactly_one_mebibyte() {
        let with =
            |size| HandOff { args: vec![vec![0; size]], folder: vec![], token: vec![], id: None };
        for layout in [Layout::WithoutId, Layout::WithId] {
            assert!(with(MAX_BODY - 12).encode(layout).is_ok());
            assert_eq!(with(MAX_BODY - 11).encode(layout), Err(HandOffError::TooLarge));
        }
        assert!(HandOff::read_header(*b"AHK1\x01\0\x10\0").is_err());
    }
}
