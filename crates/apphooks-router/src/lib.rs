//! A router that takes an app's links to its screens and actions.
//!
//! A *link* is a URL such as `notes://note/7`, a path such as `/note/7`, or the name of a route
//! with parameters. A *route* gives a name to a pattern of paths, such as `/note/:id`. The
//! [`Router`] finds the route for a link, and builds the link for a route:
//!
//! ```
//! use apphooks_router::{Route, Router};
//!
//! let router = Router::builder()
//!     .scheme("notes")
//!     .web_host("example.com")
//!     .route(Route::new("note", "/note/:id").public())
//!     .build()?;
//!
//! for link in ["notes://note/7", "https://example.com/note/7", "/note/7"] {
//!     let found = router.resolve(link)?;
//!     assert_eq!((found.name(), found.params::<u32>()?), ("note", 7));
//! }
//! assert_eq!(router.url("note", [("id", 8)])?, "notes://note/8");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate does no I/O, and needs no particular async executor.
//!
//! # Use with `apphooks`
//!
//! This crate works alone, and its examples use it that way. An app that uses `apphooks` need not
//! depend on it: the whole crate is the module `apphooks::router`, and [`Route`], [`RouteName`],
//! [`Link`] and [`Key`] are also re-exported at the root of `apphooks`.
//!
//! Such an app does not build or [serve](Router::serve) a router itself. It declares routes with
//! `AppBuilder::route` or `Setup::route`, and gets the router from `App::router`.
//!
//! # Where to start
//!
//! | To | See |
//! |---|---|
//! | Declare routes, schemes and hosts | [`Route`], [`RouterBuilder`] |
//! | Find a link's route, and read its parameters | [`Router::resolve`], [`Match`] |
//! | Open a link | [`Router::open`], [`Link`] |
//! | Have the compiler check a link's parameters | [`RouteName`] |
//! | Refuse or redirect links | [`Route::guard`], [`RouterBuilder::intercept`] |
//! | Hold links back, as during a login | [`Router::suspend`] |
//! | Keep the tabs, stacks and modals of a window | [`Navigation`] |
//! | Run code for a link | [`Route::action`] |
//! | Share values and events by path | [`Resources`], [`Bus`] |
//!
//! # How a link opens
//!
//! [`Router::resolve`] only matches a link. [`Router::open`] takes it through these steps:
//!
//! 1. The [interceptors](RouterBuilder::intercept) may rewrite or cancel the link.
//! 2. While the router is [suspended](Router::suspend), the link waits.
//! 3. The link must match a route. A link from outside the app needs a [public](Route::public)
//!    route.
//! 4. The route's [guards](Route::guard) may cancel or redirect the link.
//! 5. The route's action starts, or the router produces a [`Destination`] for a window's
//!    [`Navigation`] to show.
//!
//! # Cargo features
//!
//! No feature is on by default.
//!
//! - `register` adds the macro `register!` and `RouterBuilder::registered_routes`, which collect
//!   routes from anywhere in the program. `apphooks` has a feature of the same name.
//! - `web` lets the browser convert international host names on wasm, which keeps the Unicode
//!   tables out of the binary. `apphooks` turns it on for wasm.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod appearance;
mod builder;
mod bus;
mod fill;
mod guard;
mod host;
mod key;
mod link;
mod location;
mod matched;
mod navigation;
mod open;
mod origins;
mod params;
mod pattern;
mod raw_link;
#[cfg(feature = "register")]
mod register;
mod resources;
mod results;
mod route;
mod route_name;
mod router;
mod scheme;
mod table;
mod trie;

pub use appearance::{SheetSize, Transition};
pub use builder::{ConfigError, RouterBuilder};
pub use bus::{Bus, EmitError};
pub use fill::LinkBuildError;
pub use guard::{Guard, GuardHandle, UnknownRouteError};
#[doc(hidden)]
pub use host::covers_host;
pub use key::Key;
pub use link::{Link, Source};
pub use location::{Location, MAX_LINK_BYTES, MAX_QUERY_PAIRS, MAX_SEGMENTS};
pub use matched::Match;
pub use navigation::{Destination, Modal, ModalStyle, Navigation, Screen, ScreenId, Style, Tab};
pub use open::{ActionError, Failure, OpenError, Opening, Outcome, Suspension, Verdict};
#[doc(hidden)]
pub use open::{Observer, Progress};
pub use origins::LinkError;
pub use params::ParamError;
pub use pattern::PatternError;
#[doc(hidden)]
pub use pattern::pattern_to_glob;
pub use raw_link::RawLink;
#[cfg(feature = "register")]
#[doc(hidden)]
pub use register::private as __private;
pub use resources::{Merge, ResourceError, Resources};
pub use route::{Access, Route, RouteInfo};
pub use route_name::RouteName;
pub use router::{ResolveError, Router};
pub use scheme::{Scheme, SchemeError};
pub use table::RouteError;

use std::{
    pin::Pin,
    sync::{Mutex, MutexGuard, PoisonError},
};

type BoxFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// Locks `mutex`, and ignores poisoning, because no app code runs under this crate's locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
