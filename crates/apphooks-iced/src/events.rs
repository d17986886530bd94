//! A hook as a subscription, whose deliveries are done only when `update` has had them.
//!
//! The app turns an event into a message of its own type, which has no room for the event's receipt.
//! But it does so in the same poll as this stream yields and the program wraps that message. So the
//! receipt passes from the one to the other through the thread.

use std::{cell::Cell, sync::Arc, task::Poll};

use apphooks::Hook;
use apphooks_hook::Receipt;
use iced_winit::futures::{
    Subscription,
    futures::{StreamExt, stream},
};

thread_local!(static LAST: Cell<Option<Arc<dyn Receipt>>> = const { Cell::new(None) });

/// It subscribes at once, so that it misses nothing, and yields only once `start` has an event.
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
            // The app has filtered the last event out.
            take_receipt().inspect(|receipt| receipt.read());
            let envelope = std::task::ready!(events.poll_envelope(cx));
            Poll::Ready(envelope.map(|envelope| {
                LAST.set(envelope.receipt);
                envelope.event
            }))
        })
    })
}

/// The receipt of the event that has just become a message, if it has one.
pub(crate) fn take_receipt() -> Option<Arc<dyn Receipt>> {
    LAST.take()
}
