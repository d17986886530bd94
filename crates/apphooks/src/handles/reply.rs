use std::{
    fmt,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
};

use futures_channel::oneshot;

use super::MainThread;
use crate::{ExitedError, port::Answer};

/// The result of a request that is already under way.
///
/// Await it for the result, or drop it: the request goes on, and a failure of the system is logged.
pub struct Reply<T, E> {
    receiver: oneshot::Receiver<Result<T, E>>,
    /// The error for a request that the app's exit cut short.
    abandoned: fn() -> E,
}

impl<T: Send + 'static, E: From<ExitedError> + Send + 'static> Reply<T, E> {
    /// A reply and the way to give it, which holds off the exit so that a last request goes out.
    pub(crate) fn new(main: &Arc<MainThread>) -> (Answer<Result<T, E>>, Self) {
        Self::holding(main.begin_request())
    }

    /// A reply and the way to give it, which keeps `guard` alive until then.
    pub(crate) fn holding(guard: impl Send + 'static) -> (Answer<Result<T, E>>, Self) {
        let (sender, receiver) = oneshot::channel();
        let answer = Answer::optional(move |result| {
            // The caller need not wait for the result.
            drop(result.map(|result| sender.send(result)));
            drop(guard);
        });
        (answer, Self { receiver, abandoned: || ExitedError.into() })
    }

    /// Like [`new`](Self::new), and logs an error.
    pub(crate) fn logged(main: &Arc<MainThread>) -> (Answer<Result<T, E>>, Self)
    where
        E: fmt::Display,
    {
        let (answer, reply) = Self::new(main);
        let log = |error: &E| tracing::warn!("{error}");
        (answer.map(move |result: Result<T, E>| result.inspect_err(log)), reply)
    }
}

impl<T, E> Reply<T, E> {
    /// Takes the result if it has arrived, for code that cannot await.
    pub fn try_take(&mut self) -> Option<Result<T, E>> {
        self.receiver.try_recv().unwrap_or_else(|_| Some(Err((self.abandoned)())))
    }
}

impl<T, E> Future for Reply<T, E> {
    type Output = Result<T, E>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let abandoned = self.abandoned;
        Pin::new(&mut self.receiver).poll(cx).map(|sent| sent.unwrap_or_else(|_| Err(abandoned())))
    }
}

impl<T, E> fmt::Debug for Reply<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reply").finish_non_exhaustive()
    }
}
