//! From a link, as somebody pasted it, to a location in the app.

use std::borrow::Cow;

use crate::{Location, MAX_LINK_BYTES, MAX_QUERY_PAIRS, MAX_SEGMENTS, Scheme};

/// Why a link names no [`Location`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The link is longer than [`MAX_LINK_BYTES`].
    #[error("the link is over the limit of 64 KiB ({MAX_LINK_BYTES} bytes)")]
    TooLong,
    /// The path has more than [`MAX_SEGMENTS`].
    #[error("the link is over the limit of {MAX_SEGMENTS} path segments")]
    TooManySegments,
    /// The query has more than [`MAX_QUERY_PAIRS`].
    #[error("the link is over the limit of {MAX_QUERY_PAIRS} query pairs")]
    TooManyQueryPairs,
    /// The text has neither a scheme nor a leading slash.
    #[error("`{0}` is not a link; begin it with a scheme, or with one `/` for a path in the app")]
    NotALink(String),
    /// The router does not serve this scheme.
    #[error("links with the scheme `{0}` are not served by this app")]
    Scheme(String),
    /// The router does not serve this host.
    #[error("links on the host `{0}` are not served by this app")]
    Host(String),
    /// A `%` is not followed by two hexadecimal digits.
    #[error("`{0}` is a bad escape; `%` needs two hex digits, and a percent sign is written `%25`")]
    BadEscape(String),
    /// Escapes decode to bytes that are not UTF-8.
    #[error("the escapes in `{0}` are not UTF-8; encode the text as UTF-8 before escaping it")]
    NotUtf8(String),
}

/// The start of outside text, short enough for an error message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Removes what copying adds: white space and invisible marks around, and line breaks within.
pub(crate) fn tidy(link: &str) -> Result<Cow<'_, str>, LinkError> {
    let link = Scheme::trim(link);
    if link.len() > MAX_LINK_BYTES {
        return Err(LinkError::TooLong);
    }
    // No early exit, so that the compiler can check many bytes at once.
    let has_controls = link.bytes().fold(u8::MAX, u8::min) < b' ';
    Ok(if has_controls { link.replace(['\t', '\n', '\r'], "").into() } else { link.into() })
}

/// Whether two hosts are one to the router, however they are spelled.
pub fn is_same_host(one: &str, other: &str) -> bool {
    Host::parse(one).is_some_and(|one| Some(one) == Host::parse(other))
}

/// A host in lower-case ASCII, with its port unless that is the default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Host(pub(crate) String);

impl Host {
    pub(crate) fn parse(authority: &str) -> Option<Self> {
        let decoded = percent_encoding::percent_decode_str(authority).decode_utf8().ok()?;
        let (name, port) = match decoded.rsplit_once(':') {
            Some((name, "")) => (name, None),
            Some((name, port)) => (name, Some(port.parse::<u16>().ok()?)),
            None => (&*decoded, None),
        };
        let name = name.strip_suffix('.').unwrap_or(name);
        let name = idna::domain_to_ascii_cow(name.as_bytes(), idna::AsciiDenyList::URL).ok()?;
        match port {
            _ if name.is_empty() || name.contains('*') => None,
            None | Some(443) => Some(Self(name.into_owned())),
            Some(port) => Some(Self(format!("{name}:{port}"))),
        }
    }

    fn is_among(authority: &str, hosts: &[Self]) -> bool {
        hosts.iter().any(|host| host.0.eq_ignore_ascii_case(authority))
            || Self::parse(authority).is_some_and(|host| hosts.contains(&host))
    }
}

/// The schemes and hosts that a router serves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    /// With a host, links of the scheme must name it.
    pub(crate) schemes: Vec<(Scheme, Option<Host>)>,
    pub(crate) web_hosts: Vec<Host>,
}

/// Where a link's first segment was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FirstSegment {
    /// In place of a host, whose case nobody preserves.
    Host,
    Path,
}

impl Origins {
    pub(crate) fn locate(&self, link: &str) -> Result<(Location, FirstSegment), LinkError> {
        let link = tidy(link)?;
        let Some((scheme, rest)) = Scheme::split(&link) else {
            return Ok((Location::from_path(&link)?, FirstSegment::Path));
        };
        let rest = rest.trim_start_matches('/');
        let (authority, path) = split_authority(rest);
        let refused = || LinkError::Host(excerpt(authority));

        if scheme.eq_ignore_ascii_case("https") {
            if !Host::is_among(authority, &self.web_hosts) {
                return Err(refused());
            }
            return Ok((Location::from_relative(path)?, FirstSegment::Path));
        }

        let mut required_hosts = self
            .schemes
            .iter()
            .filter(|(known, _)| known.as_str().eq_ignore_ascii_case(scheme))
            .map(|(_, host)| host)
            .peekable();
        if required_hosts.peek().is_none() {
            return Err(LinkError::Scheme(excerpt(scheme)));
        }
        let mut takes_any_host = false;
        for required in required_hosts {
            match required {
                Some(host) if Host::is_among(authority, std::slice::from_ref(host)) => {
                    return Ok((Location::from_relative(path)?, FirstSegment::Path));
                }
                Some(_) => {}
                None => takes_any_host = true,
            }
        }
        if takes_any_host {
            Ok((Location::from_relative(rest)?, FirstSegment::Host))
        } else {
            Err(refused())
        }
    }
}

/// Splits what follows `scheme://` into the authority and the rest, without the slash between.
fn split_authority(text: &str) -> (&str, &str) {
    let end = text.bytes().position(|byte| matches!(byte, b'/' | b'?' | b'#'));
    let (authority, rest) = text.split_at(end.unwrap_or(text.len()));
    (authority, rest.strip_prefix('/').unwrap_or(rest))
}
