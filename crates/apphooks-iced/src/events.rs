//! Turns a hook into an iced subscription. A delivery is done only once `update` has handled it.
//!
//! The app maps an event to its own message type, which has no room for the event's receipt. But
//! three steps happen in one poll: this stream yields the event, the app maps it, and our program
//! wraps the message. So a thread-local can pass the receipt from this stream to the program.

use std::{cell::Cell, sync::Arc, task::Poll};

use apphooks::Hook;
use apphooks_hook::Receipt;
use iced_winit::futures::{
    Subscription,
    futures::{StreamExt, stream},
};

thread_local!(static LAST: Cell<Option<Arc<dyn Receipt>>> = const { Cell::new(None) });

/// Subscribes to `hook` at once, so that no event is missed, but yields events only after `start`
/// has had an event.
pub(crate) fn subscribe<T: Clone + Send + 'static>(
    hook: Hook<T>,
    start: Option<Hook<()>>,
) -> Subscription<T> {
    Subscription::run_with((hook, start), |(hook, start)| {
        let (mut events, mut start) = (hook.subscribe(), start.as_ref().map(Hook::subscribe));
        stream::poll_fn(move |cx| {
            if let Some(waiting) = &mut start {
                std::task::ready!(waiting.poll_next_unpin(cx));
                start = None;
            }
            // If a receipt is still here, the app has filtered its event out, so mark it as read.
            take_receipt().inspect(|receipt| receipt.read());
            let envelope = std::task::ready!(events.poll_envelope(cx));
            Poll::Ready(envelope.map(|envelope| {
                LAST.set(envelope.receipt);
                envelope.event
            }))
        })
    })
}

/// Takes the receipt, if any, of the event that has just become a message.
pub(crate) fn take_receipt() -> Option<Arc<dyn Receipt>> {
    LAST.take()
}
