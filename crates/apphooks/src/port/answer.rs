//! A one-shot callback that carries the reply to an event or a call.

/// The reply to an event or a call. The handler runs exactly once, even if the `Answer` is dropped.
pub(crate) struct Answer<T>(Option<Handler<T>>);

type Handler<T> = Box<dyn FnOnce(Option<T>) + Send>;

impl<T> Answer<T> {
    /// `handler` gets `None` if no answer is given.
    pub(crate) fn optional(handler: impl FnOnce(Option<T>) + Send + 'static) -> Self {
        Self(Some(Box::new(handler)))
    }

    /// `handler` gets `default` if no answer is given.
    pub(crate) fn new(handler: impl FnOnce(T) + Send + 'static, default: T) -> Self
    where
        T: Send + 'static,
    {
        Self::optional(|answer| handler(answer.unwrap_or(default)))
    }

    /// Keeps `guard` alive until the answer is given or dropped.
    pub(crate) fn holding(guard: impl Send + 'static) -> Self {
        Self::optional(|_| drop(guard))
    }

    /// Returns an `Answer<U>` that converts its value with `convert`, and passes the result to
    /// `self`.
    pub(crate) fn map<U>(self, convert: impl FnOnce(U) -> T + Send + 'static) -> Answer<U>
    where
        T: 'static,
    {
        Answer::optional(|answer| {
            if let Some(answer) = answer {
                self.give(convert(answer));
            }
        })
    }

    pub(crate) fn give(mut self, answer: T) {
        if let Some(handler) = self.0.take() {
            handler(Some(answer));
        }
    }
}

impl<T> Drop for Answer<T> {
    fn drop(&mut self) {
        if let Some(handler) = self.0.take() {
            handler(None);
        }
    }
}
