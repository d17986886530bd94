use std::{
    fmt,
    sync::{Arc, Mutex, atomic::Ordering},
};

use apphooks_core::json::Finite;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{
    Content, Document, Json, Layout, Source, Values,
    document::{size, total_size},
    encode, set_or_remove, take_field,
};
use crate::{Emitter, Hook, Key, emit::emit, lock};

/// Leaves room for the rest of the document.
const MAX_VALUE_BYTES: usize = Content::Storage.file_limit() - 64 * 1024;

/// The layout of a storage that has a file of its own.
pub(super) const LAYOUT: Layout = Layout {
    split: |fields| take_field(fields, "values"),
    join: |values, others| encode(1, &StorageFile { values }, others),
};

#[derive(Serialize)]
struct StorageFile<'a> {
    values: &'a Values,
}

/// A key-value store for small, typed values that the app needs again in its next run.
///
/// | Get a storage from | Its values last |
/// |---|---|
/// | [`App::settings`](crate::App::settings) | Until they are removed |
/// | [`App::storage`](crate::App::storage) | Until they are removed, in a file of their own |
/// | [`Scene::storage`](crate::Scene::storage) | As long as the scene's session |
///
/// A [`Key`] gives a value its name and its type, which can be any serde type that JSON can hold.
/// Clones of a `Storage` share the same values, and work from any thread.
///
/// A change is saved within a second, off the main thread. It is saved at once when the app goes to
/// the background, sleeps or quits. A failed save is reported on [`Hooks::storage_problem`].
///
/// Users can edit the file of the settings or of a named storage while the app runs. The keys that
/// they change take effect at once, and are announced on [`changed`](Self::changed).
///
/// # Examples
/// ```
/// use apphooks::{App, Key, QuitReason, Simulator};
///
/// const FONT_SIZE: Key<f32> = Key::new("font size");
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// let settings = device.launch().settings();
/// assert_eq!(settings.get_or(FONT_SIZE, 12.0), 12.0);
/// settings.set(FONT_SIZE, &16.0)?;
///
/// device.quit(QuitReason::User);
/// assert_eq!(device.launch().settings().get(FONT_SIZE)?, Some(16.0));
/// # Ok::<(), apphooks::StorageError>(())
/// ```
///
/// [`Hooks::storage_problem`]: crate::Hooks::storage_problem
#[doc(alias("UserDefaults", "NSUserDefaults", "AppStorage", "SharedPreferences"))]
#[derive(Clone)]
pub struct Storage(Arc<Shared>);

struct Shared {
    values: Mutex<Values>,
    document: Arc<Document>,
    /// The prefix that this storage's keys have among the parts of the document.
    prefix: String,
    changed: Emitter<Arc<str>>,
}

impl Source for Shared {
    fn part(&self, key: &str) -> Option<Json> {
        lock(&self.values).get(key).cloned()
    }

    fn merge(&self, key: &str, value: Option<Json>) {
        let mut values = lock(&self.values);
        let old = values.get(key);
        if old.map(|old| old.get()) == value.as_ref().map(|new| new.get()) {
            return;
        }
        let size_of = |value: Option<&Json>| value.map_or(0, |value| size(key, value));
        self.document.used.fetch_add(size_of(value.as_ref()), Ordering::AcqRel);
        self.document.used.fetch_sub(size_of(old), Ordering::AcqRel);
        set_or_remove(&mut values, key.into(), value);
        drop(values);
        emit(&self.changed, key.into());
    }
}

/// Why a value was not read or written. The stored value is unchanged.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum StorageError {
    /// The stored value is not of the key's type, or a new value cannot be written as JSON and read
    /// back as that type.
    #[error("the value of `{key}` does not fit its type: {cause}")]
    #[non_exhaustive]
    Type {
        /// The name of the key.
        key: String,
        /// The error message from serde.
        cause: String,
    },
    /// The value for the key with this name would take the storage over its limit.
    ///
    /// The limit is 16 MiB, or 2 MiB in a browser. The storages of all scenes share one limit.
    #[error(
        "`{0}` would take its document over the limit of {limit} MiB; keep large data in a file",
        limit = Content::Storage.file_limit() >> 20
    )]
    TooLarge(String),
}

apphooks_hook::debug_as_display!(StorageError);

#[expect(clippy::needless_pass_by_value, reason = "most keys are constants, which are `Copy`")]
impl Storage {
    /// Reads a storage that has a file of its own.
    pub(super) fn load(document: &Arc<Document>) -> Self {
        let mut values = document.load_parts();
        for change in document.take_recovered() {
            set_or_remove(&mut values, change.key, change.value);
        }
        let storage = Self::new(document, String::new(), values);
        document.set_source(&storage.0);
        storage
    }

    /// Creates a storage whose values are the parts of `document` that begin with `prefix`.
    pub(crate) fn new(document: &Arc<Document>, prefix: String, values: Values) -> Self {
        document.used.fetch_add(total_size(&values), Ordering::AcqRel);
        Self(Arc::new(Shared {
            values: Mutex::new(values),
            document: Arc::clone(document),
            prefix,
            changed: Emitter::live(),
        }))
    }

