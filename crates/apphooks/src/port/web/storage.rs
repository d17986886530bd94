//! The part of `std::fs` that the store uses, on Web Storage.
//!
//! A path begins with `localStorage/` or `sessionStorage/`. The rest of the path is an item's key.

use std::{
    cell::RefCell,
    io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, Weak},
    time::SystemTime,
};

use wasm_bindgen::{JsCast, JsValue};
use web_sys::{DomException, Storage};

use crate::{
    lock,
    port::{describe, window},
};

thread_local! {
    /// The open files, whose paths `rename` must update. The store renames its log while it is
    /// open.
    static OPEN_FILES: RefCell<Vec<Weak<Mutex<OpenFile>>>> = const { RefCell::new(Vec::new()) };
}

/// An in-memory copy of an item. Each change writes the whole item back.
pub(crate) struct File(Arc<Mutex<OpenFile>>);

struct OpenFile {
    path: PathBuf,
    content: Cursor<Vec<u8>>,
}

#[expect(clippy::unnecessary_wraps, clippy::unused_self, reason = "as in `std::fs`")]
impl File {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        Ok(Self::new(path, read_to_string(path)?.into()))
    }

    pub(super) fn new(path: &Path, content: Vec<u8>) -> Self {
        let open =
            Arc::new(Mutex::new(OpenFile { path: path.into(), content: Cursor::new(content) }));
        OPEN_FILES.with_borrow_mut(|files| {
            files.retain(|file| file.strong_count() > 0);
            files.push(Arc::downgrade(&open));
        });
        Self(open)
    }

    pub(crate) fn set_len(&self, length: u64) -> io::Result<()> {
        let length = usize::try_from(length).map_err(io::Error::other)?;
        self.change(|content| {
            content.get_mut().resize(length, 0);
            Ok(())
        })
    }

    /// Does nothing, because a page cannot control when the browser writes to disk.
    pub(crate) fn sync_all(&self) -> io::Result<()> {
        Ok(())
    }

    fn change<T>(
        &self,
        change: impl FnOnce(&mut Cursor<Vec<u8>>) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut file = lock(&self.0);
        let mut changed = file.content.clone();
        let result = change(&mut changed)?;
        write(&file.path, changed.get_ref())?;
        file.content = changed;
        Ok(result)
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        lock(&self.0).content.read(buffer)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        lock(&self.0).content.seek(to)
    }
}

impl Write for &File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.change(|content| content.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (&*self).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct Metadata(usize);

#[expect(clippy::unused_self, reason = "as in `std::fs`")]
impl Metadata {
    pub(crate) fn len(&self) -> u64 {
        self.0 as u64
    }

    pub(crate) fn modified(&self) -> io::Result<SystemTime> {
        Err(ErrorKind::Unsupported.into())
    }
}

pub(crate) fn metadata(path: &Path) -> io::Result<Metadata> {
    read_to_string(path).map(|text| Metadata(text.len()))
}

pub(crate) fn read_to_string(path: &Path) -> io::Result<String> {
    let (storage, key) = locate(path)?;
    storage.get_item(key).map_err(to_io)?.ok_or_else(|| ErrorKind::NotFound.into())
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (storage, key) = locate(path)?;
    storage.set_item(key, &String::from_utf8_lossy(bytes)).map_err(to_io)
}

pub(crate) fn remove_file(path: &Path) -> io::Result<()> {
    let (storage, key) = locate(path)?;
    storage.remove_item(key).map_err(to_io)
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    write(to, read_to_string(from)?.as_bytes())?;
    for file in
        OPEN_FILES.with_borrow(|files| Vec::from_iter(files.iter().filter_map(Weak::upgrade)))
    {
        let path = &mut lock(&file).path;
        if path == from {
            *path = to.into();
        }
    }
    remove_file(from)
}

/// Returns the names in a folder, or none if the browser refuses access to its storage.
pub(crate) fn names_in(folder: &Path) -> Vec<String> {
    let Ok((storage, prefix)) = locate(folder) else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
    keys.filter_map(|key| Some(key.strip_prefix(prefix)?.strip_prefix('/')?.into())).collect()
}

fn locate(path: &Path) -> io::Result<(Storage, &str)> {
    let (storage, key) = match path.to_str().and_then(|path| path.split_once('/')) {
        Some(("localStorage", key)) => (window().local_storage(), key),
        Some(("sessionStorage", key)) => (window().session_storage(), key),
        _ => return Err(ErrorKind::NotFound.into()),
    };
    Ok((storage.and_then(|it| it.ok_or(JsValue::NULL)).map_err(to_io)?, key))
}

#[expect(clippy::needless_pass_by_value, reason = "it is given to `map_err`")]
fn to_io(error: JsValue) -> io::Error {
    if error.dyn_ref::<DomException>().is_some_and(|it| it.name() == "QuotaExceededError") {
        let cause = "the browser's storage for this site is full; store less, or use IndexedDB";
        return io::Error::new(ErrorKind::StorageFull, cause);
    }
    let cause = describe(&error);
    let cause = format!("the browser refuses its storage ({cause}); let this site save data");
    io::Error::new(ErrorKind::PermissionDenied, cause)
}
