//! Tells the sender of an event when a subscriber has received the event.

use std::{fmt, sync::Arc};

/// For `apphooks`: is told how the subscribers handle one event. No method is called under a lock.
#[doc(hidden)]
pub trait Receipt: Send + Sync {
    /// A subscription returns the event to its reader.
    fn read(&self);
    /// A dispatcher is about to call a callback with the event.
    fn callback_started(&self);
    /// The callback has returned or panicked.
    fn callback_ended(&self);
    /// A remote handler, such as a script in a web view, has started and will answer later.
    ///
    /// Unlike a callback, a remote handler does not delay a save. If the app ends before the
    /// answer, the run counts as an attempt.
    fn remote_handler_started(&self);
    /// The remote handler has answered.
    fn remote_handler_ended(&self);
    /// The remote handler was interrupted too often, so the event is reported as lost.
    fn give_up(&self);
    /// Whether the sender still waits for a subscriber to receive the event.
    fn is_awaited(&self) -> bool;
}

/// For `apphooks`: an event together with its receipt.
#[doc(hidden)]
#[derive(Clone)]
pub struct Envelope<T> {
    pub event: T,
    pub receipt: Option<Arc<dyn Receipt>>,
}

impl<T> Envelope<T> {
    /// Marks the receipt as read, and returns the event.
    #[inline]
    pub(crate) fn read(self) -> T {
        if let Some(receipt) = self.receipt {
            receipt.read();
        }
        self.event
    }

    /// Calls `callback` with the event.
    pub(crate) fn pass_to(self, callback: impl FnOnce(T)) {
        struct EndOnDrop(Arc<dyn Receipt>);

        impl Drop for EndOnDrop {
            fn drop(&mut self) {
                self.0.callback_ended();
            }
        }

        let _running = self.receipt.inspect(|receipt| receipt.callback_started()).map(EndOnDrop);
        callback(self.event);
    }
}

impl<T> From<T> for Envelope<T> {
    #[inline]
    fn from(event: T) -> Self {
        Self { event, receipt: None }
    }
}

impl<T> fmt::Debug for Envelope<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Envelope").finish_non_exhaustive()
    }
}