    /// Returns the value stored under `key`, or `None` if there is no value.
    ///
    /// # Errors
    /// [`StorageError::Type`] if the stored value is not a `T`, as after a user has edited the file
    /// or an update has changed the type.
    pub fn get<T: DeserializeOwned>(
        &self,
        key: Key<T, impl AsRef<str>>,
    ) -> Result<Option<T>, StorageError> {
        let stored = lock(&self.0.values).get(key.as_ref()).cloned();
        let value = stored.map(|stored| serde_json::from_str(stored.get())).transpose();
        value.map_err(|cause| mismatch(key.as_ref(), &cause))
    }

    /// Returns the value stored under `key`, or `default` if there is no value.
    ///
    /// If the stored value is not a `T`, this logs a warning and returns `default`. The stored
    /// value is kept.
    pub fn get_or<T: DeserializeOwned>(&self, key: Key<T, impl AsRef<str>>, default: T) -> T {
        self.get(key)
            .inspect_err(|error| tracing::warn!("{error}"))
            .ok()
            .flatten()
            .unwrap_or(default)
    }

    /// Stores a value under `key`.
    ///
    /// This method does no I/O: the value is saved later. It does nothing if the key has the same
    /// value already.
    ///
    /// # Errors
    /// - [`StorageError::Type`] if the value cannot be written as JSON, or that JSON does not parse
    ///   as a `T`. JSON cannot hold a NaN or an infinite number.
    /// - [`StorageError::TooLarge`] if the value would take the storage over its size limit.
    pub fn set<T>(&self, key: Key<T, impl AsRef<str>>, value: &T) -> Result<(), StorageError>
    where
        T: Serialize + DeserializeOwned,
    {
        let key = key.as_ref();
        let new = to_readable_json(value).map_err(|cause| mismatch(key, &cause))?;
        let mut values = lock(&self.0.values);
        let old = values.get_mut(key);
        if old.as_ref().is_some_and(|old| old.get() == new.get()) {
            return Ok(());
        }

        let (before, after) = (old.as_ref().map_or(0, |old| size(key, old)), size(key, &new));
        let fit = |used: usize| {
            Some(used - before + after).filter(|used| after <= before || *used <= MAX_VALUE_BYTES)
        };
        self.0
            .document
            .used
            .fetch_update(Ordering::AcqRel, Ordering::Acquire, fit)
            .map_err(|_| StorageError::TooLarge(key.into()))?;
        match old {
            Some(old) => *old = Arc::new(new),
            None => drop(values.insert(key.into(), Arc::new(new))),
        }
        drop(values);
        self.announce(key);
        Ok(())
    }

    /// Removes the value stored under `key`, if there is one.
    pub fn remove<T>(&self, key: Key<T, impl AsRef<str>>) {
        let Some(old) = lock(&self.0.values).remove(key.as_ref()) else { return };
        self.0.document.used.fetch_sub(size(key.as_ref(), &old), Ordering::AcqRel);
        self.announce(key.as_ref());
    }

    /// Returns a hook that receives the name of each key whose value changes. Kind: live.
    ///
    /// The hook reports both the app's own changes and edits of the file.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, Key, Simulator};
    ///
    /// const THEME: Key<String> = Key::new("theme");
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
    /// let settings = device.launch().settings();
    /// let mut changes = settings.changed().subscribe();
    ///
    /// settings.set(THEME, &"dark".into())?;
    /// assert_eq!(&*changes.try_recv()?, "theme");
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    #[doc(alias = "didChangeNotification")]
    pub fn changed(&self) -> &Hook<Arc<str>> {
        self.0.changed.hook()
    }

    pub(crate) fn raw(&self, key: &str) -> Option<Json> {
        self.0.part(key)
    }

    pub(crate) fn values(&self) -> Values {
        lock(&self.0.values).clone()
    }

    /// Drops all values, so that they no longer count towards the document's size limit.
    pub(crate) fn clear(&self) {
        let values = std::mem::take(&mut *lock(&self.0.values));
        self.0.document.used.fetch_sub(total_size(&values), Ordering::AcqRel);
    }

    fn announce(&self, key: &str) {
        self.0.document.touch([&self.0.prefix, key].concat());
        if self.0.changed.has_subscribers() {
            emit(&self.0.changed, key.into());
        }
    }
}

/// Serializes a value, and checks that it reads back. `to_raw_value` would parse it once more.
#[expect(unsafe_code, reason = "that pass takes half as long again, on the UI thread")]
fn to_readable_json<T: Serialize + DeserializeOwned>(
    value: &T,
) -> serde_json::Result<Box<RawValue>> {
    let json = serde_json::to_string(&Finite(value))?;
    serde_json::from_str::<T>(&json)?;
    // SAFETY: `serde_json` has written this as one value with no space around it, and has read it.
    Ok(unsafe { RawValue::from_string_unchecked(json) })
}

fn mismatch(key: &str, cause: &serde_json::Error) -> StorageError {
    StorageError::Type { key: key.into(), cause: cause.to_string() }
}

impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(lock(&self.0.values).keys()).finish()
    }
}
