use std::{
    error::Error,
    fmt, future, iter,
    pin::Pin,
    task::{Context, Poll},
};

use futures_core::Stream;

use crate::{Envelope, Hook, queue::ReaderId};

/// Receives the events of a [`Hook`], in the order in which they were sent.
///
/// A subscription comes from [`Hook::subscribe`]. In async code, await [`recv`](Self::recv) or use
/// the subscription as a [`Stream`]. In code that must not wait, such as a frame of a GUI, call
/// [`try_recv`](Self::try_recv) or [`try_iter`](Self::try_iter).
///
/// ```
/// use apphooks_hook::Emitter;
///
/// let progress = Emitter::new();
/// let mut subscription = progress.hook().subscribe();
/// progress.send(10)?;
/// progress.send(50)?;
/// assert!(subscription.try_iter().eq([10, 50]));
///
/// progress.send(100)?;
/// drop(progress); // closes the hook
/// futures_lite::future::block_on(async {
///     assert_eq!(subscription.recv().await, Some(100));
///     assert_eq!(subscription.recv().await, None);
/// });
/// # Ok::<(), apphooks_hook::SendError<i32>>(())
/// ```
///
/// Drop the subscription to unsubscribe. On a [queue](crate::Emitter::new) or a
/// [latest](crate::Emitter::latest) hook, its unread events then go to another subscriber, unless
/// another subscriber has them already.
#[must_use = "a subscription ends when it is dropped"]
pub struct Subscription<T> {
    hook: Hook<T>,
    id: ReaderId,
}

impl<T> Subscription<T> {
    pub(crate) fn new(hook: Hook<T>, id: ReaderId) -> Self {
        Self { hook, id }
    }

    /// Returns how many events this subscriber has missed because newer events replaced them.
    ///
    /// Only [`latest`](crate::Emitter::latest) and [`state`](crate::Emitter::state) hooks skip
    /// events.
    pub fn skipped(&self) -> u64 {
        self.hook.with(|queue| queue.skipped(self.id))
    }
}

impl<T: Clone> Subscription<T> {
    /// Returns the next event without waiting.
    ///
    /// # Errors
    /// - [`TryRecvError::Empty`] if there is no event now.
    /// - [`TryRecvError::Closed`] if the hook is closed and this subscription has read all its
    ///   events.
    #[inline]
    pub fn try_recv(&mut self) -> Result<T, TryRecvError> {
        self.try_recv_envelope().map(Envelope::read)
    }

    #[inline]
    pub(crate) fn try_recv_envelope(&mut self) -> Result<Envelope<T>, TryRecvError> {
        self.hook.with(|queue| queue.pop(&mut self.id))
    }

    /// For `apphooks`: takes an event in order to forward it. The receipt is not marked as read.
    #[doc(hidden)]
    pub fn poll_envelope(&mut self, cx: &mut Context<'_>) -> Poll<Option<Envelope<T>>> {
        let Self { hook, id } = self;
        hook.with(|queue| match queue.pop(id) {
            Ok(envelope) => Poll::Ready(Some(envelope)),
            Err(TryRecvError::Closed) => Poll::Ready(None),
            Err(TryRecvError::Empty) => {
                queue.wake_once(*id, cx.waker());
                Poll::Pending
            }
        })
    }

    /// Returns an iterator that reads events until no more are ready. It never waits.
    pub fn try_iter(&mut self) -> impl Iterator<Item = T> {
        iter::from_fn(|| self.try_recv().ok())
    }

    /// Waits for the next event. Returns `None` if the hook is closed and this subscription has
    /// read all its events.
    ///
    /// This method is cancel safe: dropping the future loses no event.
    pub async fn recv(&mut self) -> Option<T> {
        future::poll_fn(|cx| Pin::new(&mut *self).poll_next(cx)).await
    }
}

impl<T: Clone> Stream for Subscription<T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        self.get_mut().poll_envelope(cx).map(|envelope| envelope.map(Envelope::read))
    }
}

impl<T> Drop for Subscription<T> {
    fn drop(&mut self) {
        self.hook.change(|queue, fallout| queue.leave(self.id, fallout));
    }
}

impl<T> fmt::Debug for Subscription<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Subscription").field(&self.hook).finish()
    }
}

/// The error of [`Subscription::try_recv`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TryRecvError {
    /// There is no event now, but one may arrive later.
    Empty,
    /// The hook is closed, and the subscription has read all its events.
    Closed,
}

impl fmt::Display for TryRecvError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Empty => "the hook has no event now",
            Self::Closed => "the hook is closed, and has no more events",
        })
    }
}

impl Error for TryRecvError {}
