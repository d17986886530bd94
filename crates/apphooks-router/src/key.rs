use std::{fmt, marker::PhantomData};

/// A name together with the type of its value, so that the writer and the reader of the value agree
/// on the type.
///
/// Declare a key as a constant, and share it. A key names the
/// [result of a screen](crate::Screen::send_result), or in an app a value in a `Storage`.
///
/// ```
/// use apphooks_router::Key;
///
/// const PICKED_COLOR: Key<[u8; 3]> = Key::new("picked color");
///
/// fn draft_of(note: u64) -> Key<String, String> {
///     Key::named(format!("draft {note}"))
/// }
/// assert_eq!(draft_of(7).as_ref(), "draft 7");
/// ```
pub struct Key<T, Name = &'static str> {
    name: Name,
    of: PhantomData<fn() -> T>,
}

impl<T> Key<T> {
    /// Creates a key with a fixed name.
    pub const fn new(name: &'static str) -> Self {
        Self::named(name)
    }

    /// Creates a key for a storage from a name that is made at run time, such as a `String`.
    pub const fn named<Name: AsRef<str>>(name: Name) -> Key<T, Name> {
        Key { name, of: PhantomData }
    }

    /// Returns the key's name.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

impl<T, Name: AsRef<str>> AsRef<str> for Key<T, Name> {
    fn as_ref(&self) -> &str {
        self.name.as_ref()
    }
}

impl<T> From<&'static str> for Key<T> {
    fn from(name: &'static str) -> Self {
        Self::new(name)
    }
}

impl<T, Name: Clone> Clone for Key<T, Name> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), of: PhantomData }
    }
}

impl<T, Name: Copy> Copy for Key<T, Name> {}

impl<T, Name: AsRef<str>> fmt::Debug for Key<T, Name> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Key({})", self.as_ref())
    }
}
