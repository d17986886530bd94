use std::{fmt, marker::PhantomData};

use serde::Serialize;

use crate::{Link, fill::Values, link::Address};

/// The name of a route, with the type of its parameters.
///
/// Links and views that use it agree on that type, or do not compile. `P` is whatever
/// [`Match::params`](crate::Match::params) reads: a struct, a tuple, a single value, or `()`.
///
/// ```
/// use apphooks_router::{Route, RouteName, Router};
///
/// const NOTE: RouteName<u64> = RouteName::new("note");
///
/// let router = Router::builder().route(Route::new(NOTE, "/note/:id")).build()?;
/// router.open(NOTE.link(7));
/// # Ok::<(), apphooks_router::ConfigError>(())
/// ```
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
    /// A name. Declare its route with [`Route::new`](crate::Route::new).
    pub const fn new(name: &'static str) -> Self {
        Self { name, params: PhantomData }
    }

    /// The name as text.
    pub const fn as_str(self) -> &'static str {
        self.name
    }

    /// A link to the route.
    ///
    /// A single value or a tuple fills the path's parameters in order. The fields of a struct go by
    /// name, and those that the pattern does not name go into the query.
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
