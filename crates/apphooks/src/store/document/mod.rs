//! One JSON file, and what has changed since it was written.

mod file;
mod merge;
mod parse;
mod parts;

use std::{
    io, mem,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, Weak,
        atomic::{AtomicUsize, Ordering},
    },
};

use file::{DocumentFile, SMALL_FILE};
use indexmap::IndexMap;
use merge::{Changes, Edit, FileContent, Merge, edited_keys};
pub(crate) use merge::{Layout, encode, take_field};
pub(crate) use parts::{Json, Snapshot, Source, Values, from_part, set_or_remove, to_part};
pub(super) use parts::{size, total_size};
use serde::de::DeserializeOwned;

use super::{Change, Files, StorageProblem};
use crate::{
    lock,
    port::{Folder, follow_links, fs},
};

/// A large file is rewritten once its logged changes reach its size divided by this number.
const SHARE_TO_REWRITE: usize = 4;
/// How many times a save is tried while somebody else keeps editing the file.
const MAX_MERGES: usize = 8;

/// What a document holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// The settings or a named storage, which users may edit.
    Storage,
    /// The scenes, and the first release's pushes.
    State,
    /// The notifications. Each change is logged at once.
    Notifications,
}

impl Content {
    pub(super) const fn file_limit(self) -> usize {
        match self {
            // A browser has about 5 MiB for a whole site.
            Self::Storage if cfg!(target_family = "wasm") => 2 << 20,
            Self::Storage => 16 << 20,
            // The scenes' storages have the same limit, and their screens come on top of that.
            Self::State | Self::Notifications => 256 << 20,
        }
    }

    const fn newest_version(self) -> u64 {
        match self {
            Self::Storage | Self::State => 1,
            Self::Notifications => 2,
        }
    }
}

pub(crate) struct Document {
    /// The document's name in the log, such as `config/settings`.
    pub(super) name: Arc<str>,
    file: DocumentFile,
    content: Content,
    /// With a layout, the app's changes are merged with the changes that others make in the file.
    layout: Option<Layout>,
    files: Files,
    source: OnceLock<Weak<dyn Source>>,
    state: Mutex<State>,
    /// Held while the file is replaced or merged.
    writing: Mutex<()>,
    /// The size of the values in bytes, so that `Storage::set` can refuse a value over the limit.
    pub(super) used: AtomicUsize,
}

#[derive(Default)]
struct State {
    /// The document has changed since the last snapshot.
    is_touched: bool,
    /// The timer must not replace the file. The changes are safe in the log meanwhile.
    is_postponed: bool,
    /// The keys that changed since the last commit, numbered in the order of their last change.
    unlogged: IndexMap<String, u64>,
    touches: u64,
    /// How many bytes of changes have gone to the log since the last snapshot.
    logged_bytes: usize,
    /// The changes from the last run, until the source has taken them.
    recovered: Vec<Change>,
    /// The commit at which the last snapshot was taken.
    last_snapshot: u64,
    /// The commit at which the snapshot that is in the file was taken.
    saved: u64,
    merge: Merge,
}

/// What a checkpoint writes for one document.
pub(super) enum Draft {
    Whole(Snapshot),
    Merged(Layout, Arc<Changes>),
}

/// Opening.
impl Document {
    pub(super) fn new(
        folder: Folder,
        name: &str,
        (content, layout): (Content, Option<Layout>),
        files: Files,
        recovered: impl FnOnce(&str) -> Vec<Change>,
    ) -> Self {
        let file = DocumentFile::new(folder, name, content, files.clone());
        let name = format!("{}/{name}", folder.name());
        let recovered = recovered(&name);
        let logged_bytes = recovered.iter().map(Change::size).sum();
        let state = State {
            is_touched: !recovered.is_empty(),
            logged_bytes,
            recovered,
            ..State::default()
        };
        Self {
            name: name.into(),
            file,
            content,
            layout,
            files,
            source: OnceLock::new(),
            state: Mutex::new(state),
            writing: Mutex::new(()),
            used: AtomicUsize::new(0),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.file.path
    }

    pub(crate) fn exists(&self) -> bool {
        fs::metadata(self.path()).is_ok()
    }

    /// Sets the source that provides the document's content for each save.
    pub(crate) fn set_source<S: Source + 'static>(&self, source: &Arc<S>) {
        let source: Weak<S> = Arc::downgrade(source);
        self.source.get_or_init(|| source);
    }

    /// Reads the content, if there is a usable file. Reports every problem except a missing file.
    pub(crate) fn load<T: DeserializeOwned>(&self) -> Option<T> {
        self.load_with(|json| serde_json::from_str(json))
    }

    /// Like [`load`](Self::load), for a document with a layout.
    pub(super) fn load_parts(&self) -> Values {
        self.load_with(|_| Ok(()));
        lock(&self.state).merge.in_file.parts.clone()
    }

