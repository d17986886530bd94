use std::{
    any::{self, Any},
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex},
};

use crate::{
    Link, Location, Match, ResolveError, RouteError, lock, origins::Origins, route::Declared,
    table::Table, trie::Case,
};

/// Values that parts of an app share by path, in memory, without depending on each other.
///
/// The resources come from [`Router::resources`](crate::Router::resources). First
/// [declare](Self::declare) a pattern, and then put and get values at the paths that match it. The
/// patterns are written like [those of routes](crate::Route#patterns), but are separate from the
/// routes.
///
/// ```
/// use apphooks_router::{Link, Merge, Router};
///
/// let router = Router::builder().build()?;
/// let resources = router.resources();
/// resources.declare("unread", "/inbox/:account/unread")?;
///
/// resources.put("/inbox/work/unread", 2_u32, Merge::Replace)?;
/// resources.put("/inbox/work/unread", 3_u32, Merge::With(|old, new| old + new))?;
/// let unread = resources.get::<u32>(Link::named("unread", [("account", "work")]))?;
/// assert_eq!(*unread, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Resources {
    origins: Origins,
    state: Mutex<State>,
}

struct State {
    patterns: Table,
    values: HashMap<Location, Stored>,
    /// The factories, by the name of their pattern.
    factories: HashMap<String, Factory>,
}

/// Makes a value for a match. The error is a message.
type Factory = Arc<dyn Fn(&Match) -> Result<Stored, String> + Send + Sync>;

#[derive(Clone)]
struct Stored {
    value: Arc<dyn Any + Send + Sync>,
    type_name: &'static str,
}

/// What [`Resources::put`] does if the path has a value already.
#[derive(Debug)]
#[non_exhaustive]
pub enum Merge<T> {
    /// The new value replaces the old value.
    Replace,
    /// The old value stays.
    Keep,
    /// The old value stays, and the call fails.
    Refuse,
    /// The function receives the old and the new value, and returns the value to store.
    With(fn(&T, &T) -> T),
}

/// Why a resource was not read or written.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ResourceError {
    /// The link is malformed, or matches no declared pattern or name.
    #[error("{0}; declare the resource first")]
    Undeclared(#[from] ResolveError),
    /// The path has no value.
    #[error("there is no resource at `{0}`")]
    Absent(Location),
    /// The path has a value, and the rule was [`Merge::Refuse`].
    #[error("there is already a resource at `{0}`")]
    Exists(Location),
    /// The path's [factory](Resources::factory) returned an error.
    #[error("cannot make the resource at `{path}`: {cause}")]
    #[non_exhaustive]
    Factory {
        /// The path.
        path: Location,
        /// The message of the factory's error.
        cause: String,
    },
    /// The value does not have the type that the caller requested.
    #[error("the resource at `{path}` is a `{holds}`, not a `{asked}`")]
    #[non_exhaustive]
    Type {
        /// The path.
        path: Location,
        /// The value's type.
        holds: &'static str,
        /// The type that the caller requested.
        asked: &'static str,
    },
}

apphooks_hook::debug_as_display!(ResourceError);

impl Resources {
    pub(crate) fn new(origins: Origins, case: Case) -> Self {
        let state =
            State { patterns: Table::new(case), values: HashMap::new(), factories: HashMap::new() };
        Self { origins, state: Mutex::new(state) }
    }

    /// Declares a kind of resource. Each path that matches `pattern` can hold one value. The query
    /// of a link is ignored.
    ///
    /// # Errors
    /// - [`RouteError::Pattern`] if the pattern is malformed.
    /// - [`RouteError::DuplicateName`] if the name is declared already.
    /// - [`RouteError::Conflict`] if a declared pattern matches exactly the same paths.
    pub fn declare(&self, name: &str, pattern: &str) -> Result<(), RouteError> {
        lock(&self.state).patterns.insert(&Declared::bare(name, pattern)?)
    }

