//! A document's file: reading it, noticing that it has changed, and keeping copies of it.

use std::{
    hash::{DefaultHasher, Hasher},
    io::{self, ErrorKind, Read},
    mem,
    path::{Path, PathBuf},
    sync::Mutex,
    time::{Duration, SystemTime},
};

use super::{
    Content,
    parse::{Flaw, corrupt, to_strict_json},
};
use crate::{
    lock,
    port::{
        Folder, LockedFile, RealDisk, create_private_file,
        fs::{self, File},
        replace_file,
    },
    store::{Files, StorageProblem},
};

/// File systems round modification times, so two changes this close may get the same time.
const TIME_RESOLUTION: Duration = Duration::from_millis(20);
/// Up to this size, writing a file costs about as much as appending a line to the log.
///
/// In a browser every file counts as small: the cost is the same at any size, and other tabs cannot
/// see this tab's log.
pub(super) const SMALL_FILE: usize =
    if cfg!(target_family = "wasm") { Content::State.file_limit() } else { 64 * 1024 };

pub(super) struct DocumentFile {
    pub(super) path: PathBuf,
    /// For a file that users edit: the path of a copy of its last readable content.
    last_good: Option<PathBuf>,
    content: Content,
    files: Files,
    seen: Mutex<Seen>,
}

/// What the app knows of the file, from when it last read or wrote it.
#[derive(Clone, Default)]
struct Seen {
    stamp: Option<Stamp>,
    /// The file may have changed again under the same stamp.
    is_recent: bool,
    hash: Option<u64>,
    size: usize,
    condition: Condition,
    is_loaded: bool,
    is_last_good_stale: bool,
    /// Where the file's damaged content was copied to. The path is reused, because an editor with
    /// autosave would otherwise cause many copies.
    damaged_copy: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Condition {
    #[default]
    Sound,
    HasComments,
    /// The file is damaged. A copy has been kept, and the next save replaces the file.
    Damaged,
    /// At launch the file was from a later release or unreadable, so it is never replaced.
    ReadOnly,
    /// The file has become too new or unreadable since the launch. The app still has the content,
    /// and saves again once the file is usable.
    Unusable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    inode: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(&file);
        #[cfg(not(unix))]
        let inode = 0;
        Some(Self { size: file.len(), modified: file.modified().ok(), inode })
    }

    fn is_recent(self) -> bool {
        self.modified.is_none_or(|time| time.elapsed().is_ok_and(|age| age < TIME_RESOLUTION))
    }
}

impl DocumentFile {
    pub(super) fn new(folder: Folder, name: &str, content: Content, files: Files) -> Self {
        // Escape the name, so that each name has its own file even if the file system ignores case.
        let escape = |byte: u8| match byte {
            b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' => char::from(byte).to_string(),
            other => format!("%{other:02x}"),
        };
        let file_name = name.bytes().map(escape).collect::<String>() + ".json";
        let copies = files.folders.get(Folder::State).join("last-good").join(folder.name());
        // Nobody edits a browser's storage by hand, and it has little room.
        let is_edited = content == Content::Storage && !cfg!(target_family = "wasm");
        Self {
            path: files.folders.get(folder).join(&file_name),
            last_good: is_edited.then(|| copies.join(&file_name)),
            content,
            files,
            seen: Mutex::default(),
        }
    }

    /// Reads the content at launch, or the last good copy if the file is damaged. Reports problems.
    pub(super) fn load<T>(&self, parse: impl Fn(&str) -> serde_json::Result<T>) -> Option<T> {
        let Some(bytes) = self.read_if_changed() else {
            // A user who has removed the file does not want its values back.
            self.last_good.iter().filter(|_| !self.is_read_only()).for_each(|copy| remove(copy));
            return None;
        };
        let cause = match self.parse(&bytes, &parse) {
            Ok(content) => return content,
            Err(cause) => cause,
        };
        let last_good = self.last_good.as_ref().and_then(|copy| {
            let strict = to_strict_json(&self.read(copy).ok()?, self.content.newest_version());
            parse(&strict.ok()?.json).ok()
        });
        // Leave the damaged file in place, because a launch without a file drops the last good
        // copy.
        let kept_as =
            if last_good.is_some() { self.copy_damaged() } else { self.set_aside("corrupt") };
        self.report_corrupt(kept_as, cause);
        last_good
    }

