use std::{
    fs::{self, File},
    io::{self, ErrorKind, Read},
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering},
    },
};

use apphooks_core::text;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Content, Files, StorageProblem};
use crate::{hooks::emit, lock};

/// The format of all documents.
const VERSION: u64 = 1;

/// A document's content at one moment, ready to be serialized on any thread.
pub(crate) struct Snapshot(Box<dyn FnOnce() -> serde_json::Result<Vec<u8>> + Send>);

impl Snapshot {
    pub(crate) fn of(content: impl Serialize + Send + 'static) -> Self {
        #[derive(Serialize)]
        struct Versioned<T> {
            version: u64,
            #[serde(flatten)]
            content: T,
        }
        Self(Box::new(|| serde_json::to_vec_pretty(&Versioned { version: VERSION, content })))
    }
}

/// One file.
pub(crate) struct Document {
    path: PathBuf,
    content: Content,
    files: Files,
    is_writable: AtomicBool,
    /// It has changed since the last snapshot.
    is_touched: AtomicBool,
    snapshots: AtomicU64,
    /// The number of the snapshot on disk.
    saved: AtomicU64,
    under_way: AtomicUsize,
    writing: Mutex<()>,
    /// What the values in it take up, so that one too many is refused when it is set.
    pub(super) used: AtomicUsize,
}

impl Document {
    pub(super) fn new(path: PathBuf, content: Content, files: Files) -> Self {
        Self {
            path,
            content,
            files,
            under_way: AtomicUsize::new(0),
            is_writable: AtomicBool::new(true),
            is_touched: AtomicBool::new(false),
            snapshots: AtomicU64::new(0),
            saved: AtomicU64::new(0),
            writing: Mutex::new(()),
            used: AtomicUsize::new(0),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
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
                self.is_writable.store(false, Ordering::Release);
                self.report(StorageProblem::Newer { path, version });
            }
            Err(Flaw::Corrupt(cause)) => {
                let kept_as = self.set_aside("corrupt")?;
                self.report(StorageProblem::Corrupt { path, kept_as, cause });
            }
        }
        None
    }

    /// Renames the file, past those that were set aside before.
    pub(crate) fn set_aside(&self, why: &str) -> Option<PathBuf> {
        let names =
            (1..=u32::MAX).map(|number| self.path.with_added_extension(format!("{why}-{number}")));
        let kept_as = names.into_iter().find(|name| !name.exists())?;
        match fs::rename(&self.path, &kept_as) {
            Ok(()) => Some(kept_as),
            Err(error) => self.give_up_reading(&error),
        }
    }

    /// Notes a change, which will be saved soon.
    pub(crate) fn touch(&self) {
        if !self.is_touched.swap(true, Ordering::AcqRel) {
            self.files.runner.wake_by_ref();
        }
    }

    pub(crate) fn report(&self, problem: StorageProblem) {
        tracing::error!("{problem}");
        emit(&self.files.problems, problem);
    }

    pub(super) fn is_touched(&self) -> bool {
        self.is_touched.load(Ordering::Acquire) && self.is_writable.load(Ordering::Acquire)
    }

    /// It should be saved now. Changes that come during a save wait for its end.
    pub(super) fn is_pressing(&self) -> bool {
        self.content == Content::Promises
            && self.is_touched()
            && self.under_way.load(Ordering::Acquire) == 0
    }

    /// It is touched, or its last save has failed or is still under way.
    pub(crate) fn is_unsaved(&self) -> bool {
        self.is_touched()
            || self.saved.load(Ordering::Acquire) < self.snapshots.load(Ordering::Acquire)
    }

    /// Like `is_unsaved`, but also if the file must not be written.
    pub(super) fn differs_from_disk(&self) -> bool {
        self.is_touched.load(Ordering::Acquire) || self.is_unsaved()
    }

    /// Takes a snapshot, and returns the work of saving it, which also reports its own failure.
    pub(crate) fn prepare(
        self: &Arc<Self>,
        snapshot: &dyn Fn() -> Snapshot,
    ) -> impl FnOnce() -> Result<(), StorageProblem> + Send + use<> {
        self.is_touched.swap(false, Ordering::AcqRel);
        let number = self.snapshots.fetch_add(1, Ordering::AcqRel) + 1;
        let (document, snapshot) = (Arc::clone(self), snapshot());
        self.under_way.fetch_add(1, Ordering::AcqRel);
        move || {
            let written = document.write(number, snapshot);
            document.under_way.fetch_sub(1, Ordering::AcqRel);
            written.map_err(|error| document.report_not_saved(&error))
        }
    }

    pub(super) fn report_not_saved(&self, error: &io::Error) -> StorageProblem {
        let (path, kind, cause) = (self.path.clone(), error.kind(), error.to_string());
        let problem = StorageProblem::NotSaved { path, kind, cause };
        self.report(problem.clone());
        problem
    }

    fn write(&self, number: u64, snapshot: Snapshot) -> io::Result<()> {
        if !self.is_writable.load(Ordering::Acquire) {
            return Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "the file that is there could not be read",
            ));
        }
        let _writing = lock(&self.writing);
        if self.saved.load(Ordering::Acquire) > number {
            return Ok(());
        }
        let mut bytes = snapshot.0()?;
        bytes.push(b'\n');
        self.check_size(&bytes).map_err(|why| io::Error::new(ErrorKind::FileTooLarge, why))?;
        self.files.platform.replace_file(&self.path, &bytes)?;
        self.saved.store(number, Ordering::Release);
        Ok(())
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
        self.is_writable.store(false, Ordering::Release);
        self.report(StorageProblem::Unreadable {
            path: self.path.clone(),
            cause: error.to_string(),
        });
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
