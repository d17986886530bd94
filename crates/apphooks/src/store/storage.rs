use std::{
    collections::BTreeMap,
    fmt,
    sync::{Arc, Mutex, atomic::Ordering},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::value::{RawValue, to_raw_value};

use super::{Content, Document, Snapshot, Source};
use crate::{Emitter, Hook, Key, emit::emit, lock};

/// Kept as text, so that a value which this run never reads is saved exactly as it was.
pub(crate) type Values = BTreeMap<String, Arc<RawValue>>;

/// Leaves room for the rest of the document.
const MAX_VALUE_BYTES: usize = (Content::Values.limit_in_mib() << 20) - 64 * 1024;

/// Typed values that come back in the next run. Clones are the same storage.
///
/// A change is saved within a second, off the main thread, and at once when the app goes to the
/// background, sleeps or quits. Failures arrive on [`Hooks::storage_problem`].
///
/// ```
/// # use apphooks::{App, Key, Simulator};
/// const FONT_SIZE: Key<f32> = Key::new("font size");
///
/// # let app = Simulator::new(|| App::builder("org.example.Notes")).launch();
/// app.settings().set(FONT_SIZE, &16.0)?;
/// assert_eq!(app.settings().get(FONT_SIZE)?, Some(16.0));
/// # Ok::<(), apphooks::StorageError>(())
/// ```
///
/// [`Hooks::storage_problem`]: crate::Hooks::storage_problem
#[derive(Clone)]
pub struct Storage(Arc<Shared>);

struct Shared {
    values: Mutex<Values>,
    document: Arc<Document>,
    /// What its keys begin with, among the parts of the document.
    prefix: String,
    changed: Emitter<Arc<str>>,
}

/// The file of a storage that is a document by itself.
#[derive(Default, Serialize, Deserialize)]
struct StorageFile {
    #[serde(default)]
    values: Arc<Values>,
}

impl Source for Shared {
    fn part(&self, key: &str) -> Option<Arc<RawValue>> {
        lock(&self.values).get(key).cloned()
    }

    fn snapshot(&self) -> Snapshot {
        let values = Arc::new(lock(&self.values).clone());
        let mut snapshot = Snapshot::of(StorageFile { values: Arc::clone(&values) });
        snapshot.values = Some(values);
        snapshot
    }
}

/// Why a value was not read or written. The stored value is unchanged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StorageError {
    /// The stored value is not of the key's type, or the new one has no JSON form that is.
    #[error("the value of `{key}` does not fit its type: {cause}")]
    #[non_exhaustive]
    Type {
        /// The key.
        key: String,
        /// What serde said.
        cause: String,
    },
    /// The document would be over its limit.
    #[error("`{0}` would take its document over the limit of 16 MiB; keep large data in a file")]
    TooLarge(String),
}

impl Storage {
    /// Reads a storage that is a document by itself.
    pub(super) fn load(document: &Arc<Document>) -> Self {
        let in_file = document.load::<StorageFile>().unwrap_or_default().values;
        let mut values = Values::clone(&in_file);
        for change in document.take_recovered() {
            if !change.is_overtaken_by(in_file.get(&change.key).map(|value| &**value)) {
                set_or_remove(&mut values, change.key, change.value);
            }
        }
        document.set_in_file(in_file);
        let storage = Self::new(document, String::new(), values);
        document.set_source(&storage.0);
        storage
    }

    /// A storage whose values are the parts of `document` that begin with `prefix`.
    pub(crate) fn new(document: &Arc<Document>, prefix: String, values: Values) -> Self {
        document.used.fetch_add(total(&values), Ordering::AcqRel);
        Self(Arc::new(Shared {
            values: Mutex::new(values),
            document: Arc::clone(document),
            prefix,
            changed: Emitter::live(),
        }))
    }

    /// The value, if there is one.
    pub fn get<T: DeserializeOwned>(&self, key: Key<T>) -> Result<Option<T>, StorageError> {
        let stored = lock(&self.0.values).get(key.name()).cloned();
        let value = stored.map(|stored| serde_json::from_str(stored.get())).transpose();
        value.map_err(|cause| mismatch(key.name(), &cause))
    }

    /// The value, or `default` if there is none. One of another type is logged, and stays stored.
    pub fn get_or<T: DeserializeOwned>(&self, key: Key<T>, default: T) -> T {
        self.get(key)
            .inspect_err(|error| tracing::warn!("{error}"))
            .ok()
            .flatten()
            .unwrap_or(default)
    }

    /// Stores a value. It does no I/O, and nothing at all if the value is the same.
    ///
    /// A value whose JSON does not parse as `T` is refused. JSON writes a NaN as `null`.
    pub fn set<T>(&self, key: Key<T>, value: &T) -> Result<(), StorageError>
    where
        T: Serialize + DeserializeOwned,
    {
        let key = key.name();
        let new = to_raw_value(value).map_err(|cause| mismatch(key, &cause))?;
        serde_json::from_str::<T>(new.get()).map_err(|cause| mismatch(key, &cause))?;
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
            Some(old) => *old = new.into(),
            None => drop(values.insert(key.into(), new.into())),
        }
        drop(values);
        self.announce(key);
        Ok(())
    }

    /// Removes a value.
    pub fn remove<T>(&self, key: Key<T>) {
        let Some(old) = lock(&self.0.values).remove(key.name()) else { return };
        self.0.document.used.fetch_sub(size(key.name(), &old), Ordering::AcqRel);
        self.announce(key.name());
    }

    /// Live. The name of each key whose value changes.
    pub fn changed(&self) -> &Hook<Arc<str>> {
        self.0.changed.hook()
    }

    pub(crate) fn raw(&self, key: &str) -> Option<Arc<RawValue>> {
        self.0.part(key)
    }

    pub(crate) fn values(&self) -> Values {
        lock(&self.0.values).clone()
    }

    /// Gives its share of the document back.
    pub(crate) fn clear(&self) {
        let values = std::mem::take(&mut *lock(&self.0.values));
        self.0.document.used.fetch_sub(total(&values), Ordering::AcqRel);
    }

    fn announce(&self, key: &str) {
        self.0.document.touch([&self.0.prefix, key].concat());
        if self.0.changed.has_subscribers() {
            emit(&self.0.changed, key.into());
        }
    }
}

pub(crate) fn set_or_remove(values: &mut Values, key: String, value: Option<Arc<RawValue>>) {
    match value {
        Some(value) => values.insert(key, value),
        None => values.remove(&key),
    };
}

fn mismatch(key: &str, cause: &serde_json::Error) -> StorageError {
    StorageError::Type { key: key.into(), cause: cause.to_string() }
}

/// With the quotes and the indentation around it.
fn size(key: &str, value: &RawValue) -> usize {
    key.len() + value.get().len() + 16
}

fn total(values: &Values) -> usize {
    values.iter().map(|(key, value)| size(key, value)).sum()
}

impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(lock(&self.0.values).keys()).finish()
    }
}
