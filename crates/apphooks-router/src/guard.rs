//! Guards, both a route's own and those that other parts of the app add to it.

use std::{
    fmt, future,
    sync::{Arc, Mutex, Weak},
};

use crate::{BoxFuture, Link, Match, Router, Verdict, lock, route::Declared};

/// A check on the links to a route that another part of the app has declared.
///
/// Create a guard with [`new`](Self::new), [`new_async`](Self::new_async) or
/// [`always`](Self::always). Add it with [`Router::add_guard`], or in a module with `Setup::guard`.
/// For a route that you declare yourself, [`Route::guard`](crate::Route::guard) is shorter.
///
/// ```
/// use apphooks_router::{Guard, Route, Router, Verdict};
/// use futures_lite::future::block_on;
///
/// let router = Router::builder().route(Route::new("level", "/level/:number")).build()?;
///
/// let free_trial = Guard::new(|found| match found.params::<u32>() {
///     Ok(1..=3) => Verdict::Allow,
///     _ => Verdict::Cancel,
/// });
/// router.add_guard("level", free_trial)?.detach();
///
/// assert!(block_on(router.can_open("/level/3")));
/// assert!(!block_on(router.can_open("/level/4")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Guard(pub(crate) Arc<Check>);

pub(crate) enum Check {
    AtOpening(Box<dyn Fn(Match) -> BoxFuture<Verdict> + Send + Sync>),
    Always(Box<dyn Fn(&Match) -> Verdict + Send + Sync>),
}

impl Guard {
    /// Creates a guard that runs when a link opens, like [`Route::guard`](crate::Route::guard).
    pub fn new(guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static) -> Self {
        Self::new_async(move |found| future::ready(guard(&found)))
    }

    /// Creates an async guard, like [`Route::guard_async`](crate::Route::guard_async).
    pub fn new_async<F>(guard: impl Fn(Match) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Verdict> + Send + 'static,
    {
        Self(Arc::new(Check::AtOpening(Box::new(move |found| Box::pin(guard(found))))))
    }

    /// Creates a guard that also checks open screens, like
    /// [`Route::guard_always`](crate::Route::guard_always).
    pub fn always(guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static) -> Self {
        Self(Arc::new(Check::Always(Box::new(guard))))
    }
}

impl fmt::Debug for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guard").finish_non_exhaustive()
    }
}

/// The error of [`Router::add_guard`] when no route has the given name.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "no route is named `{0}`; check the name, and that this module needs the one that declares it"
)]
pub struct UnknownRouteError(String);

apphooks_hook::debug_as_display!(UnknownRouteError);

/// The added guards, oldest first. Each is stored with its route's name, so a route that is removed
/// and added again stays guarded.
pub(crate) type AddedGuards = Mutex<Vec<Arc<(String, Guard)>>>;

/// Keeps a guard on its route. Drop the handle to remove the guard.
///
/// A handle comes from [`Router::add_guard`]. Call [`detach`](Self::detach) if the guard should
/// stay.
///
/// ```
/// use apphooks_router::{Guard, Route, Router, Verdict};
/// use futures_lite::future::block_on;
///
/// let router = Router::builder().route(Route::new("export", "/export")).build()?;
/// {
///     let _while_syncing = router.add_guard("export", Guard::new(|_| Verdict::Cancel))?;
///     assert!(!block_on(router.can_open("/export")));
/// }
/// assert!(block_on(router.can_open("/export")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "the guard is removed when this is dropped; keep it, or call `.detach()`"]
pub struct GuardHandle {
    list: Weak<AddedGuards>,
    entry: Weak<(String, Guard)>,
}

impl GuardHandle {
    /// Leaves the guard on its route permanently.
    pub fn detach(mut self) {
        self.list = Weak::new();
    }
}

impl Drop for GuardHandle {
    fn drop(&mut self) {
        // `entry` outlives the lock, so none of the app's code is dropped under it.
        if let Some((list, entry)) = self.list.upgrade().zip(self.entry.upgrade()) {
            lock(&list).retain(|other| !Arc::ptr_eq(other, &entry));
        }
    }
}

impl Router {
    /// Adds a guard to the route with this name, and to its children.
    ///
    /// The guard runs after the route's own guards, and after guards that were added earlier. A
    /// [`Guard::always`] checks screens that are open already at their next
    /// [recheck](crate::Navigation::recheck_guards).
    ///
    /// ```
    /// use apphooks_router::{Guard, Route, Router, Verdict};
    /// use futures_lite::future::block_on;
    ///
    /// let router = Router::builder().route(Route::new("shop", "/shop")).build()?;
    /// let closed = router.add_guard("shop", Guard::new(|_| Verdict::Cancel))?;
    /// assert!(!block_on(router.can_open("/shop")));
    /// drop(closed);
    /// assert!(block_on(router.can_open("/shop")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Fails if no route has this name, so that a misspelt name cannot leave a route unguarded.
    #[doc(alias = "interceptor")]
    pub fn add_guard(
        &self,
        route: impl Into<String>,
        guard: Guard,
    ) -> Result<GuardHandle, UnknownRouteError> {
        let name = route.into();
        if self.table().get(&name).is_none() {
            return Err(UnknownRouteError(name));
        }
        let (list, entry) = (&self.shared.added_guards, Arc::new((name, guard)));
        let handle = GuardHandle { list: Arc::downgrade(list), entry: Arc::downgrade(&entry) };
        lock(list).push(entry);
        Ok(handle)
    }

    /// Returns the route's own guards, and then the added guards. The guards of its parents are not
    /// included.
    pub(crate) fn guards_of(&self, route: &Declared) -> Vec<Guard> {
        let added = lock(&self.shared.added_guards);
        let added = added.iter().filter(|entry| entry.0 == *route.name).map(|entry| &entry.1);
        route.options.guards.iter().chain(added).cloned().collect()
    }

    /// Whether a guard redirects to the same screen that it is checking. This happens when a
    /// parent's guard redirects to a child, because the guard then checks the child too.
    pub(crate) fn leads_to(&self, redirect: &Link, screen: &Match) -> bool {
        self.look_up(&redirect.address).is_ok_and(|to| to.location == screen.location)
    }
}
