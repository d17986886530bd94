//! Helpers that send on a hook when there is no caller to return an error to.

use apphooks_hook::Envelope;

use crate::{Emitter, SendError};

/// Sends an event, and logs a warning if the hook is full.
pub(crate) fn emit<T: Clone>(hook: &Emitter<T>, event: T) {
    // A closed hook needs no warning: its owner, such as the app, has ended.
    if let Err(error @ SendError::Full(_)) = hook.send(event) {
        tracing::warn!(hook = ?hook.hook(), "an event was not queued: {error}");
    }
}

/// Like [`emit`], but does not warn if a full hook has no subscribers. The app may receive the
/// event in another way, such as a route, and never read this hook.
pub(crate) fn offer<T: Clone>(hook: &Emitter<T>, event: T) {
    if hook.is_full() && !hook.has_subscribers() {
        return tracing::debug!(hook = ?hook.hook(), "nobody reads this hook, and it is full");
    }
    emit(hook, event);
}

/// Sets the value of a state hook, unless the value is unchanged.
pub(crate) fn emit_change<T: Clone + PartialEq>(hook: &Emitter<T>, value: T) {
    if hook.hook().current().as_ref() != Some(&value) {
        emit(hook, value);
    }
}

/// Like [`offer`], for the events of a delivery. If the hook is full and the ledger waits for these
/// events to be read, this drops the queued events whose deliveries are done.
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
