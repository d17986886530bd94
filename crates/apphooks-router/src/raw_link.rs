use std::fmt;

use crate::Scheme;

/// A link as it arrived, with its scheme and host, and with nothing decoded.
///
/// A raw link comes from [`Match::raw`](crate::Match::raw). Use it when you need the host, or the
/// exact spelling of a value. The router has only put the scheme in lower case, and removed what
/// copying adds: white space around the link, and tabs and line breaks within it.
///
/// ```
/// use apphooks_router::{Route, Router};
///
/// let router = Router::builder().scheme("ssh").route(Route::new("any", "/*rest")).build()?;
/// let found = router.resolve("ssh://git@example.com:2222/a%2Fb/c?key=aGk+Pw==#top")?;
///
/// let raw = found.raw();
/// assert_eq!((raw.scheme(), raw.authority()), (Some("ssh"), Some("git@example.com:2222")));
/// assert_eq!((raw.host(), raw.port()), (Some("example.com"), Some(2222)));
/// assert!(raw.segments().eq(["a%2Fb", "c"]));
/// assert_eq!((raw.query_value("key"), raw.fragment()), (Some("aGk+Pw=="), Some("top")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RawLink<'a>(pub(crate) &'a str);

impl<'a> RawLink<'a> {
    /// Returns the whole link.
    pub fn as_str(self) -> &'a str {
        self.0
    }

    /// Returns the scheme, without its colon. A path such as `/note/7` has no scheme.
    pub fn scheme(self) -> Option<&'a str> {
        Scheme::split(self.0).map(|(scheme, _)| scheme)
    }

    /// Returns the text between `//` and the path: the user, the host and the port. A link such as
    /// `tel:123` has no authority.
    pub fn authority(self) -> Option<&'a str> {
        self.authority_and_path().0
    }

    /// Returns the authority without its user and port. An IPv6 address keeps its brackets.
    pub fn host(self) -> Option<&'a str> {
        self.host_and_port().map(|(host, _)| host)
    }

    /// Returns the port, if the authority has one.
    pub fn port(self) -> Option<u16> {
        self.host_and_port()?.1?.parse().ok()
    }

    /// Returns the segments of the path that follows the authority, including `.`, `..` and empty
    /// segments.
    pub fn segments(self) -> impl Iterator<Item = &'a str> {
        let path = self.authority_and_path().1;
        let path = path.strip_prefix('/').unwrap_or(path);
        path.split('/').filter(move |_| !path.is_empty())
    }

    /// Returns the pairs of the query, in order. A `+` stays a `+`, which base64 values need.
    pub fn query_pairs(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let query = self.before_fragment().split_once('?').map_or("", |(_, query)| query);
        let pairs = query.split('&').filter(|pair| !pair.is_empty());
        pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")))
    }

    /// Returns the first value of `key` in the query.
    pub fn query_value(self, key: &str) -> Option<&'a str> {
        self.query_pairs().find_map(|(name, value)| (name == key).then_some(value))
    }

    /// Returns the text after the first `#`.
    pub fn fragment(self) -> Option<&'a str> {
        self.0.split_once('#').map(|(_, fragment)| fragment)
    }

    fn before_fragment(self) -> &'a str {
        self.0.split_once('#').map_or(self.0, |(before, _)| before)
    }

    fn authority_and_path(self) -> (Option<&'a str>, &'a str) {
        let link = self.before_fragment();
        let link = link.split_once('?').map_or(link, |(before, _)| before);
        let rest = match Scheme::split(link) {
            // As in a browser, any number of slashes begins the host of a web link.
            Some(("http" | "https", rest)) => rest.trim_start_matches('/'),
            Some((_, rest)) => match rest.strip_prefix("//") {
                Some(rest) => rest,
                None => return (None, rest),
            },
            None => return (None, link),
        };
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        (Some(authority), path)
    }

    fn host_and_port(self) -> Option<(&'a str, Option<&'a str>)> {
        let address = self.authority()?.rsplit('@').next()?;
        Some(match address.rsplit_once(':').filter(|(_, port)| !port.contains(']')) {
            Some((host, port)) => (host, Some(port)),
            None => (address, None),
        })
    }
}

impl fmt::Display for RawLink<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl fmt::Debug for RawLink<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RawLink({self})")
    }
}
