//! The log: the ledger's records, and the changes that the documents' files do not have yet.
//!
//! A commit is one line, added with one write. So a delivery's mark and the changes that its
//! handler made survive a kill together. From time to time the log is rewritten without its
//! obsolete lines.

mod contents;
mod line;
mod slots;

use std::{
    collections::VecDeque,
    io::{self, ErrorKind, Read, Seek, SeekFrom},
    mem,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks_core::ledger::Record;
pub(super) use contents::Contents;
use contents::Flaws;
pub(crate) use line::Change;
use line::Line;
pub(super) use line::{Times, fingerprint};
use slots::Slot;

use super::{Files, Json, StorageProblem};
use crate::{
    lock,
    port::{
        Folder, create_private_file, create_private_folder,
        fs::{self, File},
        open_private_file, sync_folder,
    },
};

/// The most that is read of a log. The limits of the ledger and the documents keep a log smaller.
const MAX_BYTES: u64 = 1 << 30;

/// The records and changes captured at one moment. The slow encoding is left to `Log::flush`.
pub(super) struct Commit {
    pub(super) number: u64,
    pub(super) records: Vec<Record>,
    /// Each change with the values that the app has left in the file for its key.
    pub(super) changes: Vec<(Change, Vec<Option<Json>>)>,
}

pub(super) struct Log {
    path: PathBuf,
    /// The number in the log's file name, which is unique among the running copies of the app.
    pub(super) slot_number: u32,
    files: Files,
    queue: Mutex<VecDeque<Commit>>,
    /// Never held during a sync, so that the main thread can always append.
    writer: Mutex<Writer>,
    /// Held during a sync or a rewrite.
    maintenance: Mutex<()>,
    needs_sync: AtomicBool,
    has_obsolete: AtomicBool,
}

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
struct Writer {
    /// What the file should contain, even if a write has failed.
    contents: Contents,
    file: Option<Arc<File>>,
    /// The file lacks a line, so it must be rewritten before anything is appended.
    is_broken: bool,
    is_reported: bool,
    is_name_synced: bool,
    /// During a rewrite: the lines that were appended since the rewrite began.
    tail: Option<Vec<u8>>,
    /// The first slot is this log's. The logs of the other slots are removed after the next
    /// rewrite.
    slots: Vec<Slot>,
    is_closed: bool,
}

impl Log {
    /// Takes over the logs of all copies of the app that have ended, and returns their contents.
    pub(super) fn open(files: &Files) -> (Self, Contents) {
        let (folder, is_shared) = (files.folders.get(Folder::Session), files.are_shared);
        let (mut writer, mut needs_rewrite, mut has_obsolete) = (Writer::default(), false, false);
        let existing = Slot::numbers_in(folder);
        for slot in existing.iter().filter_map(|number| Slot::take(folder, *number, is_shared)) {
            if let Some(flaws) = read_into(&mut writer.contents, &slot.path, files) {
                needs_rewrite |= flaws.needs_rewrite || !writer.slots.is_empty();
                has_obsolete |= flaws.has_obsolete;
                writer.slots.push(slot);
            }
        }
        if writer.slots.is_empty() {
            let unused = (0..).filter(|number| !existing.contains(number));
            let mut free = unused.filter_map(|number| Slot::take(folder, number, is_shared));
            writer.slots.extend(free.find(|slot| fs::metadata(&slot.path).is_err()));
        }
        writer.is_broken = needs_rewrite;
        let contents = writer.contents.clone();
        let log = Self {
            path: writer.slots.first().map(|slot| slot.path.clone()).unwrap_or_default(),
            slot_number: writer.slots.first().map_or(0, |slot| slot.number),
            files: files.clone(),
            queue: Mutex::default(),
            writer: Mutex::new(writer),
            maintenance: Mutex::default(),
            needs_sync: AtomicBool::new(false),
            has_obsolete: AtomicBool::new(has_obsolete),
        };
        if needs_rewrite {
            log.rewrite();
        }
        (log, contents)
    }

    /// Queues a commit for the next [`flush`](Self::flush).
    pub(super) fn push(&self, commit: Commit) {
        lock(&self.queue).push_back(commit);
    }

    /// Writes the queued commits, so that they outlast this process. A failure is reported.
    pub(super) fn flush(&self) {
        let mut writer = lock(&self.writer);
        let (was_broken, mut has_records) = (writer.is_broken, false);
        loop {
            let next = lock(&self.queue).pop_front();
            let Some(Commit { number, records, changes }) = next else { break };
            has_records |= !records.is_empty();
            let changes = changes.into_iter().map(|(change, in_file)| {
                let replaces = in_file
                    .iter()
                    .map(|value| fingerprint(value.as_ref().map(|it| &***it)))
                    .collect();
                Change { replaces, ..change }
            });
            let line = Line { ledger: records, changes: changes.collect(), ..Line::default() };
            self.append(&mut writer, &line);
            if writer.contents.apply(line, number) {
                self.has_obsolete.store(true, Ordering::Release);
            }
        }
        self.needs_sync.fetch_or(has_records, Ordering::AcqRel);
        // A sender may be waiting, so find out now whether the disk works again.
        if was_broken && has_records && self.write(&mut writer, b"\n").is_ok() {
            drop(writer);
            self.rewrite();
        }
    }

    /// Records that a document's file has all changes up to and including this commit.
    pub(super) fn forget(&self, document: &Arc<str>, through_commit: u64) {
        let mut writer = lock(&self.writer);
        if let Some(line) = writer.contents.forget(document, through_commit) {
            self.append(&mut writer, &line);
            self.has_obsolete.store(true, Ordering::Release);
        }
    }

    /// Makes the next [`sync`](Self::sync) run even if the log has only documents' changes.
    pub(super) fn require_sync(&self) {
        self.needs_sync.store(true, Ordering::Release);
    }

    pub(super) fn needs_sync(&self) -> bool {
        self.needs_sync.load(Ordering::Acquire)
    }

    pub(super) fn has_obsolete(&self) -> bool {
        self.has_obsolete.load(Ordering::Acquire)
    }

    /// Syncs the log, so that it outlasts a loss of power. Returns whether the file is complete.
    pub(super) fn sync(&self) -> bool {
        if lock(&self.writer).is_broken {
            self.needs_sync.store(false, Ordering::Release);
            return self.rewrite();
        }
        let _maintenance = lock(&self.maintenance);
        let needs_sync = self.needs_sync.swap(false, Ordering::AcqRel);
        let mut writer = lock(&self.writer);
        let Some(file) = writer.file.clone().filter(|_| needs_sync) else { return true };
        let is_name_synced = mem::replace(&mut writer.is_name_synced, true);
        drop(writer);
        let synced = self.files.disk.sync(&file);
        let synced = synced.and_then(|()| if is_name_synced { Ok(()) } else { self.sync_name() });
        synced.inspect_err(|error| self.fail(&mut lock(&self.writer), error)).is_ok()
    }

    /// Replaces the file with one that has nothing obsolete. Returns whether that worked.
    pub(super) fn rewrite(&self) -> bool {
        let _maintenance = lock(&self.maintenance);
        let contents = {
            let mut writer = lock(&self.writer);
            self.has_obsolete.store(false, Ordering::Release);
            if writer.is_closed {
                return false;
            }
            writer.tail = Some(Vec::new());
            writer.contents.replaced_bytes = 0;
            writer.contents.clone()
        };
        let draft = self.path.with_added_extension("new");
        let Err(error) = self.replace_with(&contents, &draft) else { return true };
        // Ignore a failure to clean up, because the first error is the one to report.
        self.files.disk.remove(&draft).ok();
        let mut writer = lock(&self.writer);
        writer.tail = None;
        self.fail(&mut writer, &error);
        false
    }

    /// Stops all writing, and lets another copy of the app take the log over.
    pub(super) fn close(&self) {
        let _maintenance = lock(&self.maintenance);
        *lock(&self.writer) = Writer { is_closed: true, ..Writer::default() };
    }

    fn replace_with(&self, contents: &Contents, draft: &Path) -> io::Result<()> {
        let disk = &*self.files.disk;
        let body = contents.encode(self.files.clock.wall())?;
        let create = || {
            self.path.parent().map(create_private_folder).transpose()?;
            let file = create_private_file(draft)?;
            disk.write(&file, &[&header()?[..], &body].concat())?;
            io::Result::Ok(file)
        };
        let mut file = (!body.is_empty()).then(create).transpose()?;
        file.iter().try_for_each(|file| disk.sync(file))?;

        let mut writer = lock(&self.writer);
        let tail = writer.tail.take().unwrap_or_default();
        if !tail.is_empty() {
            let whole = file.take().map_or_else(create, Ok)?;
            disk.write(file.insert(whole), &tail)?;
            self.needs_sync.store(true, Ordering::Release);
        }
        writer.file = None;
        match &file {
            Some(_) => disk.rename(draft, &self.path)?,
            None => disk.remove(draft).and_then(|()| disk.remove(&self.path))?,
        }
        let has_file = file.is_some();
        (writer.file, writer.is_name_synced) = (file.map(Arc::new), has_file);
        (writer.is_broken, writer.is_reported) = (false, false);
        while writer.slots.len() > 1 {
            writer.slots.pop().map(|taken_over| disk.remove(&taken_over.path)).transpose()?;
        }
        drop(writer);
        if has_file { self.sync_name() } else { Ok(()) }
    }

    fn append(&self, writer: &mut Writer, line: &Line) {
        let mut bytes = Vec::new();
        let written = line.encode(&mut bytes).map_err(io::Error::from).and_then(|()| {
            writer.tail.iter_mut().for_each(|tail| tail.extend(&bytes));
            if writer.is_broken { Ok(()) } else { self.write(writer, &bytes) }
        });
        if let Err(error) = written {
            self.fail(writer, &error);
        }
    }

    fn write(&self, writer: &mut Writer, bytes: &[u8]) -> io::Result<()> {
        if writer.is_closed {
            return Ok(());
        }
        if let Some(file) = &writer.file {
            return self.files.disk.write(file, bytes);
        }
        let mut file = open_private_file(&self.path)?;
        let start = if file.seek(SeekFrom::End(0))? == 0 { header()? } else { Vec::new() };
        self.files.disk.write(&file, &[&start[..], bytes].concat())?;
        writer.file = Some(Arc::new(file));
        Ok(())
    }

    fn sync_name(&self) -> io::Result<()> {
        sync_folder(self.files.folders.get(Folder::Session), &*self.files.disk)
    }

    /// Marks the file as broken. Of several failures in a row, only the first is reported.
    fn fail(&self, writer: &mut Writer, error: &io::Error) {
        writer.is_broken = true;
        if !mem::replace(&mut writer.is_reported, true) {
            self.files.report(StorageProblem::not_saved(&self.path, error));
        }
    }
}

fn header() -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Line::header().encode(&mut bytes)?;
    Ok(bytes)
}

/// Applies the log at `path` to `contents`. Returns `None` if the file must be left alone.
fn read_into(contents: &mut Contents, path: &Path, files: &Files) -> Option<Flaws> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes));
    let path = path.to_owned();
    let problem = match read.map(|_| contents.read(&bytes)) {
        Ok(Ok(flaws)) => {
            if flaws.damaged_lines > 0 {
                files.report(StorageProblem::DamagedLog { path, lines: flaws.damaged_lines });
            }
            return Some(flaws);
        }
        Ok(Err(version)) => StorageProblem::Newer { path, version },
        // The copy that owned this log has just quit, and removed the log because it was empty.
        Err(error) if error.kind() == ErrorKind::NotFound => return Some(Flaws::default()),
        Err(error) => StorageProblem::Unreadable { path, cause: error.to_string() },
    };
    files.report(problem);
    None
}