    fn load_with<T>(&self, parse: impl Fn(&str) -> serde_json::Result<T>) -> Option<T> {
        let loaded = self.file.load(|json| {
            let in_file = self.layout.map(|layout| FileContent::parse(json, layout)).transpose()?;
            Ok((parse(json)?, in_file.unwrap_or_default()))
        });
        if self.file.is_damaged() {
            self.rewrite_soon();
        }
        let (content, in_file) = loaded?;
        self.used.fetch_add(total_size(&in_file.others), Ordering::AcqRel);
        lock(&self.state).merge.in_file = Arc::new(in_file);
        Some(content)
    }

    /// Takes the changes that the last run logged, and that the file may lack, oldest first.
    ///
    /// For a document with a layout, call this after loading.
    pub(crate) fn take_recovered(&self) -> Vec<Change> {
        let (now, mut state) = (self.files.clock.wall(), lock(&self.state));
        let mut changes = mem::take(&mut state.recovered);
        if self.layout.is_some() {
            changes.retain(|change| state.merge.recover(change, now));
        }
        changes
    }

    /// Renames the file to an unused name that ends in `why` and a number, and returns the new
    /// path.
    pub(crate) fn set_aside(&self, why: &str) -> Option<PathBuf> {
        let kept_as = self.file.set_aside(why)?;
        // A symbolic link was only copied, so its target still has to be removed.
        if let Err(error) = self.files.disk.remove(&follow_links(self.path())) {
            self.report_not_saved(&error);
        }
        Some(kept_as)
    }
}

/// Changes.
impl Document {
    /// Records that the part with this key has changed, so that the part is saved soon.
    pub(crate) fn touch(&self, key: impl Into<String>) {
        let (key, now) = (key.into(), self.layout.map(|_| self.files.clock.wall()));
        let mut state = lock(&self.state);
        if let Some(now) = now {
            state.merge.touch(&key, now);
        }
        self.log_soon(state, key);
    }

    fn log_soon(&self, mut state: MutexGuard<'_, State>, key: String) {
        let (is_first, number) = (state.unlogged.is_empty(), state.touches + 1);
        (state.is_touched, state.touches) = (true, number);
        if !self.file.is_read_only() {
            state.unlogged.insert(key, number);
            drop(state);
            if is_first {
                self.files.runner.wake_by_ref();
            }
        }
    }

    /// Makes the timer replace the file, however large the file is.
    pub(crate) fn rewrite_soon(&self) {
        let mut state = lock(&self.state);
        (state.is_touched, state.logged_bytes) = (true, usize::MAX);
    }

    /// Keeps the timer from replacing the file, or with `false` allows that again.
    pub(crate) fn set_postponed(&self, is_postponed: bool) {
        lock(&self.state).is_postponed = is_postponed;
    }

    pub(crate) fn report(&self, problem: StorageProblem) {
        self.files.report(problem);
    }

    pub(crate) fn unlogged_count(&self) -> usize {
        lock(&self.state).unlogged.len()
    }

    pub(super) fn has_unlogged(&self) -> bool {
        self.unlogged_count() > 0
    }

    pub(super) fn must_log_now(&self) -> bool {
        self.content == Content::Notifications && self.has_unlogged()
    }

    /// Whether the timer should replace the file.
    pub(super) fn is_due(&self) -> bool {
        let State { is_touched, is_postponed, .. } = *lock(&self.state);
        is_touched && !is_postponed && self.is_worth_saving()
    }

    /// Whether the document has changed, or its last save has failed or is still running.
    pub(super) fn has_unsaved_changes(&self) -> bool {
        let state = lock(&self.state);
        state.is_touched || state.saved < state.last_snapshot
    }

    pub(super) fn differs_from_file(&self) -> bool {
        self.has_unsaved_changes() || self.file.is_damaged()
    }

    /// Whether there are unsaved changes, and they are large enough to justify writing the whole
    /// file.
    pub(super) fn is_worth_saving(&self) -> bool {
        let size = self.file.size();
        // Other copies cannot see this copy's log, and would show a reminder that was cancelled.
        let is_urgent = self.content == Content::Notifications && self.layout.is_some();
        let is_cheap =
            size <= SMALL_FILE || lock(&self.state).logged_bytes >= size / SHARE_TO_REWRITE;
        (is_urgent || is_cheap) && self.has_unsaved_changes() && !self.file.is_read_only()
    }

