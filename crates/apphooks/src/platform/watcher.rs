//! Tells the app of changes to its files, through the system's own notices and without polling.

use std::{
    collections::HashSet,
    ffi::OsString,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::Duration,
};

use notify::{
    Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
    event::ModifyKind,
};

use crate::{
    lock,
    port::{Mailbox, PlatformEvent, create_private_folder},
};

/// An editor may save in several steps, and leave the file empty between them.
const QUIET_TIME: Duration = Duration::from_millis(50);

pub(crate) struct Watcher {
    mailbox: Arc<Mailbox>,
    watched: Arc<Mutex<Watched>>,
    /// It has a thread, so it is made at first need.
    notices: Mutex<Option<RecommendedWatcher>>,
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
            // It may have changed since the app read it.
            if is_new_file || is_new_folder {
                self.mailbox.send(PlatformEvent::FilesChanged(QUIET_TIME));
            }
        }
    }

    pub(crate) fn stop(&self) {
        lock(&self.notices).take();
    }

    fn watch_folder(&self, folder: &Path) -> notify::Result<()> {
        create_private_folder(folder)?;
        let mut notices = lock(&self.notices);
        let started = notices.take().map_or_else(|| self.start(), Ok)?;
        notices.insert(started).watch(folder, RecursiveMode::NonRecursive)
    }

    fn start(&self) -> notify::Result<RecommendedWatcher> {
        let (watched, mailbox) = (Arc::clone(&self.watched), Arc::clone(&self.mailbox));
        let handle = move |notice: notify::Result<Event>| match notice {
            Ok(notice) if !lock(&watched).handle(&notice) => {}
            Ok(_) => mailbox.send(PlatformEvent::FilesChanged(QUIET_TIME)),
            Err(error) => tracing::warn!("cannot watch the app's files: {error}"),
        };
        RecommendedWatcher::new(handle, Config::default().with_event_kinds(EventKindMask::CORE))
    }
}

impl Watched {
    /// Returns whether the notice may be about one of the files.
    fn handle(&mut self, notice: &Event) -> bool {
        // A folder that has gone is watched anew when the app next names its files.
        let has_moved =
            matches!(notice.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
        let is_gone = has_moved && notice.paths.iter().any(|path| self.folders.remove(path));
        let mut names = notice.paths.iter().filter_map(|path| path.file_name());
        is_gone || notice.need_rescan() || names.any(|name| self.file_names.contains(name))
    }
}
