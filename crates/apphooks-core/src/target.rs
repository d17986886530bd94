use std::{
    borrow::Cow,
    ffi::{OsStr, OsString},
    fmt::Write as _,
    path::{Component, Path, PathBuf},
};

use apphooks_router::{Link, Match, Scheme};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, percent_encode};

use crate::Manifest;

/// The name of the route parameter that holds a file's URL.
const FILE: &str = "file";

const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A link or a file that the system asks the app to open.
///
/// Targets come from [`Activation::targets`](crate::Activation::targets), and one at a time from
/// `Hooks::open`.
///
/// # Examples
///
/// ```
/// use apphooks::{App, FileType, Simulator, Target};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").scheme("notes").file_type(FileType::new("text/plain"))
/// });
/// let mut targets = device.launch().hooks().open().subscribe();
///
/// device.open("notes://note/7");
/// assert_eq!(targets.try_recv()?, Target::Link("notes://note/7".into()));
///
/// device.open("file:///home/ada/to%20do.txt");
/// assert_eq!(targets.try_recv()?, Target::File("/home/ada/to do.txt".into()));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "UIOpenURLContext")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A link, trimmed and with its scheme in lower case. Bytes that are not UTF-8 are escaped.
    ///
    /// In a browser, the page's address is a path below the app's base, such as `/note/7`.
    Link(String),
    /// A local file, whether it came as a path or as a `file:` URL. The path is absolute.
    ///
    /// In a browser the path is made up, and only `App::read_file` can read it.
    File(PathBuf),
}

impl Target {
    /// Parses a link, a `file:` URL or a path. A relative path is joined to `folder`.
    ///
    /// A `file:` URL on another host stays a link. This function does not check that a file exists.
    ///
    /// ```
    /// use std::path::Path;
    ///
    /// use apphooks::Target;
    ///
    /// let home = Path::new("/home/ada");
    /// assert_eq!(Target::parse("NOTES://note/7", home), Target::Link("notes://note/7".into()));
    /// assert_eq!(Target::parse("./todo.md", home), Target::File(home.join("todo.md")));
    /// ```
    pub fn parse(text: impl AsRef<OsStr>, folder: &Path) -> Self {
        let text = text.as_ref();
        match as_link(text) {
            Some(link) => local_path(&link).map_or(Self::Link(link), |path| Self::file(&path)),
            None => Self::file(&folder.join(text)),
        }
    }

    pub(crate) fn file(path: &Path) -> Self {
        // Keep `..`: after a symbolic link, it does not lead to the lexical parent.
        Self::File(path.components().filter(|part| *part != Component::CurDir).collect())
    }

    pub(crate) fn to_link(&self, manifest: &Manifest) -> Option<Link> {
        match self {
            Self::Link(link) => Some(Link::outside(link)),
            Self::File(path) => {
                let link =
                    Link::named(manifest.file_type_of(path)?.route()?, [(FILE, self.to_url())]);
                Some(link.with_extra(path.clone()).deep())
            }
        }
    }

    /// For `apphooks`: returns the path of the file that opened `screen`, to restore the screen.
    #[doc(hidden)]
    pub fn file_of(screen: &Match) -> Option<PathBuf> {
        local_path(screen.param(FILE).or_else(|| screen.location().query_value(FILE))?)
    }

    /// Returns the link, or the file's `file:` URL.
    pub fn to_url(&self) -> Cow<'_, str> {
        match self {
            Self::Link(link) => link.into(),
            Self::File(path) if cfg!(windows) => windows_url(&path.to_string_lossy()).into(),
            Self::File(path) => {
                let bytes = path.as_os_str().as_encoded_bytes();
                format!("file://{}", percent_encode(bytes, ESCAPED_IN_PATH)).into()
            }
        }
    }
}

/// Returns `text` as a link in the form of [`Target::Link`], if it begins with a scheme.
pub(crate) fn as_link(text: &OsStr) -> Option<String> {
    let mut escaped = String::new();
    for chunk in text.as_encoded_bytes().utf8_chunks() {
        escaped.push_str(chunk.valid());
        chunk.invalid().iter().try_for_each(|byte| write!(escaped, "%{byte:02X}")).ok()?;
    }
    let (scheme, rest) = Scheme::split(Scheme::trim(&escaped))?;
    // A scheme of one letter is a Windows drive.
    (scheme.len() > 1).then(|| format!("{}:{rest}", scheme.to_ascii_lowercase()))
}

/// Returns the path of a `file:` URL, or `None` if the URL names another host.
fn local_path(link: &str) -> Option<PathBuf> {
    let rest = link.strip_prefix("file:")?;
    let path = match rest.strip_prefix("//") {
        Some(rest) => {
            let (host, path) = rest.split_at(rest.find('/')?);
            (host.is_empty() || host.eq_ignore_ascii_case("localhost")).then_some(path)?
        }
        None => rest.starts_with('/').then_some(rest)?,
    };
    let path = path.split(['?', '#']).next().unwrap_or(path);
    let path = if cfg!(windows) { without_slash_before_drive(path) } else { path };
    os_string(percent_decode(path.as_bytes()).collect()).map(PathBuf::from)
}

fn windows_url(path: &str) -> String {
    let plain = path.replacen(r"\\?\UNC\", r"\\", 1).replacen(r"\\?\", "", 1).replace('\\', "/");
    let escaped = percent_encode(plain.as_bytes(), ESCAPED_IN_PATH).to_string();
    if escaped.starts_with("//") {
        format!("file:{escaped}")
    } else {
        format!("file:///{}", escaped.replacen("%3A", ":", 1))
    }
}

fn without_slash_before_drive(path: &str) -> &str {
    match path.as_bytes() {
        [b'/', drive, b':', ..] | [b'/', drive, b'%', b'3', b'A' | b'a', ..]
            if drive.is_ascii_alphabetic() =>
        {
            &path[1..]
        }
        _ => path,
    }
}

#[cfg(unix)]
#[expect(clippy::unnecessary_wraps, reason = "it can fail on other platforms")]
pub(crate) fn os_string(bytes: Vec<u8>) -> Option<OsString> {
    Some(std::os::unix::ffi::OsStringExt::from_vec(bytes))
}

#[cfg(not(unix))]
pub(crate) fn os_string(bytes: Vec<u8>) -> Option<OsString> {
    String::from_utf8(bytes).ok().map(OsString::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_paths_are_urls_and_back() {
        assert_eq!(windows_url(r"C:\My notes\ä.md"), "file:///C:/My%20notes/%C3%A4.md");
        assert_eq!(windows_url(r"\\?\C:\a"), "file:///C:/a");
        assert_eq!(windows_url(r"\\?\UNC\server\share\a"), "file://server/share/a");
        assert_eq!(
            ["/C:/a", "/c%3A/a", "/a"].map(without_slash_before_drive),
            ["C:/a", "c%3A/a", "/a"]
        );
    }
}
