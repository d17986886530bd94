//! Checks the scheme and host of a link, and converts the link to a location in the app.

use std::{borrow::Cow, slice};

use crate::{
    Location, MAX_LINK_BYTES, MAX_QUERY_PAIRS, MAX_SEGMENTS, Scheme,
    host::{Host, WebScheme},
    location::Plus,
};

/// Why a link cannot be converted to a [`Location`].
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The link is longer than [`MAX_LINK_BYTES`].
    #[error("the link is over the limit of 64 KiB ({MAX_LINK_BYTES} bytes)")]
    TooLong,
    /// The path has more than [`MAX_SEGMENTS`] segments.
    #[error("the link is over the limit of {MAX_SEGMENTS} path segments")]
    TooManySegments,
    /// The query has more than [`MAX_QUERY_PAIRS`] pairs.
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
    /// Never returned: a `%` without two hexadecimal digits is a percent sign.
    #[error("`{0}` is a bad escape; `%` needs two hex digits, and a percent sign is written `%25`")]
    BadEscape(String),
    /// Never returned: escapes that are not UTF-8 decode to U+FFFD.
    #[error("the escapes in `{0}` are not UTF-8; encode the text as UTF-8 before escaping it")]
    NotUtf8(String),
}

apphooks_hook::debug_as_display!(LinkError);

/// Shortens untrusted text, so that an error message can quote it.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Removes what copying adds to a link: white space and invisible marks around it, and tabs and
/// line breaks within it.
pub(crate) fn tidy(link: &str) -> Result<Cow<'_, str>, LinkError> {
    let link = Scheme::trim(link);
    if link.len() > MAX_LINK_BYTES {
        return Err(LinkError::TooLong);
    }
    // No early exit, so that the compiler can check many bytes at once.
    let has_controls = link.bytes().fold(u8::MAX, u8::min) < b' ';
    Ok(if has_controls { link.replace(['\t', '\n', '\r'], "").into() } else { link.into() })
}

/// The schemes and hosts that a router serves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    /// If a scheme has a host here, its links must have that host.
    pub(crate) schemes: Vec<(Scheme, Option<Host>)>,
    pub(crate) https_hosts: Vec<Host>,
    pub(crate) http_hosts: Vec<Host>,
    pub(crate) has_hash_routes: bool,
}

/// Where a link's first segment was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FirstSegment {
    /// In the position of a host. Other programs may change a host's case, so the case is ignored.
    Host,
    Path,
}

/// A parsed link whose scheme and host the router serves, before it is matched.
#[derive(Clone)]
pub(crate) struct Located {
    pub(crate) location: Location,
    pub(crate) first: FirstSegment,
    /// The link as it arrived, after `tidy` and with its scheme in lower case.
    pub(crate) raw: Box<str>,
}

impl Located {
    /// Wraps a location that the app has built itself.
    pub(crate) fn at(location: Location) -> Self {
        Self { raw: location.to_string().into(), location, first: FirstSegment::Path }
    }
}

/// Returns the text for a [`RawLink`](crate::RawLink): the link with its scheme in lower case.
#[inline]
pub(crate) fn raw_text(tidy_link: &str, scheme: Option<&str>) -> Box<str> {
    let mut raw = Box::<str>::from(tidy_link);
    raw[..scheme.map_or(0, str::len)].make_ascii_lowercase();
    raw
}

impl Origins {
    #[inline]
    pub(crate) fn locate(&self, link: &str) -> Result<Located, LinkError> {
        let link = tidy(link)?;
        let parts = Scheme::split(&link);
        let (relative, first) = match parts {
            Some((scheme, rest)) => self.below_origin(scheme, rest)?,
            None => (Location::below_root(&link)?, FirstSegment::Path),
        };
        let raw = raw_text(&link, parts.map(|(scheme, _)| scheme));
        if self.has_hash_routes
            && let Some(location) = hash_route(relative)
        {
            return Ok(Located { location: location?, first: FirstSegment::Path, raw });
        }
        // RFC 6068 has no form encoding, and addresses such as `ann+news@example.com` are common.
        let plus = if raw.starts_with("mailto:") { Plus::Itself } else { Plus::Space };
        Ok(Located { location: Location::from_relative(relative, plus)?, first, raw })
    }

    /// Checks the scheme and host, and returns the remainder of the link. `rest` is the text after
    /// the scheme's colon.
    fn below_origin<'a>(
        &self,
        scheme: &str,
        rest: &'a str,
    ) -> Result<(&'a str, FirstSegment), LinkError> {
        let rest = rest.trim_start_matches('/');
        let below = |hosts: &[Host], web: WebScheme| {
            let (authority, path) = split_authority(rest);
            if Host::any_covers(hosts, authority, web) {
                Ok((path, FirstSegment::Path))
            } else {
                Err(LinkError::Host(excerpt(authority)))
            }
        };
        match WebScheme::parse(scheme) {
            Some(web @ WebScheme::Https) => return below(&self.https_hosts, web),
            Some(web) if !self.http_hosts.is_empty() => return below(&self.http_hosts, web),
            _ => {}
        }

        let mut outcome = None;
        for (_, host) in self.schemes.iter().filter(|it| it.0.as_str().eq_ignore_ascii_case(scheme))
        {
            match host.as_ref().map(|host| below(slice::from_ref(host), WebScheme::Https)) {
                Some(Ok(found)) => return Ok(found),
                Some(refused) => outcome = outcome.or(Some(refused)),
                None => outcome = Some(Ok((rest, FirstSegment::Host))),
            }
        }
        outcome.unwrap_or_else(|| Err(LinkError::Scheme(excerpt(scheme))))
    }
}

/// Returns the location after `#/` or `#!/`, if the link has one. A query before the `#` is added
/// to the location's query.
fn hash_route(relative: &str) -> Option<Result<Location, LinkError>> {
    let (page, fragment) = relative.split_once('#')?;
    let route = fragment.strip_prefix('!').unwrap_or(fragment).strip_prefix('/')?;
    let (route, fragment) = route.split_at(route.find('#').unwrap_or(route.len()));
    let query = page.split_once('?').map_or("", |(_, query)| query);
    let joint = if route.contains('?') { '&' } else { '?' };
    Some(Location::from_relative(&format!("{route}{joint}{query}{fragment}"), Plus::Space))
}

/// Splits what follows `scheme://` into the authority and the rest, without the slash between.
fn split_authority(text: &str) -> (&str, &str) {
    let end = text.bytes().position(|byte| matches!(byte, b'/' | b'?' | b'#'));
    let (authority, rest) = text.split_at(end.unwrap_or(text.len()));
    (authority, rest.strip_prefix('/').unwrap_or(rest))
}
