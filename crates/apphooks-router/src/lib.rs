//! One router for every way into an app.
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
//! - [`Router::resolve`] only matches. [`Router::open`] takes a [`Link`] the whole way, through the
//!   interceptor, suspension, guards and redirects, to a [`Destination`].
//! - [`Navigation`] is the state of one window, which a destination is applied to.
//! - [Actions](Route::action), [`Resources`] and the [`Bus`] use the same patterns.
//!
//! The crate does no I/O, and needs no particular executor.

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

/// Locks past poison: none of the app's code runs under this crate's locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