    /// Declares a kind of resource whose values `make` creates from the parameters and the query.
    ///
    /// `make` runs each time that a value is requested, unless a value was [put](Self::put) at the
    /// path.
    ///
    /// ```
    /// # use apphooks_router::{ParamError, Router};
    /// # let router = Router::builder().build()?;
    /// router.resources().factory("avatar", "/user/:id/avatar", |found| {
    ///     Ok::<_, ParamError>(format!("https://example.com/{}.png", found.params::<u64>()?))
    /// })?;
    /// let avatar = router.resources().get::<String>("/user/7/avatar")?;
    /// assert_eq!(*avatar, "https://example.com/7.png");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Fails in the same cases as [`declare`](Self::declare): if the pattern is malformed, or if
    /// the pattern or the name is declared already.
    #[doc(alias = "objectForURL")]
    pub fn factory<T: Send + Sync + 'static, E: fmt::Display>(
        &self,
        name: &str,
        pattern: &str,
        make: impl Fn(&Match) -> Result<T, E> + Send + Sync + 'static,
    ) -> Result<(), RouteError> {
        let factory: Factory = Arc::new(move |found| {
            make(found).map(|value| Stored::of(Arc::new(value))).map_err(|error| error.to_string())
        });
        let mut state = lock(&self.state);
        state.patterns.insert(&Declared::bare(name, pattern)?)?;
        state.factories.insert(name.into(), factory);
        Ok(())
    }

    /// Stores a value at a path, and returns the value that the path holds afterwards.
    ///
    /// If the path has a value already, `merge` decides what is stored.
    ///
    /// # Errors
    /// - [`ResourceError::Undeclared`] if `at` is malformed, or matches no declared resource.
    /// - [`ResourceError::Exists`] if the path has a value, and `merge` is [`Merge::Refuse`].
    /// - [`ResourceError::Type`] if the old value is not a `T`, and `merge` is [`Merge::Keep`] or
    ///   [`Merge::With`].
    #[expect(clippy::needless_pass_by_value, reason = "a rule reads best as a plain argument")]
    pub fn put<T: Send + Sync + 'static>(
        &self,
        at: impl Into<Link>,
        value: T,
        merge: Merge<T>,
    ) -> Result<Arc<T>, ResourceError> {
        let value = Arc::new(value);
        self.change(&at.into(), |path, old| match (old, &merge) {
            (None, _) | (Some(_), Merge::Replace) => Ok(Arc::clone(&value)),
            (Some(old), Merge::Keep) => old.typed(path),
            (Some(_), Merge::Refuse) => Err(ResourceError::Exists(path.clone())),
            (Some(old), Merge::With(merge)) => Ok(Arc::new(merge(&*old.typed(path)?, &value))),
        })
    }

    /// Returns the value that is stored at a path, or else a new value from the path's
    /// [factory](Self::factory).
    ///
    /// # Errors
    /// - [`ResourceError::Undeclared`] if `at` is malformed, or matches no declared resource.
    /// - [`ResourceError::Absent`] if the path has neither a value nor a factory.
    /// - [`ResourceError::Factory`] if the factory returns an error.
    /// - [`ResourceError::Type`] if the value is not a `T`.
    pub fn get<T: Send + Sync + 'static>(
        &self,
        at: impl Into<Link>,
    ) -> Result<Arc<T>, ResourceError> {
        let link = at.into();
        let path = self.path(&link)?;
        let stored = lock(&self.state).values.get(&path).cloned();
        stored.map_or_else(|| self.make(&link, &path), Ok)?.typed(&path)
    }

    /// Calls `edit` on a copy of the value at a path, and then stores and returns the copy.
    ///
    /// If the path has no value, `edit` receives a new value from the path's
    /// [factory](Self::factory). No update is lost: `edit` runs again if another thread has changed
    /// the value meanwhile.
    ///
    /// # Errors
    /// Fails in the same cases as [`get`](Self::get), and then stores nothing.
    pub fn update<T: Clone + Send + Sync + 'static>(
        &self,
        at: impl Into<Link>,
        mut edit: impl FnMut(&mut T),
    ) -> Result<Arc<T>, ResourceError> {
        let link = at.into();
        self.change(&link, |path, old| {
            let old = old.cloned().map_or_else(|| self.make(&link, path), Ok)?;
            let mut value = T::clone(&*old.typed(path)?);
            edit(&mut value);
            Ok(Arc::new(value))
        })
    }

    /// Removes the value at a path. Returns whether the path had a value.
    ///
    /// # Errors
    /// Returns [`ResourceError::Undeclared`] if `at` is malformed, or matches no declared resource.
    pub fn delete(&self, at: impl Into<Link>) -> Result<bool, ResourceError> {
        let path = self.path(&at.into())?;
        let removed = lock(&self.state).values.remove(&path);
        Ok(removed.is_some())
    }

    fn look_up(&self, link: &Link) -> Result<Match, ResolveError> {
        lock(&self.state).patterns.look_up(&self.origins, &link.address)
    }

    fn path(&self, link: &Link) -> Result<Location, ResolveError> {
        Ok(self.look_up(link)?.location.truncated(usize::MAX))
    }

    /// Runs the factory outside the lock, so that the factory can request other resources.
    fn make(&self, link: &Link, path: &Location) -> Result<Stored, ResourceError> {
        let found = self.look_up(link)?;
        let factory = lock(&self.state).factories.get(found.name()).cloned();
        let factory = factory.ok_or_else(|| ResourceError::Absent(path.clone()))?;
        factory(&found).map_err(|cause| ResourceError::Factory { path: path.clone(), cause })
    }

    /// Stores the value that `decide` returns. `decide` runs outside the lock, so it runs again if
    /// another thread has changed the stored value meanwhile.
    fn change<T: Send + Sync + 'static>(
        &self,
        link: &Link,
        mut decide: impl FnMut(&Location, Option<&Stored>) -> Result<Arc<T>, ResourceError>,
    ) -> Result<Arc<T>, ResourceError> {
        let path = self.path(link)?;
        let address =
            |stored: Option<&Stored>| stored.map(|stored| Arc::as_ptr(&stored.value).cast::<()>());
        loop {
            let old = lock(&self.state).values.get(&path).cloned();
            let new = decide(&path, old.as_ref())?;
            let mut state = lock(&self.state);
            if address(state.values.get(&path)) == address(old.as_ref()) {
                state.values.insert(path, Stored::of(Arc::clone(&new)));
                return Ok(new);
            }
        }
    }
}

impl Stored {
    fn of<T: Send + Sync + 'static>(value: Arc<T>) -> Self {
        Self { value, type_name: any::type_name::<T>() }
    }

    fn typed<T: Send + Sync + 'static>(&self, path: &Location) -> Result<Arc<T>, ResourceError> {
        let wrong = |_| ResourceError::Type {
            path: path.clone(),
            holds: self.type_name,
            asked: any::type_name::<T>(),
        };
        Arc::clone(&self.value).downcast().map_err(wrong)
    }
}

impl fmt::Debug for Resources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resources").finish_non_exhaustive()
    }
}
