use std::{
    io,
    path::{Path, PathBuf},
};

/// Something went wrong with a stored document. The app goes on.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StorageProblem {
    /// The file is damaged or over its limit. The app goes on with the last good content of
    /// settings or a storage, and else without the file.
    #[error("{} cannot be used: {cause}; it is kept as {}", path.display(), kept_as.display())]
    #[non_exhaustive]
    Corrupt {
        /// The file.
        path: PathBuf,
        /// Where it is now.
        kept_as: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A later release wrote the file. It stays as it is, and this run's changes are not saved.
    #[error("{} has format version {version}, from a later release; update the app to use it", path.display())]
    #[non_exhaustive]
    Newer {
        /// The file.
        path: PathBuf,
        /// Its format version.
        version: u64,
    },
    /// The file cannot be read. It stays as it is, and this run's changes are not saved.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: String,
    },
    /// A save failed, as on a full disk. The old file stays, and the next save tries again.
    ///
    /// If the file is the log of deliveries, they wait in memory meanwhile, and a crash loses them.
    #[error("cannot save {}: {cause}", path.display())]
    #[non_exhaustive]
    NotSaved {
        /// The file.
        path: PathBuf,
        /// The kind of failure, such as [`io::ErrorKind::StorageFull`].
        kind: io::ErrorKind,
        /// What the system said.
        cause: String,
    },
    /// Lines of the log of deliveries are torn or damaged. Every whole line has been used.
    #[error(
        "{lines} line(s) of {} were damaged; a delivery in them is lost, or comes a second time",
        path.display()
    )]
    #[non_exhaustive]
    DamagedLog {
        /// The file.
        path: PathBuf,
        /// How many lines were left out.
        lines: usize,
    },
    /// A saved scene has a value that is not of its kind's type, as after an update. The scene is
    /// not opened, and stays in the file.
    #[error(
        "a saved window of the kind `{kind}` was not opened, because its value no longer fits: \
         {cause}; let the type read its earlier form, or give the kind a new name"
    )]
    #[non_exhaustive]
    SceneValue {
        /// The name of its kind.
        kind: String,
        /// What serde said.
        cause: String,
    },
    /// The app crashed three times in a row while it restored its scenes, and starts without them.
    #[error("the app crashed three times while restoring its windows; their state is kept as {}", kept_as.display())]
    #[non_exhaustive]
    CrashLoop {
        /// Where the state is now.
        kept_as: PathBuf,
    },
}

apphooks_hook::debug_as_display!(StorageProblem);

impl StorageProblem {
    pub(super) fn not_saved(path: &Path, error: &io::Error) -> Self {
        Self::NotSaved { path: path.into(), kind: error.kind(), cause: error.to_string() }
    }
}
