//! One JSON file, and what has changed since it was written.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, ErrorKind, Read},
    mem,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, OnceLock, Weak, atomic::AtomicUsize},
};

use apphooks_core::text;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{Change, Files, StorageProblem, Values};
use crate::{
    lock,
    port::{Folder, replace_file},
};

/// The format of all documents.
const VERSION: u64 = 1;

/// Whoever has a document's content in memory. It divides that into parts, each with a key.
pub(crate) trait Source: Send + Sync {
    /// One part as it is now, or `None` if it has gone.
    fn part(&self, key: &str) -> Option<Arc<RawValue>>;
    /// The whole. This must be quick, and leave the slow work to the snapshot.
    fn snapshot(&self) -> Snapshot;
}

/// The JSON of a part, for a type that always has one.
pub(crate) fn to_part(value: &impl Serialize) -> Option<Arc<RawValue>> {
    let raw = serde_json::value::to_raw_value(value);
    raw.inspect_err(|error| tracing::error!("cannot log a change: {error}")).ok().map(Arc::from)
}

/// The value of a change that an earlier run has logged, or `None` for a removal.
pub(crate) fn from_part<T: DeserializeOwned>(change: &Change) -> Option<T> {
    let read = serde_json::from_str(change.value.as_ref()?.get());
    read.inspect_err(|error| tracing::error!(change.key, "cannot read a change: {error}")).ok()
}

/// A document's content at one moment, ready to be serialized on any thread.
pub(crate) struct Snapshot {
    serialize: Box<dyn FnOnce() -> serde_json::Result<Vec<u8>> + Send>,
    /// The values in it, if people may edit the file.
    pub(super) values: Option<Arc<Values>>,
}

impl Snapshot {
    pub(crate) fn of(content: impl Serialize + Send + 'static) -> Self {
        #[derive(Serialize)]
        struct Versioned<T> {
            version: u64,
            #[serde(flatten)]
            content: T,
        }
        let serialize = || serde_json::to_vec_pretty(&Versioned { version: VERSION, content });
        Self { serialize: Box::new(serialize), values: None }
    }
}

/// What a document holds, which decides its limit and how soon a change is logged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// It changes in bursts, as the user works.
    Values,
    /// Each change is logged at once.
    Notifications,
}

impl Content {
    pub(super) const fn limit_in_mib(self) -> usize {
        match self {
            Self::Values => 16,
            Self::Notifications => 256,
        }
    }
}

pub(crate) struct Document {
    /// What the log calls it, such as `config/settings`.
    pub(super) name: Arc<str>,
    path: PathBuf,
    content: Content,
    files: Files,
    source: OnceLock<Weak<dyn Source>>,
    state: Mutex<State>,
    /// Held while the file is replaced.
    writing: Mutex<()>,
    /// What the values in it take up, so that one too many is refused when it is set.
    pub(super) used: AtomicUsize,
}

#[derive(Default)]
struct State {
    /// The file is from a later release or cannot be read, so it must not be replaced.
    is_read_only: bool,
    /// It has changed since the last snapshot.
    is_touched: bool,
    /// The timer does not replace the file. The changes are safe in the log meanwhile.
    is_postponed: bool,
    /// The keys that have changed since the last commit, numbered in the order of their last change.
    unlogged: HashMap<String, u64>,
    touches: u64,
    /// The changes from the last run, until the source has taken them.
    recovered: Vec<Change>,
    /// The commits at which the last snapshot, and the one in the file, were taken.
    last_snapshot: u64,
    saved: u64,
    /// For a file that people edit: what the app has written to it or is about to, by commit.
    in_file: Vec<(u64, Arc<Values>)>,
}

