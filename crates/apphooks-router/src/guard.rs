//! Guards, both a route's own and those that other parts of the app add to it.

use std::{
    fmt, future,
    sync::{Arc, Mutex, Weak},
};

use crate::{BoxFuture, Link, Match, Router, Verdict, lock, route::Declared};

/// A guard to add to a route that is declared elsewhere, with [`Router::add_guard`].
#[derive(Clone)]
#[must_use]
pub struct Guard(pub(crate) Arc<Check>);

pub(crate) enum Check {
    AtOpening(Box<dyn Fn(Match) -> BoxFuture<Verdict> + Send + Sync>),
    Always(Box<dyn Fn(&Match) -> Verdict + Send + Sync>),
}

impl Guard {
    /// A guard that is asked at the opening, like [`Route::guard`](crate::Route::guard).
    pub fn new(guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static) -> Self {
        Self::new_async(move |found| future::ready(guard(&found)))
    }

    /// A guard that answers later, like [`Route::guard_async`](crate::Route::guard_async).
    pub fn new_async<F>(guard: impl Fn(Match) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Verdict> + Send + 'static,
    {
        Self(Arc::new(Check::AtOpening(Box::new(move |found| Box::pin(guard(found))))))
    }

    /// A guard that holds at all times, like [`Route::guard_always`](crate::Route::guard_always).
    pub fn always(guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static) -> Self {
        Self(Arc::new(Check::Always(Box::new(guard))))
    }
}

impl fmt::Debug for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guard").finish_non_exhaustive()
    }
}

/// A guard was to be added to a route that does not exist.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "no route is named `{0}`; check the name, and that this module needs the one that declares it"
)]
pub struct UnknownRouteError(String);

apphooks_hook::debug_as_display!(UnknownRouteError);

/// Oldest first. They go by the route's name, so a route that is declared anew stays guarded.
pub(crate) type AddedGuards = Mutex<Vec<Arc<(String, Guard)>>>;

/// Keeps a guard on its route. Drop it to remove the guard.
#[derive(Debug)]
#[must_use = "the guard is removed when this is dropped; keep it, or call `.detach()`"]
pub struct GuardHandle {
    list: Weak<AddedGuards>,
    entry: Weak<(String, Guard)>,
}

impl GuardHandle {
    /// Leaves the guard on its route for good.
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
    /// Adds a guard to the route with this name and its children, after the guards so far.
    ///
    /// Screens that are open already are asked about at their next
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
    /// Fails if there is no such route, so that a misspelt name leaves no route unguarded.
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

    /// The route's own guards, and then the added ones. Those of its parents are not included.
    pub(crate) fn guards_of(&self, route: &Declared) -> Vec<Guard> {
        let added = lock(&self.shared.added_guards);
        let added = added.iter().filter(|entry| entry.0 == *route.name).map(|entry| &entry.1);
        route.options.guards.iter().chain(added).cloned().collect()
    }

    /// Whether a guard's redirect leads to the very screen that it was asked about. A parent's
    /// guard that sends to its child is asked about that child too.
    pub(crate) fn leads_to(&self, redirect: &Link, screen: &Match) -> bool {
        self.look_up(&redirect.address).is_ok_and(|to| to.location == screen.location)
    }
}
