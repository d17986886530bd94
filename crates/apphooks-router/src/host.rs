//! The hosts that a router serves, and whether a link's host is one of them.

use std::borrow::Cow;

/// Stands for every host, and as a first label for every subdomain.
const ANY: &str = "*";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WebScheme {
    Http,
    Https,
}

impl WebScheme {
    pub(crate) fn parse(scheme: &str) -> Option<Self> {
        if scheme.eq_ignore_ascii_case("https") {
            Some(Self::Https)
        } else {
            scheme.eq_ignore_ascii_case("http").then_some(Self::Http)
        }
    }

    fn default_port(self) -> u16 {
        match self {
            Self::Http => 80,
            Self::Https => 443,
        }
    }
}

/// For `apphooks`: whether a link of a web scheme is on one of the hosts that an app has declared.
pub fn covers_host(declared: &[String], scheme: &str, authority: &str) -> bool {
    WebScheme::parse(scheme).is_some_and(|scheme| {
        let hosts = declared.iter().filter_map(|host| Host::parse_pattern(host, scheme));
        Host::any_covers(&Vec::from_iter(hosts), authority, scheme)
    })
}

/// A host in lower-case ASCII, with its port unless that is the default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Host {
    Exact(String),
    /// The hosts that end in this text, which begins with a dot.
    Below(String),
    Any,
}

impl Host {
    pub(crate) fn parse(authority: &str, scheme: WebScheme) -> Option<Self> {
        normalize(authority, scheme).map(Self::Exact)
    }

    /// Parses a host like [`parse`](Self::parse) does, but also accepts `*` and `*.example.com`.
    pub(crate) fn parse_pattern(pattern: &str, scheme: WebScheme) -> Option<Self> {
        match pattern.strip_prefix(ANY) {
            None => Self::parse(pattern, scheme),
            Some("") => Some(Self::Any),
            Some(rest) => {
                Some(Self::Below(format!(".{}", normalize(rest.strip_prefix('.')?, scheme)?)))
            }
        }
    }

    pub(crate) fn exact(&self) -> Option<&str> {
        match self {
            Self::Exact(name) => Some(name),
            Self::Below(_) | Self::Any => None,
        }
    }

    pub(crate) fn any_covers(hosts: &[Self], authority: &str, scheme: WebScheme) -> bool {
        let covers_as_written = |host: &Self| match host {
            Self::Exact(name) => name == authority,
            Self::Below(_) => false,
            // Browsers end the host at a backslash, so the app and a browser would disagree about
            // the host.
            Self::Any => !authority.is_empty() && !authority.contains('\\'),
        };
        hosts.iter().any(covers_as_written)
            || normalize(authority, scheme).is_some_and(|normal| {
                hosts.iter().any(|host| match host {
                    Self::Below(end) => normal.len() > end.len() && normal.ends_with(end),
                    Self::Exact(_) | Self::Any => host.exact() == Some(&normal),
                })
            })
    }
}

fn normalize(authority: &str, scheme: WebScheme) -> Option<String> {
    let decoded = percent_encoding::percent_decode_str(authority).decode_utf8().ok()?;
    let (name, port) = match decoded.rsplit_once(':') {
        Some((name, "")) => (name, None),
        Some((name, port)) => (name, Some(port.parse::<u16>().ok()?)),
        None => (&*decoded, None),
    };
    let name = to_ascii(name.strip_suffix('.').unwrap_or(name))?;
    match port.filter(|port| *port != scheme.default_port()) {
        _ if name.is_empty() || name.contains(ANY) => None,
        None => Some(name.into_owned()),
        Some(port) => Some(format!("{name}:{port}")),
    }
}

#[cfg(not(all(target_family = "wasm", feature = "web")))]
fn to_ascii(name: &str) -> Option<Cow<'_, str>> {
    idna::domain_to_ascii_cow(name.as_bytes(), idna::AsciiDenyList::URL).ok()
}

#[cfg(all(target_family = "wasm", feature = "web"))]
fn to_ascii(name: &str) -> Option<Cow<'_, str>> {
    // The browser's parser would drop these characters, or read them as other parts of the URL.
    if name.contains(|it: char| it.is_ascii_control() || " #%/:?@[\\]".contains(it)) {
        return None;
    }
    Some(web_sys::Url::new(&format!("https://{name}/")).ok()?.hostname().into())
}