impl Document {
    pub(super) fn new(
        folder: Folder,
        name: &str,
        content: Content,
        files: Files,
        recovered: impl FnOnce(&str) -> Vec<Change>,
    ) -> Self {
        // Any name makes one file name, also where the file system ignores case.
        let escape = |byte: u8| match byte {
            b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' => char::from(byte).to_string(),
            other => format!("%{other:02x}"),
        };
        let file_name = name.bytes().map(escape).collect::<String>() + ".json";
        let name = format!("{}/{name}", folder.name());
        let recovered = recovered(&name);
        let state = State { is_touched: !recovered.is_empty(), recovered, ..State::default() };
        Self {
            name: name.into(),
            path: files.folders.get(folder).join(file_name),
            content,
            files,
            source: OnceLock::new(),
            state: Mutex::new(state),
            writing: Mutex::new(()),
            used: AtomicUsize::new(0),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// From now on the document is saved with the content of `source`.
    pub(crate) fn set_source<S: Source + 'static>(&self, source: &Arc<S>) {
        let source: Weak<S> = Arc::downgrade(source);
        self.source.get_or_init(|| source);
    }

    /// The content, if there is a usable file. Anything else than no file is reported.
    pub(crate) fn load<T: DeserializeOwned>(&self) -> Option<T> {
        let mut bytes = Vec::new();
        let limit = self.limit() as u64 + 1;
        match File::open(&self.path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
            Ok(_) => {}
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            Err(error) => return self.give_up_reading(&error),
        }
        let path = self.path.clone();
        match self.check_size(&bytes).map_err(Flaw::Corrupt).and_then(|()| parse(&bytes)) {
            Ok(content) => return Some(content),
            Err(Flaw::Newer(version)) => {
                lock(&self.state).is_read_only = true;
                self.report(StorageProblem::Newer { path, version });
            }
            Err(Flaw::Corrupt(cause)) => {
                let kept_as = self.set_aside("corrupt")?;
                self.report(StorageProblem::Corrupt { path, kept_as, cause });
            }
        }
        None
    }

    /// The changes that the last run has logged, and that the file may lack. Oldest first.
    pub(crate) fn take_recovered(&self) -> Vec<Change> {
        mem::take(&mut lock(&self.state).recovered)
    }

    /// Renames the file, past those that were set aside before.
    pub(crate) fn set_aside(&self, why: &str) -> Option<PathBuf> {
        let names =
            (1..=u32::MAX).map(|number| self.path.with_added_extension(format!("{why}-{number}")));
        let kept_as = names.into_iter().find(|name| !name.exists())?;
        match self.files.disk.rename(&self.path, &kept_as) {
            Ok(()) => Some(kept_as),
            Err(error) => self.give_up_reading(&error),
        }
    }

    /// Notes that the part with this key has changed, which will be saved soon.
    pub(crate) fn touch(&self, key: impl Into<String>) {
        let mut state = lock(&self.state);
        let (is_first, number) = (state.unlogged.is_empty(), state.touches + 1);
        (state.is_touched, state.touches) = (true, number);
        if !state.is_read_only {
            state.unlogged.insert(key.into(), number);
            drop(state);
            if is_first {
                self.files.runner.wake_by_ref();
            }
        }
    }

    /// Keeps the timer from replacing the file, or lets it do that again.
    pub(crate) fn set_postponed(&self, is_postponed: bool) {
        lock(&self.state).is_postponed = is_postponed;
    }

    pub(crate) fn report(&self, problem: StorageProblem) {
        self.files.report(problem);
    }

    /// Says which values the file has, so that a later edit by hand can be told from them.
    pub(super) fn set_in_file(&self, values: Arc<Values>) {
        lock(&self.state).in_file = vec![(0, values)];
    }

    pub(super) fn has_unlogged(&self) -> bool {
        !lock(&self.state).unlogged.is_empty()
    }

    pub(super) fn must_log_now(&self) -> bool {
        self.content == Content::Notifications && self.has_unlogged()
    }

    /// The timer should replace the file.
    pub(super) fn is_due(&self) -> bool {
        let state = lock(&self.state);
        state.is_touched && !state.is_read_only && !state.is_postponed
    }

    /// It has changed, or its last save has failed or is still under way.
    pub(super) fn differs_from_file(&self) -> bool {
        let state = lock(&self.state);
        state.is_touched || state.saved < state.last_snapshot
    }

    /// Like [`differs_from_file`](Self::differs_from_file), unless the file must not be written.
    pub(super) fn is_unsaved(&self) -> bool {
        self.differs_from_file() && !lock(&self.state).is_read_only
    }

    /// The changes since the last commit, each with the values that the file may have for its key.
    pub(super) fn take_changes(&self) -> Vec<(Change, Vec<Option<Arc<RawValue>>>)> {
        let Some(source) = self.source() else { return Vec::new() };
        let (mut keys, in_file) = {
            let mut state = lock(&self.state);
            (Vec::from_iter(mem::take(&mut state.unlogged)), state.in_file.clone())
        };
        keys.sort_unstable_by_key(|(_, number)| *number);
        let change = |(key, _): (String, u64)| {
            let in_file = in_file.iter().map(|(_, values)| values.get(&key).cloned()).collect();
            let (document, value) = (Arc::clone(&self.name), source.part(&key));
            (Change { document, key, value, replaces: Vec::new() }, in_file)
        };
        keys.into_iter().map(change).collect()
    }

    /// Takes a snapshot just after the commit with this number.
    pub(super) fn snapshot(&self, commit: u64) -> Option<Snapshot> {
        let source = self.source()?;
        {
            let mut state = lock(&self.state);
            // A change that has come since the commit is in no file and no log yet.
            (state.is_touched, state.last_snapshot) = (!state.unlogged.is_empty(), commit);
        }
        let snapshot = source.snapshot();
        lock(&self.state).in_file.extend(snapshot.values.clone().map(|values| (commit, values)));
        Some(snapshot)
    }

    /// Replaces the file, unless it has a later snapshot. It reports its own failure.
    pub(super) fn save(&self, commit: u64, snapshot: Snapshot) -> Result<(), StorageProblem> {
        let _writing = lock(&self.writing);
        let is_overtaken = lock(&self.state).saved > commit;
        let written = if is_overtaken { Ok(()) } else { self.write(snapshot) };
        let mut state = lock(&self.state);
        if let Err(error) = written {
            state.in_file.retain(|(other, _)| *other != commit);
            drop(state);
            return Err(self.report_not_saved(&error));
        }
        let saved = state.saved.max(commit);
        state.saved = saved;
        state.in_file.retain(|(other, _)| *other >= saved);
        Ok(())
    }

    pub(super) fn report_not_saved(&self, error: &io::Error) -> StorageProblem {
        let problem = StorageProblem::not_saved(&self.path, error);
        self.report(problem.clone());
        problem
    }

    fn source(&self) -> Option<Arc<dyn Source>> {
        self.source.get()?.upgrade()
    }

    fn write(&self, snapshot: Snapshot) -> io::Result<()> {
        if lock(&self.state).is_read_only {
            let why = "the file that is there could not be read";
            return Err(io::Error::new(ErrorKind::PermissionDenied, why));
        }
        let mut bytes = (snapshot.serialize)()?;
        bytes.push(b'\n');
        self.check_size(&bytes).map_err(|why| io::Error::new(ErrorKind::FileTooLarge, why))?;
        replace_file(&self.path, &bytes, &*self.files.disk)
    }

    fn limit(&self) -> usize {
        self.content.limit_in_mib() << 20
    }

    fn check_size(&self, bytes: &[u8]) -> Result<(), String> {
        if bytes.len() > self.limit() {
            return Err(format!("it is over the limit of {} MiB", self.content.limit_in_mib()));
        }
        Ok(())
    }

    fn give_up_reading<T>(&self, error: &io::Error) -> Option<T> {
        lock(&self.state).is_read_only = true;
        let (path, cause) = (self.path.clone(), error.to_string());
        self.report(StorageProblem::Unreadable { path, cause });
        None
    }
}

enum Flaw {
    Newer(u64),
    Corrupt(String),
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Flaw> {
    #[derive(Deserialize)]
    struct Header {
        version: u64,
    }
    let corrupt = |error: &dyn std::error::Error| Flaw::Corrupt(error.to_string());

    let text = text::decode(bytes).map_err(|error| corrupt(&error))?;
    let content = serde_json::from_str(&text);
    match serde_json::from_str(&text).map_err(|error| corrupt(&error))? {
        Header { version } if version > VERSION => Err(Flaw::Newer(version)),
        Header { .. } => content.map_err(|error| corrupt(&error)),
    }
}
