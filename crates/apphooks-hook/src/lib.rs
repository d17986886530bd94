//! Typed event hooks that hold their events until someone subscribes.
//!
//! An event often arrives before the code that handles it is ready. For example, a link starts an
//! app long before the app has a window. A hook queues such events, and its first subscriber
//! receives them in order.
//!
//! ```
//! use apphooks_hook::Emitter;
//!
//! let links = Emitter::new();
//! links.send("notes://note/1")?; // there is no subscriber yet, so the event waits
//!
//! let mut subscription = links.hook().subscribe();
//! assert_eq!(subscription.try_recv(), Ok("notes://note/1"));
//! # Ok::<(), apphooks_hook::SendError<&str>>(())
//! ```
//!
//! | Type | Use it to |
//! |---|---|
//! | [`Emitter`] | Create a hook, choose what it keeps for late subscribers, and send events |
//! | [`Hook`] | Subscribe to the events of an emitter |
//! | [`Subscription`] | Read events: by polling, with `await`, or as a [`Stream`] |
//! | [`Dispatcher`] | Run a callback for each event, on a thread of your choice |
//! | [`Listener`] | Keep a callback subscribed |
//!
//! All of these types work from any thread, with any async executor or with none.
//!
//! # Use with `apphooks`
//!
//! This crate works alone. An app that uses `apphooks` need not depend on it, because `apphooks`
//! re-exports these types, as in `apphooks::Emitter`. Such an app needs no dispatcher of its own
//! either: `App::on` runs callbacks on the main thread.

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

/// Locks `mutex`, and ignores poisoning. That is safe because only an event's `Clone` can panic
/// under a lock, and the clone is made before the queue changes.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
