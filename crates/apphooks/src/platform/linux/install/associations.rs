//! The user's lists of which app opens what: `mimeapps.list`, and one for each desktop.

use std::{
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use super::{Places, mime_apps::MimeApps, set};
use crate::{InstallError, Manifest};

const COMMON: &str = "mimeapps.list";

pub(super) fn register(manifest: &Manifest, places: &Places) -> Result<(), InstallError> {
    edit_all(places, |list| list.register(manifest), |list| list.take_listed_schemes(manifest))
}

pub(super) fn remove(places: &Places) -> Result<(), InstallError> {
    edit_all(places, |_| {}, |_| {})
}

/// Edits every list even after a failure, and returns the first error.
fn edit_all(
    places: &Places,
    in_common: impl FnOnce(&mut MimeApps),
    in_a_desktops: impl Fn(&mut MimeApps),
) -> Result<(), InstallError> {
    let common = edit(&places.config.join(COMMON), places, in_common);
    // A desktop reads its own list first.
    let files = fs::read_dir(&places.config).into_iter().flatten().flatten().map(|it| it.path());
    let own = files.filter(|path| path.to_str().is_some_and(|it| it.ends_with("-mimeapps.list")));
    Vec::from_iter(own)
        .iter()
        .map(|path| edit(path, places, &in_a_desktops))
        .fold(common, Result::and)
}

/// Takes the app out of a list, and then applies `change`.
fn edit(
    path: &Path,
    places: &Places,
    change: impl FnOnce(&mut MimeApps),
) -> Result<(), InstallError> {
    let before = read(path)?;
    let mut list = MimeApps::without(&before, &places.desktop_id);
    change(&mut list);
    write(path, list)
}

fn read(path: &Path) -> Result<String, InstallError> {
    let text = match fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(String::new()),
        Err(error) if error.kind() == ErrorKind::InvalidData => {
            Err(io::Error::new(error.kind(), "it is not UTF-8; save it in that encoding"))
        }
        read => read,
    };
    text.map_err(InstallError::file(path))
}

fn write(path: &Path, list: MimeApps) -> Result<(), InstallError> {
    let changes_a_default = list.changes_a_default();
    let Some(text) = list.into_changed() else { return Ok(()) };
    // People keep this file as a link into their dotfiles.
    let real = fs::canonicalize(path).unwrap_or_else(|_| PathBuf::from(path));
    if fs::metadata(&real).is_ok_and(|found| found.permissions().readonly()) {
        // A change that sets no default is not needed, because the desktop entry says the same.
        if !changes_a_default {
            return Ok(());
        }
        let why = "it is read-only; the rest is done, so change it where it comes from";
        return Err(InstallError::file(path)(io::Error::new(ErrorKind::PermissionDenied, why)));
    }
    set(&real, Some(text))
}

/// The other apps that open the app's file types, as MIME types and desktop entries.
pub(super) struct Handlers(Vec<(String, String)>);

impl Handlers {
    pub(super) fn of_file_types(manifest: &Manifest, places: &Places) -> Self {
        let types = manifest.file_types().iter().map(crate::FileType::mime_type);
        let handlers = types.filter_map(|kind| Some((kind.to_owned(), handler_of(kind)?)));
        Self(handlers.filter(|(_, handler)| *handler != places.desktop_id).collect())
    }

    /// Restores the earlier handlers as defaults. Where no default is listed, the user's own
    /// desktop entries come first, so the app would take the file type over.
    pub(super) fn keep(mut self, places: &Places) -> Result<(), InstallError> {
        self.0.retain(|(kind, _)| handler_of(kind).as_ref() == Some(&places.desktop_id));
        let path = places.config.join(COMMON);
        let before = read(&path)?;
        let mut list = MimeApps::as_it_is(&before, &places.desktop_id);
        for (kind, handler) in &self.0 {
            list.set_default(kind, handler);
        }
        write(&path, list)
    }
}

/// Returns the desktop entry that opens a MIME type. Both tools end their first line with its name.
pub(super) fn handler_of(mime_type: &str) -> Option<String> {
    let ask = |tool, words: &[&str]| {
        let mut command = Command::new(tool);
        command.args(words).arg(mime_type).env("LC_ALL", "C").stdin(Stdio::null()).output().ok()
    };
    let said = ask("gio", &["mime"]).or_else(|| ask("xdg-mime", &["query", "default"]))?.stdout;
    let last_word = str::from_utf8(&said).ok()?.lines().next()?.rsplit(' ').next()?;
    last_word.ends_with(".desktop").then(|| last_word.into())
}
