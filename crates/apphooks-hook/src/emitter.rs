use std::{error::Error, fmt, sync::Arc, task::Waker};

use crate::{
    Envelope, Hook,
    queue::{Keep, Queue},
};

/// How many unread events a hook holds, unless [`Emitter::with_capacity`] says otherwise.
pub const DEFAULT_CAPACITY: usize = 4096;

/// The sending side of a [`Hook`]. Clones send to the same hook, and dropping the last closes it.
///
/// Every event goes to all current subscribers. The constructor decides what a later one gets:
///
/// | Constructor | A later subscriber gets | A subscriber that does not read |
/// |---|---|---|
/// | [`new`](Self::new) | all events that nobody received, in order | makes `send` fail at the capacity |
/// | [`latest`](Self::latest) | the last event, if nobody received it | has only the last event |
/// | [`state`](Self::state) | the current value, always | skips the oldest changes at the capacity |
/// | [`live`](Self::live) | nothing | makes `send` fail at the capacity |
pub struct Emitter<T> {
    owner: Arc<CloseOnDrop<T>>,
}

struct CloseOnDrop<T>(Hook<T>);

impl<T> Drop for CloseOnDrop<T> {
    fn drop(&mut self) {
        self.0.change(Queue::close);
    }
}

impl<T> Emitter<T> {
    /// A hook whose events wait, in order, for the first subscriber.
    ///
    /// An event that was accepted is never dropped unseen. If its only subscriber leaves without
    /// reading it, it passes to one that has read nothing newer, or else waits for the next.
    pub fn new() -> Self {
        Self::with_capacity(DEFAULT_CAPACITY)
    }

    /// Like [`new`](Self::new), but holding at most `capacity` unread events (one, if that is 0).
    pub fn with_capacity(capacity: usize) -> Self {
        Self::keeping(Keep::All, capacity.max(1), None)
    }

    /// A hook that keeps only its latest event. Once received, it is not replayed.
    pub fn latest() -> Self {
        Self::keeping(Keep::Latest, 1, None)
    }

    /// A hook for a value that changes. Each subscriber gets the current value, then each change.
    ///
    /// With `None` there is no value until the first [`send`](Self::send).
    pub fn state(initial: Option<T>) -> Self {
        Self::keeping(Keep::State, DEFAULT_CAPACITY, initial)
    }

    /// A hook for events that mean nothing afterwards. They go to current subscribers only.
    pub fn live() -> Self {
        Self::keeping(Keep::Nothing, DEFAULT_CAPACITY, None)
    }

    fn keeping(keep: Keep, capacity: usize, current: Option<T>) -> Self {
        let queue = Queue::new(keep, capacity, current.map(Envelope::from));
        Self { owner: Arc::new(CloseOnDrop(Hook::new(queue))) }
    }

    /// The side to give to observers.
    pub fn hook(&self) -> &Hook<T> {
        &self.owner.0
    }

    /// How many events some subscriber has yet to read, or wait for the first.
    pub fn unread(&self) -> usize {
        self.hook().with(|queue| queue.held())
    }

    /// Whether [`send`](Self::send) would fail for lack of room.
    pub fn is_full(&self) -> bool {
        self.hook().with(|queue| queue.is_full())
    }

    /// Whether anybody subscribes now.
    pub fn has_subscribers(&self) -> bool {
        self.hook().with(|queue| queue.has_readers())
    }

    /// Wakes `waker` whenever [`has_subscribers`](Self::has_subscribers) changes, in place of the
    /// one given before.
    #[doc(hidden)]
    pub fn watch_subscribers(&self, waker: Waker) {
        let _dropped_unlocked = self.hook().with(|queue| queue.watcher.replace(waker));
    }

    /// For `apphooks`: how many of the events that wait for a subscriber are of some kind.
    #[doc(hidden)]
    pub fn count_waiting(&self, is_counted: fn(&T) -> bool) -> usize {
        self.hook().with(|queue| queue.waiting().filter(|it| is_counted(&it.event)).count())
    }

    /// Takes back the events that wait for a subscriber, oldest first.
    #[doc(hidden)]
    pub fn take_waiting(&self) -> Vec<T> {
        self.take_waiting_envelopes().into_iter().map(|envelope| envelope.event).collect()
    }

    /// For `apphooks`: like [`take_waiting`](Self::take_waiting), with their receipts.
    #[doc(hidden)]
    pub fn take_waiting_envelopes(&self) -> Vec<Envelope<T>> {
        self.hook().with(Queue::take_waiting)
    }

    /// Refuses further events. Subscriptions end once they have read what was sent.
    pub fn close(&self) {
        self.hook().change(Queue::close);
    }
}

impl<T: Clone> Emitter<T> {
    /// Sends an event to all subscribers, or to none and returns it in the error.
    ///
    /// It never blocks, and runs no handler.
    pub fn send(&self, event: T) -> Result<(), SendError<T>> {
        self.send_envelope(event.into())
    }

    /// For `apphooks`: like [`send`](Self::send), with a receipt.
    #[doc(hidden)]
    #[inline]
    pub fn send_envelope(&self, envelope: Envelope<T>) -> Result<(), SendError<T>> {
        let sent = self.hook().change(|queue, fallout| queue.push(envelope, fallout));
        sent.map_err(|error| match error {
            SendError::Full(envelope) => SendError::Full(envelope.event),
            SendError::Closed(envelope) => SendError::Closed(envelope.event),
        })
    }

    /// For `apphooks`: sends even if the hook is full. The caller limits how many such events exist.
    #[doc(hidden)]
    pub fn send_past_capacity(&self, envelope: Envelope<T>) {
        self.hook().change(|queue, fallout| queue.push_past_capacity(envelope, fallout));
    }
}

impl<T> Default for Emitter<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Emitter<T> {
    fn clone(&self) -> Self {
        Self { owner: Arc::clone(&self.owner) }
    }
}

impl<T> fmt::Debug for Emitter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Emitter").field(self.hook()).finish()
    }
}

/// Why [`Emitter::send`] gave an event back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SendError<T> {
    /// The hook holds as many unread events as it can.
    Full(T),
    /// The hook is closed.
    Closed(T),
}

impl<T> SendError<T> {
    /// The event that was not sent.
    pub fn into_event(self) -> T {
        match self {
            Self::Full(event) | Self::Closed(event) => event,
        }
    }
}

impl<T> fmt::Debug for SendError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T> fmt::Display for SendError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Full(_) => {
                "the hook is full of unread events; subscribe to it, and read or drop each \
                 subscription"
            }
            Self::Closed(_) => "the hook is closed, and takes no more events",
        })
    }
}

impl<T> Error for SendError<T> {}
