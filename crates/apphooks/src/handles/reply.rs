use std::{
    fmt,
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use futures_channel::oneshot;

use crate::{App, BackgroundTask};

/// How long an exit waits for a request that is on its way.
pub(crate) const REQUEST_LIMIT: Duration = Duration::from_secs(4);

/// The app exited before the system had answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the app exited before the system had answered")]
#[non_exhaustive]
pub struct ExitedError;

/// The result of a request that is already under way.
///
/// Await it for the result, or drop it: the request goes on, and a failure is logged.
pub struct Reply<T, E> {
    receiver: oneshot::Receiver<Result<T, E>>,
    /// The error for a request that the app's exit cut short.
    abandoned: fn() -> E,
}

/// The other end of a [`Reply`]. It holds off exit, so that a last request still goes out.
pub(crate) struct Responder<T, E> {
    sender: oneshot::Sender<Result<T, E>>,
    _task: BackgroundTask,
}

impl<T, E> Reply<T, E> {
    pub(crate) fn new(app: &App) -> (Responder<T, E>, Self)
    where
        E: From<ExitedError>,
    {
        let (sender, receiver) = oneshot::channel();
        let task = app.begin_background_task("a request to the system", REQUEST_LIMIT);
        (Responder { sender, _task: task }, Self { receiver, abandoned: || ExitedError.into() })
    }

    /// Takes the result if it has arrived, for code that cannot await.
    pub fn try_take(&mut self) -> Option<Result<T, E>> {
        self.receiver.try_recv().unwrap_or_else(|_| Some(Err((self.abandoned)())))
    }
}

impl<T, E: fmt::Display> Responder<T, E> {
    pub(crate) fn respond(self, result: Result<T, E>) {
        if let Err(error) = &result {
            tracing::warn!("{error}");
        }
        self.relay(result);
    }
}

impl<T, E> Responder<T, E> {
    /// Passes on a result whose failure is logged already.
    pub(crate) fn relay(self, result: Result<T, E>) {
        // The caller need not wait for the result.
        self.sender.send(result).ok();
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
