//! Exports an [`apphooks`] app to Swift, so that SwiftUI can be its UI on iOS, macOS, tvOS and
//! watchOS.
//!
//! The app's modules, routes, storage and deliveries stay in Rust. To use them from Swift:
//!
//! 1. Make a library crate, and pass the app's builder to [`export_app!`] in it.
//! 2. Build that crate into the Swift package `AppHooks`, with `scripts/xcframework` from the
//!    apphooks repository.
//! 3. In the SwiftUI app, make `AppHooksDelegate` the application delegate, and put the views into
//!    an `AppWindowGroup`. The package then launches and drives the Rust app.
//!
//! Your crate can also export functions with uniffi. They get the running app from [`app()`].
//!
//! ```
//! use apphooks::{App, Route};
//!
//! apphooks_swift::export_app! {
//!     App::builder("org.example.Shop").scheme("shop").route(Route::new("home", "/").public())
//! }
//!
//! # fn main() {
//! // The macro only declares the app. Swift launches it.
//! assert!(apphooks_swift::app().is_none());
//! # }
//! ```
#![expect(clippy::needless_pass_by_value, reason = "uniffi passes owned values")]

mod callbacks;
mod engine;
mod error;
mod events;
mod feed;
mod notification;
mod outbox;
mod problems;
mod requests;
mod shell;
mod state;

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

#[doc(hidden)]
pub use apphooks::AppBuilder as __AppBuilder;
use apphooks::{App, jiff::Timestamp};

uniffi::setup_scaffolding!();

static APP: Mutex<Option<App>> = Mutex::new(None);

/// Exports the [`AppBuilder`](apphooks::AppBuilder) that Swift launches.
///
/// Use this macro exactly once in the app's library. The expression is evaluated when Swift
/// launches the app. The [crate's documentation](crate) has an example.
///
/// Without this macro, the linker reports that the symbol `apphooks_swift_export_app` is missing.
#[macro_export]
macro_rules! export_app {
    ($builder:expr $(,)?) => {
        const _: () = {
            #[allow(unsafe_code)]
            #[unsafe(no_mangle)]
            fn apphooks_swift_export_app() -> $crate::__AppBuilder {
                $builder
            }
        };
    };
}

#[expect(unsafe_code, reason = "the app's crate defines it")]
// SAFETY: `export_app!` defines the symbol with this signature.
unsafe extern "Rust" {
    safe fn apphooks_swift_export_app() -> apphooks::AppBuilder;
}

/// Returns the app that Swift has launched, or `None` before the launch and after the app has
/// ended.
///
/// Use it in the functions that your crate exports with uniffi, for example to get a
/// [service](App::service):
///
/// ```standalone_crate
/// # apphooks_swift::export_app!(apphooks::App::builder("org.example.Shop"));
/// struct Cart(Vec<String>);
///
/// // In an app, this function has `#[uniffi::export]`.
/// fn cart_items() -> Vec<String> {
///     let cart = apphooks_swift::app().and_then(|app| app.service::<Cart>().ok());
///     cart.map(|cart| cart.0.clone()).unwrap_or_default()
/// }
///
/// # fn main() {
/// assert!(cart_items().is_empty()); // Swift has not launched the app
/// # }
/// ```
pub fn app() -> Option<App> {
    lock(&APP).clone()
}

/// Converts a time to what Swift receives as a `Date`. On Apple's systems, every `Timestamp` fits.
fn date(time: Timestamp) -> SystemTime {
    SystemTime::try_from(time).unwrap_or(SystemTime::UNIX_EPOCH)
}

/// Locks a mutex and ignores poisoning, because the panic has already been reported to Swift.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
