use std::{
    io,
    path::{Path, PathBuf},
};

/// A problem with one of the app's stored files. The app keeps running.
///
/// Each problem is logged, and sent to [`Hooks::storage_problem`](crate::Hooks::storage_problem).
/// [`App::save`](crate::App::save) also returns its failure as this type.
///
/// # Examples
/// ```
/// use std::io::ErrorKind;
///
/// use apphooks::{App, Key, Simulator, StorageProblem};
///
/// const VOLUME: Key<u8> = Key::new("volume");
///
/// let mut device = Simulator::new(|| App::builder("org.example.Radio"));
/// let app = device.launch();
/// device.set_disk_full(true);
/// app.settings().set(VOLUME, &7)?;
///
/// let problem = app.save().unwrap_err();
/// assert!(matches!(problem, StorageProblem::NotSaved { kind: ErrorKind::StorageFull, .. }));
/// assert_eq!(app.settings().get(VOLUME)?, Some(7)); // the value is still in memory
/// # Ok::<(), apphooks::StorageError>(())
/// ```
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StorageProblem {
    /// The file is damaged, or over its size limit.
    ///
    /// The settings and named storages continue with their last good content. For any other file,
    /// the app continues without the file's content.
    #[error("{} cannot be used: {cause}; it is kept as {}", path.display(), kept_as.display())]
    #[non_exhaustive]
    Corrupt {
        /// The file.
        path: PathBuf,
        /// Where the damaged content is kept.
        kept_as: PathBuf,
        /// What is wrong with the file.
        cause: String,
    },
    /// A later release wrote the file. The file is left alone, so this run's changes are not saved.
    #[error("{} has format version {version}, from a later release; update the app to use it", path.display())]
    #[non_exhaustive]
    Newer {
        /// The file.
        path: PathBuf,
        /// The file's format version.
        version: u64,
    },
    /// The file cannot be read. The file is left alone, so this run's changes are not saved.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// The system's error message.
        cause: String,
    },
    /// A save failed, as on a full disk. The old file stays, and the next save tries again.
    ///
    /// If the file is the log of deliveries, the deliveries wait in memory meanwhile, and a crash
    /// loses them.
    #[error("cannot save {}: {cause}", path.display())]
    #[non_exhaustive]
    NotSaved {
        /// The file.
        path: PathBuf,
        /// The kind of failure, such as [`io::ErrorKind::StorageFull`].
        kind: io::ErrorKind,
        /// The system's error message.
        cause: String,
    },
    /// Some lines in the log of deliveries are incomplete or damaged. All other lines were used.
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
        /// The name of the scene's kind.
        kind: String,
        /// The error message from serde.
        cause: String,
    },
    /// The app crashed three times in a row while restoring its scenes, so it starts without them.
    #[error("the app crashed three times while restoring its windows; their state is kept as {}", kept_as.display())]
    #[non_exhaustive]
    CrashLoop {
        /// Where the file with the saved scenes is kept.
        kept_as: PathBuf,
    },
}

apphooks_hook::debug_as_display!(StorageProblem);

impl StorageProblem {
    pub(super) fn not_saved(path: &Path, error: &io::Error) -> Self {
        Self::NotSaved { path: path.into(), kind: error.kind(), cause: error.to_string() }
    }
}