    /// Reads the content again, if somebody else has changed the file. Reports problems.
    pub(super) fn reload<T>(&self, parse: impl Fn(&str) -> serde_json::Result<T>) -> Option<T> {
        lock(&self.seen).is_loaded = true;
        let bytes = self.may_have_changed().then(|| self.read_if_changed())??;
        // A damaged file stays in place, because the user may be about to fix it.
        self.parse(&bytes, &parse).unwrap_or_else(|cause| {
            self.report_corrupt(self.copy_damaged(), cause);
            None
        })
    }

    pub(super) fn may_have_changed(&self) -> bool {
        let Seen { stamp, is_recent, condition, .. } = *lock(&self.seen);
        match condition {
            Condition::ReadOnly => false,
            Condition::Unusable => true,
            _ => is_recent || Stamp::of(&self.path) != stamp,
        }
    }

    /// Replaces the file. With `is_merged`, returns false instead if somebody else has changed the
    /// file since it was read.
    pub(super) fn replace(
        &self,
        locked: &LockedFile,
        bytes: &[u8],
        is_merged: bool,
    ) -> io::Result<bool> {
        let Seen { stamp, condition, .. } = *lock(&self.seen);
        if condition == Condition::Unusable {
            return Err(not_readable());
        }
        self.check_size(bytes).map_err(|why| io::Error::new(ErrorKind::FileTooLarge, why))?;
        if condition == Condition::HasComments && stamp.is_some() {
            self.copy_to(&self.free_name("with-comments"))?;
        }
        let is_unchanged = || !is_merged || Stamp::of(&self.path) == stamp;
        if !locked.replace_if(bytes, &*self.files.disk, is_unchanged)? {
            return Ok(false);
        }
        // An edit may have come before this stamp is taken, so the next check must read the file.
        let mut seen = lock(&self.seen);
        (seen.stamp, seen.is_recent) = (Stamp::of(&self.path), is_merged);
        (seen.hash, seen.size) = (is_merged.then(|| hash(bytes)), bytes.len());
        (seen.condition, seen.damaged_copy) = (Condition::Sound, None);
        drop(seen);
        self.keep_as_last_good(bytes);
        Ok(true)
    }

    pub(super) fn lock(&self) -> io::Result<LockedFile> {
        if self.is_read_only() { Err(not_readable()) } else { LockedFile::lock(&self.path) }
    }

    /// Moves the file out of the way. A symbolic link's content is copied, so that the link stays.
    pub(super) fn set_aside(&self, why: &str) -> Option<PathBuf> {
        let kept_as = self.free_name(why);
        let moved = if self.path.is_symlink() {
            self.copy_to(&kept_as).inspect(|()| lock(&self.seen).condition = Condition::Damaged)
        } else {
            self.files.disk.rename(&self.path, &kept_as)
        };
        moved.map(|()| kept_as).inspect_err(|error| self.give_up_reading(error)).ok()
    }

    /// Updates the last good copy. For a large file, this work is put off until the app exits.
    pub(super) fn refresh_last_good(&self) {
        let Seen { is_last_good_stale, hash: good, condition, .. } = *lock(&self.seen);
        if is_last_good_stale
            && condition != Condition::Damaged
            && let Some(bytes) =
                self.read(&self.path).ok().filter(|bytes| Some(hash(bytes)) == good)
        {
            self.keep_as_last_good(&bytes);
        }
    }

    pub(super) fn size(&self) -> usize {
        lock(&self.seen).size
    }

    pub(super) fn is_read_only(&self) -> bool {
        lock(&self.seen).condition == Condition::ReadOnly
    }

    pub(super) fn is_damaged(&self) -> bool {
        lock(&self.seen).condition == Condition::Damaged
    }

