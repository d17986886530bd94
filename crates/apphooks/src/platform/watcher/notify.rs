//! File notifications on Windows and macOS, through the crate `notify`.

use std::{io, path::Path};

use notify::{
    Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher,
    event::ModifyKind,
};

use super::Notice;

/// Listens until it is dropped.
pub(super) struct Source(RecommendedWatcher);

impl Source {
    pub(super) fn start(handle: impl Fn(Notice<'_>) + Send + 'static) -> io::Result<Self> {
        let handle = move |event: notify::Result<Event>| match event {
            Ok(event) => notices(&event).for_each(&handle),
            Err(error) => tracing::warn!("cannot watch the app's files: {error}"),
        };
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        RecommendedWatcher::new(handle, config).map(Self).map_err(io::Error::other)
    }

    pub(super) fn watch(&mut self, folder: &Path) -> io::Result<()> {
        self.0.watch(folder, RecursiveMode::NonRecursive).map_err(io::Error::other)
    }
}

fn notices(event: &Event) -> impl Iterator<Item = Notice<'_>> {
    let has_moved =
        matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
    let gone = event.paths.iter().filter(move |_| has_moved).map(|path| Notice::Gone(path));
    let files = event.paths.iter().filter_map(|path| path.file_name()).map(Notice::File);
    gone.chain(files).chain(event.need_rescan().then_some(Notice::Overflow))
}
