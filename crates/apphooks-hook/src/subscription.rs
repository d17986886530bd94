use std::{
    error::Error,
    fmt, future, iter,
    pin::Pin,
    task::{Context, Poll},
};

use futures_core::Stream;

use crate::{Envelope, Hook, queue::ReaderId};

/// One subscriber's view of a [`Hook`]: a [`Stream`] that can also be polled without blocking.
///
/// It ends on drop. Events that it leaves unread go to another subscriber, unless one has them
/// already.
#[must_use = "a subscription ends when it is dropped"]
pub struct Subscription<T> {
    hook: Hook<T>,
    id: ReaderId,
}

impl<T> Subscription<T> {
    pub(crate) fn new(hook: Hook<T>, id: ReaderId) -> Self {
        Self { hook, id }
    }

    /// How many values were superseded before this subscriber read them.
    ///
    /// Only [`latest`](crate::Emitter::latest) and [`state`](crate::Emitter::state) hooks skip.
    pub fn skipped(&self) -> u64 {
        self.hook.with(|queue| queue.skipped(self.id))
    }
}

impl<T: Clone> Subscription<T> {
    /// The next event, if there is one now.
    #[inline]
    pub fn try_recv(&mut self) -> Result<T, TryRecvError> {
        self.try_recv_envelope().map(Envelope::read)
    }

    #[inline]
    pub(crate) fn try_recv_envelope(&mut self) -> Result<Envelope<T>, TryRecvError> {
        self.hook.with(|queue| queue.pop(&mut self.id))
    }

    /// For `apphooks`: takes an event to forward, without telling its receipt.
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

    /// The events that are there now.
    pub fn try_iter(&mut self) -> impl Iterator<Item = T> {
        iter::from_fn(|| self.try_recv().ok())
    }

    /// Waits for the next event, or returns `None` when a closed hook has no more.
    ///
    /// Dropping the future loses no event.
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

/// Why [`Subscription::try_recv`] has no event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TryRecvError {
    /// None is there now.
    Empty,
    /// The hook is closed, and everything sent has been read.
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