    /// Reads the file. Returns `None` if it is missing or unreadable, or its bytes have not
    /// changed.
    fn read_if_changed(&self) -> Option<Vec<u8>> {
        // Take the stamp first, so that the next check notices a change made during the read.
        let stamp = Stamp::of(&self.path);
        let is_recent = stamp.is_some_and(Stamp::is_recent);
        let bytes = match self.read(&self.path) {
            Ok(bytes) => Some(bytes),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => {
                self.give_up_reading(&error);
                return None;
            }
        };
        let (new_hash, mut seen) = (bytes.as_deref().map(hash), lock(&self.seen));
        if bytes.is_none() && seen.condition == Condition::Unusable {
            seen.condition = Condition::Sound;
        }
        (seen.stamp, seen.is_recent, seen.size) =
            (stamp, is_recent, bytes.as_ref().map_or(0, Vec::len));
        let has_changed = mem::replace(&mut seen.hash, new_hash) != new_hash;
        bytes.filter(|_| has_changed)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(path)?.take(self.content.file_limit() as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Parses the file, or fails with the cause of its damage. A file from a later release is
    /// reported, and gives `Ok(None)`.
    fn parse<T>(
        &self,
        bytes: &[u8],
        parse: impl Fn(&str) -> serde_json::Result<T>,
    ) -> Result<Option<T>, String> {
        self.check_size(bytes)?;
        let parsed = to_strict_json(bytes, self.content.newest_version())
            .and_then(|strict| Ok((parse(&strict.json).map_err(corrupt)?, strict.had_comments)));
        match parsed {
            Ok((content, has_comments)) => {
                let is_stale = self
                    .last_good
                    .as_ref()
                    .is_some_and(|copy| self.read(copy).ok().as_deref() != Some(bytes));
                let mut seen = lock(&self.seen);
                seen.condition =
                    if has_comments { Condition::HasComments } else { Condition::Sound };
                seen.is_last_good_stale = is_stale;
                drop(seen);
                if is_stale && bytes.len() <= SMALL_FILE {
                    self.keep_as_last_good(bytes);
                }
                Ok(Some(content))
            }
            Err(Flaw::Newer(version)) => {
                self.leave_alone(StorageProblem::Newer { path: self.path.clone(), version });
                Ok(None)
            }
            Err(Flaw::Corrupt(cause)) => Err(cause),
        }
    }

    /// Writes the last good copy. It is not synced, because the file itself survives a power loss.
    fn keep_as_last_good(&self, bytes: &[u8]) {
        let Some(copy) = &self.last_good else { return };
        match replace_file(copy, bytes, &RealDisk::Cached) {
            Ok(()) => lock(&self.seen).is_last_good_stale = false,
            Err(error) => tracing::warn!("cannot keep a copy as {}: {error}", copy.display()),
        }
    }

    fn copy_damaged(&self) -> Option<PathBuf> {
        let earlier = lock(&self.seen).damaged_copy.clone();
        let kept_as = earlier.unwrap_or_else(|| self.free_name("corrupt"));
        self.copy_to(&kept_as).inspect_err(|error| self.give_up_reading(error)).ok()?;
        let mut seen = lock(&self.seen);
        seen.condition = Condition::Damaged;
        Some(seen.damaged_copy.insert(kept_as).clone())
    }

    fn copy_to(&self, copy: &Path) -> io::Result<()> {
        io::copy(&mut File::open(&self.path)?, &mut create_private_file(copy)?).map(drop)
    }

    /// Returns an unused path beside the file, ending in `why` and a number.
    fn free_name(&self, why: &str) -> PathBuf {
        let name = |number: u32| self.path.with_added_extension(format!("{why}-{number}"));
        (1..u32::MAX).map(name).find(|name| fs::metadata(name).is_err()).unwrap_or_else(|| name(0))
    }

    fn check_size(&self, bytes: &[u8]) -> Result<(), String> {
        if bytes.len() > self.content.file_limit() {
            return Err(format!("it is over the limit of {} MiB", self.content.file_limit() >> 20));
        }
        Ok(())
    }

    fn report_corrupt(&self, kept_as: Option<PathBuf>, cause: String) {
        if let Some(kept_as) = kept_as {
            self.files.report(StorageProblem::Corrupt { path: self.path.clone(), kept_as, cause });
        }
    }

    fn give_up_reading(&self, error: &io::Error) {
        // Forget the hash, so that the next check parses the file even if its bytes are the same.
        lock(&self.seen).hash = None;
        let (path, cause) = (self.path.clone(), error.to_string());
        self.leave_alone(StorageProblem::Unreadable { path, cause });
    }

    fn leave_alone(&self, problem: StorageProblem) {
        let mut seen = lock(&self.seen);
        let condition = if seen.is_loaded { Condition::Unusable } else { Condition::ReadOnly };
        if mem::replace(&mut seen.condition, condition) != condition {
            drop(seen);
            self.files.report(problem);
        }
    }
}

fn not_readable() -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, "the file that is there could not be read")
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

fn remove(copy: &Path) {
    match fs::remove_file(copy) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            tracing::warn!("cannot remove {}: {error}", copy.display());
        }
        _ => {}
    }
}
