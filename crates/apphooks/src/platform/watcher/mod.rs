//! Tells the app of changes to its files, through the system's file notifications and without
//! polling.

// The crate `notify` would add nine crates to each app on Linux, for one system call.
#[cfg_attr(target_os = "linux", path = "inotify.rs")]
#[cfg_attr(not(target_os = "linux"), path = "notify.rs")]
mod source;

use std::{
    collections::HashSet,
    ffi::{OsStr, OsString},
    io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::Duration,
};

use source::Source;

use crate::{
    lock,
    port::{Mailbox, PlatformEvent, create_private_folder},
};

/// An editor may save in several steps, and leave the file empty between them.
const QUIET_TIME: Duration = Duration::from_millis(50);

pub(crate) struct Watcher {
    mailbox: Arc<Mailbox>,
    watched: Arc<Mutex<Watched>>,
    /// Created on first use, because it starts a thread.
    notices: Mutex<Option<Source>>,
}

/// What the system says of a folder that is watched.
#[derive(Clone, Copy)]
enum Notice<'a> {
    /// The file with this name has changed, come or gone.
    File(&'a OsStr),
    /// This path, which may be the folder itself, was removed or renamed.
    Gone(&'a Path),
    /// Notices were lost.
    Overflow,
}

/// Folders are watched, because an editor may replace a file with a new one.
#[derive(Default)]
struct Watched {
    folders: HashSet<PathBuf>,
    file_names: HashSet<OsString>,
}

impl Watcher {
    pub(crate) fn new(mailbox: &Arc<Mailbox>) -> Self {
        Self { mailbox: Arc::clone(mailbox), watched: Arc::default(), notices: Mutex::default() }
    }

    pub(crate) fn watch(&self, files: &[PathBuf]) {
        for (folder, name) in files.iter().filter_map(|file| file.parent().zip(file.file_name())) {
            let mut watched = lock(&self.watched);
            let (is_new_file, is_new_folder) =
                (watched.file_names.insert(name.into()), watched.folders.insert(folder.into()));
            drop(watched);
            if is_new_folder && let Err(error) = self.watch_folder(folder) {
                let folder = folder.display();
                tracing::warn!("cannot watch {folder}, so edits show at the next save: {error}");
            }
            // The file may have changed since the app read it.
            if is_new_file || is_new_folder {
                self.mailbox.send(PlatformEvent::FilesChanged(QUIET_TIME));
            }
        }
    }

    pub(crate) fn stop(&self) {
        lock(&self.notices).take();
    }

    fn watch_folder(&self, folder: &Path) -> io::Result<()> {
        create_private_folder(folder)?;
        let mut notices = lock(&self.notices);
        let started = notices.take().map_or_else(|| self.start(), Ok)?;
        notices.insert(started).watch(folder)
    }

    fn start(&self) -> io::Result<Source> {
        let (watched, mailbox) = (Arc::clone(&self.watched), Arc::clone(&self.mailbox));
        Source::start(move |notice| {
            if lock(&watched).handle(notice) {
                mailbox.send(PlatformEvent::FilesChanged(QUIET_TIME));
            }
        })
    }
}

impl Watched {
    /// Returns whether the notice may be about one of the files.
    fn handle(&mut self, notice: Notice<'_>) -> bool {
        match notice {
            Notice::File(name) => self.file_names.contains(name),
            // A folder that has gone is watched anew when the app next names its files.
            Notice::Gone(path) => self.folders.remove(path),
            Notice::Overflow => true,
        }
    }
}
