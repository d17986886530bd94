//! One router for every way into an app.
//!
//! ```
//! use apphooks_router::{Route, Router};
//!
//! let router = Router::builder()
//!     .scheme("notes")
//!     .host("example.com")
//!     .route(Route::new("note", "/note/:id").public())
//!     .build()?;
//!
//! for link in ["notes://note/7", "https://example.com/note/7", "/note/7"] {
//!     let found = router.resolve(link)?;
//!     assert_eq!((found.name(), found.param("id")), ("note", Some("7")));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod link;
mod location;
mod matched;
mod pattern;
mod route;
mod router;
mod scheme;
mod table;
mod trie;

pub use link::LinkError;
pub use location::{Location, MAX_LINK_BYTES, MAX_QUERY_PAIRS, MAX_SEGMENTS};
pub use matched::Match;
pub use pattern::PatternError;
pub use route::Route;
pub use router::{ConfigError, ResolveError, Router, RouterBuilder};
pub use scheme::{Scheme, SchemeError};
pub use table::RouteError;