    /// Takes the changes since the last commit, each with the values that the file may have for its
    /// key.
    pub(super) fn take_changes(&self) -> Vec<(Change, Vec<Option<Json>>)> {
        let Some(source) = self.source() else { return Vec::new() };
        let mut keys = mem::take(&mut lock(&self.state).unlogged);
        keys.sort_unstable_by_key(|_, number| *number);
        let change = |(key, _): (String, u64)| {
            let (document, value) = (Arc::clone(&self.name), source.part(&key));
            let mut state = lock(&self.state);
            let times = state.merge.times_of(&key).filter(|_| self.files.are_shared);
            let change = Change { document, key, value, replaces: Box::default(), times };
            state.logged_bytes = state.logged_bytes.saturating_add(change.size());
            let in_file = self.layout.map(|_| state.merge.values_in_file(&change.key));
            (change, in_file.unwrap_or_default())
        };
        keys.into_iter().map(change).collect()
    }

    fn source(&self) -> Option<Arc<dyn Source>> {
        self.source.get()?.upgrade()
    }
}

/// Saving.
impl Document {
    /// Takes a snapshot just after the commit with this number.
    pub(super) fn snapshot(&self, commit: u64) -> Option<Draft> {
        let source = self.source()?;
        let unsaved = {
            let mut state = lock(&self.state);
            // A change made since the commit is not in the file or the log yet.
            (state.is_touched, state.last_snapshot) = (!state.unlogged.is_empty(), commit);
            state.logged_bytes = 0;
            state.merge.unsaved.clone()
        };
        let Some(layout) = self.layout else { return source.snapshot().map(Draft::Whole) };
        let with_value = |(key, at): (String, _)| {
            let value = source.part(&key);
            (key, (value, at))
        };
        let changes = Arc::new(unsaved.into_iter().map(with_value).collect());
        lock(&self.state).merge.being_saved.push((commit, Arc::clone(&changes)));
        Some(Draft::Merged(layout, changes))
    }

    /// Replaces the file, unless the file has a later snapshot. Reports a failure, and returns it.
    pub(super) fn save(&self, commit: u64, draft: Draft) -> Result<(), StorageProblem> {
        let _writing = lock(&self.writing);
        let is_overtaken = lock(&self.state).saved > commit;
        let written = match draft {
            _ if is_overtaken => Ok(()),
            Draft::Whole(snapshot) => self.write_whole(snapshot),
            Draft::Merged(layout, changes) => self.write_merged(layout, &changes),
        };
        let mut state = lock(&self.state);
        state.merge.being_saved.retain(|(other, _)| *other != commit);
        if written.is_ok() {
            state.saved = state.saved.max(commit);
        }
        drop(state);
        written.map_err(|error| self.report_not_saved(&error))
    }

    pub(super) fn report_not_saved(&self, error: &io::Error) -> StorageProblem {
        let problem = StorageProblem::not_saved(self.path(), error);
        self.report(problem.clone());
        problem
    }

    pub(super) fn refresh_last_good(&self) {
        let _writing = lock(&self.writing);
        self.file.refresh_last_good();
    }

    fn write_whole(&self, Snapshot(serialize): Snapshot) -> io::Result<()> {
        self.file.replace(&self.file.lock()?, &serialize()?, false).map(drop)
    }

    fn write_merged(&self, layout: Layout, changes: &Changes) -> io::Result<()> {
        let locked = self.file.lock()?;
        for _ in 0..MAX_MERGES {
            self.take_edits(layout);
            let now = self.files.clock.wall();
            let mut content = lock(&self.state).merge.with(changes, self.files.are_shared, now);
            let bytes = content.encode(layout, self.content.file_limit())?;
            if self.file.replace(&locked, &bytes, true)? {
                lock(&self.state).merge.handle_saved(content, changes);
                return Ok(());
            }
        }
        Err(io::Error::other("another program keeps changing it"))
    }
}

/// Changes by others.
impl Document {
    pub(super) fn is_merged(&self) -> bool {
        self.layout.is_some()
    }

    /// Checks quickly whether others may have edited the file. Only `true` can be wrong.
    pub(crate) fn may_have_edits(&self) -> bool {
        self.is_merged() && self.file.may_have_changed()
    }

    /// Reads the file, and gives the source what others have changed in it.
    pub(crate) fn merge(&self) {
        let _writing = lock(&self.writing);
        self.layout.into_iter().for_each(|layout| self.take_edits(layout));
    }

    fn take_edits(&self, layout: Layout) {
        let Some(source) = self.source() else { return };
        let Some(new) = self.file.reload(|json| FileContent::parse(json, layout)) else { return };
        let old = Arc::clone(&lock(&self.state).merge.in_file);
        self.used.fetch_add(total_size(&new.others), Ordering::AcqRel);
        self.used.fetch_sub(total_size(&old.others), Ordering::AcqRel);
        let edited = edited_keys(&old, &new);
        let edits = lock(&self.state).merge.handle_file(new, edited);
        for Edit { key, value, overrides } in edits {
            source.merge(&key, value);
            // The log has the app's value, which must not come back after a kill.
            if overrides {
                self.log_soon(lock(&self.state), key);
            }
        }
    }
}
