//! The message from a second launch to the running copy, and the one-byte answers to it.
//!
//! Two releases of an app can meet on this socket, so the layout is fixed: `AHK1`, the length of
//! the body, then fields that each have their length first. Lengths are little-endian `u32`. The
//! fields are the folder, the activation token, the program and its arguments.

use std::io;

use crate::HandOffError;

const MAGIC: &[u8; 4] = b"AHK1";
const MAX_BODY: usize = 1024 * 1024;
pub(crate) const HEADER: usize = 8;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct HandOff {
    pub(super) folder: Vec<u8>,
    pub(super) token: Vec<u8>,
    pub(super) args: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Answer {
    Accepted = b'A',
    /// Not final: the app is still starting, and answers when it can.
    Starting = b'S',
    Exiting = b'E',
    Full = b'F',
    Rejected = b'R',
}

impl Answer {
    pub(super) fn decode(byte: u8) -> Self {
        let known = [Self::Accepted, Self::Starting, Self::Exiting, Self::Full];
        known.into_iter().find(|answer| *answer as u8 == byte).unwrap_or(Self::Rejected)
    }
}

impl HandOff {
    pub(super) fn encode(&self) -> Result<Vec<u8>, HandOffError> {
        let mut body = Vec::new();
        for field in [&self.folder, &self.token].into_iter().chain(&self.args) {
            body.extend(length(field.len())?);
            body.extend(field);
        }
        Ok([MAGIC.as_slice(), &length(body.len())?, &body].concat())
    }

    pub(crate) fn body_length(header: [u8; HEADER]) -> io::Result<usize> {
        let length = header.strip_prefix(MAGIC).and_then(split_length).map(|(length, _)| length);
        length.ok_or_else(|| malformed("it is no hand-off, or over 1 MiB"))
    }

    pub(crate) fn decode(body: &[u8]) -> io::Result<Self> {
        Self::read_fields(body).ok_or_else(|| malformed("its fields are cut short"))
    }

    fn read_fields(mut body: &[u8]) -> Option<Self> {
        let mut fields = Vec::new();
        while !body.is_empty() {
            let (length, rest) = split_length(body)?;
            let field;
            (field, body) = rest.split_at_checked(length)?;
            fields.push(field.to_vec());
        }
        let mut fields = fields.into_iter();
        Some(Self { folder: fields.next()?, token: fields.next()?, args: fields.collect() })
    }
}

fn malformed(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

fn length(length: usize) -> Result<[u8; 4], HandOffError> {
    let within_limit = u32::try_from(length).ok().filter(|_| length <= MAX_BODY);
    within_limit.map(u32::to_le_bytes).ok_or(HandOffError::TooLarge)
}

fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    let length = usize::try_from(u32::from_le_bytes(*length)).ok()?;
    (length <= MAX_BODY).then_some((length, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &[u8] = b"AHK1\x16\0\0\0\x02\0\0\0/a\x01\0\0\0t\x01\0\0\0p\x02\0\0\0\xff\0";

    fn sample() -> HandOff {
        HandOff {
            folder: b"/a".into(),
            token: b"t".into(),
            args: vec![b"p".into(), b"\xff\0".into()],
        }
    }

    #[test]
    fn the_layout_is_the_one_that_earlier_releases_use() {
        assert_eq!(sample().encode().unwrap(), SAMPLE);
        let (header, body) = SAMPLE.split_first_chunk().unwrap();
        assert_eq!(HandOff::body_length(*header).unwrap(), body.len());
        assert_eq!(HandOff::decode(body).unwrap(), sample());
    }

    #[test]
    fn a_field_that_is_cut_short_is_refused() {
        assert!(HandOff::decode(&SAMPLE[HEADER..SAMPLE.len() - 1]).is_err());
    }

    #[test]
    fn the_limit_is_exactly_one_mebibyte() {
        let with = |size| HandOff { folder: vec![], token: vec![], args: vec![vec![0; size]] };
        assert!(with(MAX_BODY - 12).encode().is_ok());
        assert_eq!(with(MAX_BODY - 11).encode(), Err(HandOffError::TooLarge));
        assert!(HandOff::body_length(*b"AHK1\x01\0\x10\0").is_err());
    }
}
