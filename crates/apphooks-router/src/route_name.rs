use std::{fmt, marker::PhantomData};

use serde::Serialize;

use crate::{Link, fill::Values, link::Address};

/// The name of a route together with the type of its parameters, so that the compiler checks links
/// to the route.
///
/// Declare the name as a constant. Use the constant to declare the route, to make links, and to
/// bind a view in an adapter. `P` is a type that [`Match::params`](crate::Match::params) can read:
/// a struct, a tuple, a single value, or `()`.
///
/// ```
/// use apphooks_router::{Outcome, Route, RouteName, Router};
/// use futures_lite::future;
///
/// const NOTE: RouteName<u64> = RouteName::new("note");
///
/// let router = Router::builder().route(Route::new(NOTE, "/note/:id")).build()?;
/// let opening = router.open(NOTE.link(7));
///
/// let outcome = future::block_on(future::or(opening, router.serve(|_| Ok(()))));
/// assert!(matches!(outcome, Outcome::Opened(note) if note.location() == &"/note/7"));
/// # Ok::<(), apphooks_router::ConfigError>(())
/// ```
///
/// A parameter of the wrong type does not compile:
///
/// ```compile_fail,E0308
/// # const NOTE: apphooks_router::RouteName<u64> = apphooks_router::RouteName::new("note");
/// NOTE.link("seven");
/// ```
pub struct RouteName<P = ()> {
    name: &'static str,
    params: PhantomData<fn(P) -> P>,
}

impl<P> RouteName<P> {
    /// Creates a name. Declare the route itself with [`Route::new`](crate::Route::new).
    pub const fn new(name: &'static str) -> Self {
        Self { name, params: PhantomData }
    }

    /// Returns the name as text.
    pub const fn as_str(self) -> &'static str {
        self.name
    }

    /// Returns a link to the route, with these parameters.
    ///
    /// A single value or a tuple fills the path's parameters in order. The fields of a struct fill
    /// them by name, and the fields that the pattern does not name go into the query. If the
    /// parameters do not fit the pattern, the link fails when it is opened.
    #[doc(alias = "NavigationLink")]
    pub fn link(self, params: P) -> Link
    where
        P: Serialize,
    {
        Link::to(Address::Named(self.name.into(), Values::of_params(&params)))
    }
}

impl<P> From<RouteName<P>> for String {
    fn from(name: RouteName<P>) -> Self {
        name.name.into()
    }
}

impl<P> Clone for RouteName<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for RouteName<P> {}

impl<P> fmt::Debug for RouteName<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RouteName({})", self.name)
    }
}
