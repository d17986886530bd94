//! Ways to send on a hook where nobody could be given an error.

use apphooks_hook::Envelope;

use crate::{Emitter, SendError};

/// Sends an event that has no sender to give an error to.
pub(crate) fn emit<T: Clone>(hook: &Emitter<T>, event: T) {
    // A hook is closed once its owner has gone, and then nobody is left to tell.
    if let Err(error @ SendError::Full(_)) = hook.send(event) {
        tracing::warn!(hook = ?hook.hook(), "an event was not queued: {error}");
    }
}

/// Like [`emit`], for an event that has other ways into the app, which may never use this one.
pub(crate) fn offer<T: Clone>(hook: &Emitter<T>, event: T) {
    if hook.is_full() && !hook.has_subscribers() {
        return tracing::debug!(hook = ?hook.hook(), "nobody reads this hook, and it is full");
    }
    emit(hook, event);
}

/// Sets a state, unless it has this value.
pub(crate) fn emit_change<T: Clone + PartialEq>(hook: &Emitter<T>, value: T) {
    if hook.hook().current().as_ref() != Some(&value) {
        emit(hook, value);
    }
}

/// Like [`offer`], for an event of a delivery. A full hook makes room for an event that the ledger
/// waits on, by dropping those whose deliveries are done.
pub(crate) fn offer_envelopes<T: Clone>(
    hook: &Emitter<T>,
    envelopes: impl IntoIterator<Item = Envelope<T>>,
) {
    let mut envelopes = envelopes.into_iter().peekable();
    if hook.is_full() {
        if envelopes.peek().and_then(is_awaited) != Some(true) || hook.has_subscribers() {
            return envelopes.for_each(|envelope| offer(hook, envelope.event));
        }
        let waiting = hook.take_waiting_envelopes().into_iter();
        waiting.filter(is_worth_keeping).for_each(|envelope| hook.send_past_capacity(envelope));
    }
    envelopes.for_each(|envelope| hook.send_past_capacity(envelope));
}

fn is_awaited<T>(envelope: &Envelope<T>) -> Option<bool> {
    envelope.receipt.as_ref().map(|receipt| receipt.is_awaited())
}

fn is_worth_keeping<T>(envelope: &Envelope<T>) -> bool {
    is_awaited(envelope) != Some(false)
}
