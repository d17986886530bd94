//! File notifications on Linux, through inotify.

use std::{
    collections::HashMap,
    ffi::OsStr,
    io::{self, PipeReader, PipeWriter},
    mem::MaybeUninit,
    os::{fd::OwnedFd, unix::ffi::OsStrExt},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    thread,
};

use rustix::{
    event::{PollFd, PollFlags, poll},
    fs::inotify::{self, CreateFlags, Event, ReadFlags, Reader, WatchFlags},
    io::{Errno, retry_on_intr},
};

use super::Notice;
use crate::lock;

/// Listens until it is dropped.
pub(super) struct Source {
    shared: Arc<Shared>,
    /// The thread ends when this closes.
    _running: PipeWriter,
}

struct Shared {
    inotify: OwnedFd,
    /// Two paths that lead to one folder get the same watch.
    folders: Mutex<HashMap<i32, Vec<PathBuf>>>,
}

impl Source {
    pub(super) fn start(handle: impl Fn(Notice<'_>) + Send + 'static) -> io::Result<Self> {
        let inotify = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
        let (shared, (stop, running)) =
            (Arc::new(Shared { inotify, folders: Mutex::default() }), io::pipe()?);
        let listening = Arc::clone(&shared);
        thread::Builder::new().name("apphooks-files".into()).spawn(move || {
            if let Err(error) = listening.listen(&stop, &handle) {
                tracing::warn!("cannot watch the app's files: {error}");
            }
        })?;
        Ok(Self { shared, _running: running })
    }

    pub(super) fn watch(&mut self, folder: &Path) -> io::Result<()> {
        let of_files = WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVE;
        let of_content = WatchFlags::MODIFY | WatchFlags::ATTRIB;
        let wanted = of_files | of_content | WatchFlags::DELETE_SELF | WatchFlags::MOVE_SELF;
        let mut folders = lock(&self.shared.folders);
        let watch = inotify::add_watch(&self.shared.inotify, folder, wanted)?;
        folders.entry(watch).or_default().push(folder.into());
        Ok(())
    }
}

impl Shared {
    fn listen(&self, stop: &PipeReader, handle: &impl Fn(Notice<'_>)) -> io::Result<()> {
        let mut buffer = [MaybeUninit::uninit(); 4096];
        let mut events = Reader::new(&self.inotify, &mut buffer);
        loop {
            match events.next() {
                Ok(event) => self.translate(&event, handle),
                Err(Errno::AGAIN | Errno::INTR) => {
                    let mut both = [
                        PollFd::new(stop, PollFlags::IN),
                        PollFd::new(&self.inotify, PollFlags::IN),
                    ];
                    retry_on_intr(|| poll(&mut both, None))?;
                    if !both[0].revents().is_empty() {
                        return Ok(());
                    }
                }
                Err(error) => return Err(error.into()),
            }
        }
    }

    fn translate(&self, event: &Event<'_>, handle: &impl Fn(Notice<'_>)) {
        let is_gone = ReadFlags::DELETE_SELF | ReadFlags::MOVE_SELF | ReadFlags::UNMOUNT;
        if let Some(name) = event.file_name() {
            handle(Notice::File(OsStr::from_bytes(name.to_bytes())));
        } else if event.events().contains(ReadFlags::QUEUE_OVERFLOW) {
            handle(Notice::Overflow);
        } else if event.events().intersects(is_gone) {
            let mut folders = lock(&self.folders);
            // The watch of a folder that was deleted has ended by itself.
            inotify::remove_watch(&self.inotify, event.wd()).ok();
            let paths = folders.remove(&event.wd()).unwrap_or_default();
            drop(folders);
            for path in &paths {
                handle(Notice::Gone(path));
            }
        }
    }
}
