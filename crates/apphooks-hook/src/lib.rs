//! Typed event hooks that hold their events until someone subscribes.
//!
//! ```
//! use apphooks_hook::Emitter;
//!
//! let links = Emitter::new();
//! links.send("notes://note/1")?; // nobody listens yet, so it waits
//!
//! let mut subscription = links.hook().subscribe();
//! assert_eq!(subscription.try_recv(), Ok("notes://note/1"));
//! # Ok::<(), apphooks_hook::SendError<&str>>(())
//! ```
//!
//! An [`Emitter`] sends and its [`Hook`] observes. A [`Subscription`] reads by polling or as a
//! `Stream`, and a [`Dispatcher`] runs callbacks. All of them work from any thread, under any
//! executor or none.
//!
//! Apps get these types from the `apphooks` crate, where `App::on` is the dispatcher.

mod debug_as_display;
mod dispatcher;
mod emitter;
mod hook;
mod queue;
mod receipt;
mod subscription;

pub use dispatcher::{Dispatcher, Listener};
pub use emitter::{DEFAULT_CAPACITY, Emitter, SendError};
pub use futures_core::Stream;
pub use hook::Hook;
#[doc(hidden)]
pub use receipt::{Envelope, Receipt};
pub use subscription::{Subscription, TryRecvError};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks past poison: only an event's `Clone` can panic under a lock, and it runs before any change.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
