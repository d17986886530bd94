//! The names that most apps use, for `use apphooks::prelude::*`.
//!
//! ```
//! use apphooks::prelude::*;
//!
//! fn notes() -> AppBuilder {
//!     App::builder("org.example.Notes").scheme("notes").route(Route::new("list", "/").public())
//! }
//! # apphooks::Simulator::new(notes).launch();
//! ```
//!
//! It can be imported beside `dioxus::prelude::*`. That is why [`Key`](crate::Key) and
//! [`Link`](crate::Link) are not in it: Dioxus has both names too.

#[doc(no_inline)]
pub use crate::{
    App, AppBuilder, BoxError, FetchResult, Hooks, Notification, Route, RouteName, Scene,
    SceneKind, Setup, Target, Trigger,
};
