use std::{error::Error, fmt, sync::Arc, task::Waker};

use crate::{
    Envelope, Hook,
    queue::{Keep, Queue},
};

/// How many unread events a hook can hold, unless it was made by [`Emitter::with_capacity`] or
/// [`Emitter::latest`].
pub const DEFAULT_CAPACITY: usize = 4096;

/// Sends events to the subscribers of a [`Hook`].
///
/// Create an emitter, keep it in the code that produces the events, and give its
/// [`hook`](Self::hook) to the code that handles them. Clones of an emitter send to the same hook.
/// Dropping the last clone closes the hook.
///
/// ```
/// use apphooks_hook::Emitter;
///
/// let downloads = Emitter::new();
/// let mut finished = downloads.hook().subscribe();
///
/// let worker = std::thread::spawn(move || downloads.send("report.pdf"));
/// worker.join().unwrap()?;
///
/// assert_eq!(finished.try_recv(), Ok("report.pdf"));
/// # Ok::<(), apphooks_hook::SendError<&str>>(())
/// ```
///
/// # Kinds of hook
///
/// Every event goes to all current subscribers. The constructor decides what a late subscriber
/// receives, and what happens when a subscriber stops reading:
///
/// | Kind | A late subscriber receives | If a subscriber does not read |
/// |---|---|---|
/// | [Queue](Self::new) | All events that nobody received, in order | `send` fails when full |
/// | [Latest](Self::latest) | The last event, if nobody received it | Only the last event is kept |
/// | [State](Self::state) | The current value, always | The oldest changes are skipped when full |
/// | [Live](Self::live) | No earlier event | `send` fails when full |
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
    /// Creates a hook whose events wait, in order, for the first subscriber.
    ///
    /// The hook holds up to 4,096 unread events, and never discards an event that nobody has read.
    /// If an event's only subscription is dropped before it reads the event, the event goes to a
    /// subscriber that has read nothing newer. If there is no such subscriber, the event waits for
    /// the next subscriber.
    pub fn new() -> Self {
        Self::with_capacity(DEFAULT_CAPACITY)
    }

    /// Creates a hook like [`new`](Self::new) does, which holds at most `capacity` unread events.
    ///
    /// A capacity of 0 counts as 1.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::keeping(Keep::All, capacity.max(1), None)
    }

    /// Creates a hook that keeps only its latest event.
    ///
    /// After a subscriber has received the event, later subscribers do not receive it.
    ///
    /// ```
    /// use apphooks_hook::Emitter;
    ///
    /// let warnings = Emitter::latest();
    /// warnings.send("low")?;
    /// warnings.send("critical")?;
    ///
    /// assert!(warnings.hook().subscribe().try_iter().eq(["critical"]));
    /// assert_eq!(warnings.hook().subscribe().try_iter().count(), 0);
    /// # Ok::<(), apphooks_hook::SendError<&str>>(())
    /// ```
    pub fn latest() -> Self {
        Self::keeping(Keep::Latest, 1, None)
    }

    /// Creates a hook for a value that changes. Each subscriber receives the current value, and
    /// then each change.
    ///
    /// If `initial` is `None`, the hook has no value until the first [`send`](Self::send).
    ///
    /// ```
    /// use apphooks_hook::Emitter;
    ///
    /// let theme = Emitter::state(Some("light"));
    /// let mut themes = theme.hook().subscribe();
    /// theme.send("dark")?;
    ///
    /// assert!(themes.try_iter().eq(["light", "dark"]));
    /// assert_eq!(theme.hook().current(), Some("dark"));
    /// # Ok::<(), apphooks_hook::SendError<&str>>(())
    /// ```
    #[doc(alias = "CurrentValueSubject")]
    pub fn state(initial: Option<T>) -> Self {
        Self::keeping(Keep::State, DEFAULT_CAPACITY, initial)
    }

    /// Creates a hook whose events go to the current subscribers only.
    ///
    /// Use it for events that matter only at the moment when they happen.
    ///
    /// ```
    /// use apphooks_hook::Emitter;
    ///
    /// let ticks = Emitter::live();
    /// ticks.send(1)?; // there is no subscriber, so the event is discarded
    /// let mut subscription = ticks.hook().subscribe();
    /// ticks.send(2)?;
    ///
    /// assert!(subscription.try_iter().eq([2]));
    /// # Ok::<(), apphooks_hook::SendError<i32>>(())
    /// ```
    #[doc(alias = "PassthroughSubject")]
    pub fn live() -> Self {
        Self::keeping(Keep::Nothing, DEFAULT_CAPACITY, None)
    }

    fn keeping(keep: Keep, capacity: usize, current: Option<T>) -> Self {
        let queue = Queue::new(keep, capacity, current.map(Envelope::from));
        Self { owner: Arc::new(CloseOnDrop(Hook::new(queue))) }
    }

    /// Returns the hook that this emitter sends to. Give clones of it to subscribers.
    pub fn hook(&self) -> &Hook<T> {
        &self.owner.0
    }

    /// Returns how many events the hook holds. An event counts while a subscriber has yet to read
    /// it, or while it waits for a first subscriber.
    pub fn unread(&self) -> usize {
        self.hook().with(|queue| queue.held())
    }

    /// Whether the hook is at its capacity, so that [`send`](Self::send) would fail.
    pub fn is_full(&self) -> bool {
        self.hook().with(|queue| queue.is_full())
    }

    /// Whether the hook has a subscriber now.
    pub fn has_subscribers(&self) -> bool {
        self.hook().with(|queue| queue.has_readers())
    }

    /// Wakes `waker` whenever [`has_subscribers`](Self::has_subscribers) changes. It replaces the
    /// waker of an earlier call.
    #[doc(hidden)]
    pub fn watch_subscribers(&self, waker: Waker) {
        let _dropped_unlocked = self.hook().with(|queue| queue.watcher.replace(waker));
    }

    /// For `apphooks`: counts the events that wait for a subscriber and satisfy `is_counted`.
    #[doc(hidden)]
    pub fn count_waiting(&self, is_counted: fn(&T) -> bool) -> usize {
        self.hook().with(|queue| queue.waiting().filter(|it| is_counted(&it.event)).count())
    }

    /// Removes and returns the events that wait for a subscriber, oldest first.
    #[doc(hidden)]
    pub fn take_waiting(&self) -> Vec<T> {
        self.take_waiting_envelopes().into_iter().map(|envelope| envelope.event).collect()
    }

    /// For `apphooks`: like [`take_waiting`](Self::take_waiting), with their receipts.
    #[doc(hidden)]
    pub fn take_waiting_envelopes(&self) -> Vec<Envelope<T>> {
        self.hook().with(Queue::take_waiting)
    }

    /// Closes the hook, so that every later [`send`](Self::send) fails.
    ///
    /// Each subscription ends after it has read the events that were sent earlier.
    pub fn close(&self) {
        self.hook().change(Queue::close);
    }
}

impl<T: Clone> Emitter<T> {
    /// Sends an event to all subscribers.
    ///
    /// This method never blocks, and runs no callback: subscribers read the event later.
    ///
    /// # Errors
    /// On an error no subscriber receives the event, and the error contains it.
    ///
    /// - [`SendError::Full`] if the hook holds as many unread events as it can. A
    ///   [`latest`](Self::latest) or [`state`](Self::state) hook is never full.
    /// - [`SendError::Closed`] if [`close`](Self::close) has been called.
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

    /// For `apphooks`: sends even if the hook is full. The caller must limit the number of such
    /// events.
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

/// The error of [`Emitter::send`]. It contains the event that was not sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SendError<T> {
    /// The hook holds as many unread events as it can.
    Full(T),
    /// The hook is closed.
    Closed(T),
}

impl<T> SendError<T> {
    /// Returns the event that was not sent.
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
