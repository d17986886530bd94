use std::{
    fmt,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
};

use futures_channel::oneshot;

use super::MainThread;
use crate::{ExitedError, port::Answer};

/// The future result of a request to the system.
///
/// Methods such as [`Notifications::post`](crate::Notifications::post) return a `Reply`. Unlike
/// most futures, it does not need to be polled, because the request has already started. You can:
///
/// - Await it, on any executor.
/// - Check it with [`try_take`](Self::try_take), for example once in each frame.
/// - Drop it. The request continues, and a failure of the system is logged.
///
/// If the app exits before the system answers, the result is [`ExitedError`], converted to `E`.
///
/// ```
/// use apphooks::{App, Permission, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Mail"));
/// let app = device.launch();
///
/// let mut reply = app.notifications().request_permission();
/// device.settle();
/// assert_eq!(reply.try_take(), Some(Ok(Permission::Granted)));
/// assert_eq!(reply.try_take(), None);
///
/// app.clone().spawn(async move {
///     if app.notifications().request_permission().await == Ok(Permission::Granted) {
///         app.notifications().set_badge(1); // This reply is dropped.
///     }
/// });
/// device.settle();
/// assert_eq!(device.badge(), 1);
/// ```
pub struct Reply<T, E> {
    receiver: oneshot::Receiver<Result<T, E>>,
    /// Creates the error for a request that was still unanswered when the app exited.
    abandoned: fn() -> E,
    /// The receiver cannot tell a result that was taken from one that never came.
    is_taken: bool,
}

impl<T: Send + 'static, E: From<ExitedError> + Send + 'static> Reply<T, E> {
    /// Creates a reply and the `Answer` that resolves it. The exit waits briefly for the answer, so
    /// that a request made just before a quit still reaches the system.
    pub(crate) fn new(main: &Arc<MainThread>) -> (Answer<Result<T, E>>, Self) {
        Self::holding(main.begin_request())
    }

    /// Creates a reply and the `Answer` that resolves it. `guard` lives until the answer is given.
    pub(crate) fn holding(guard: impl Send + 'static) -> (Answer<Result<T, E>>, Self) {
        let (sender, receiver) = oneshot::channel();
        let answer = Answer::optional(move |result| {
            // The caller need not wait for the result.
            drop(result.map(|result| sender.send(result)));
            drop(guard);
        });
        (answer, Self { receiver, abandoned: || ExitedError.into(), is_taken: false })
    }

    /// Like [`new`](Self::new), but logs the result if it is an error.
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
    /// Takes the result if it has arrived, and otherwise returns `None`. It never blocks.
    ///
    /// It returns the result once, and `None` from then on.
    ///
    /// # Errors
    /// Returns `Some(Err(_))` if the request failed, or if the app exited before the answer.
    pub fn try_take(&mut self) -> Option<Result<T, E>> {
        if self.is_taken {
            return None;
        }
        let result = self.receiver.try_recv().unwrap_or_else(|_| Some(Err((self.abandoned)())));
        self.is_taken = result.is_some();
        result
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
