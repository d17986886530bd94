/// A completion handler that is called exactly once: with the answer, or at the drop with a default.
pub(crate) struct Answer<T>(Option<(Handler<T>, T)>);

type Handler<T> = Box<dyn FnOnce(T) + Send>;

impl<T> Answer<T> {
    pub(crate) fn new(handler: impl FnOnce(T) + Send + 'static, default: T) -> Self {
        Self(Some((Box::new(handler), default)))
    }

    pub(crate) fn give(mut self, answer: T) {
        if let Some((handler, _)) = self.0.take() {
            handler(answer);
        }
    }
}

impl<T> Drop for Answer<T> {
    fn drop(&mut self) {
        if let Some((handler, default)) = self.0.take() {
            handler(default);
        }
    }
}
