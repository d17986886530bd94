use std::{
    fmt,
    ops::Deref,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use apphooks_core::push::Inbox;

use crate::{App, FetchResult, Hooks, Listener, PushMessage, question::Ballot};

/// How long handlers have. Apple ends an app that takes 30 seconds.
pub(super) const FETCH_LIMIT: Duration = Duration::from_secs(25);

/// A push to handle. It derefs to its [`PushMessage`].
///
/// It stays stored until every subscriber has dropped it, so one that the app's end cuts short comes
/// again in the next run.
#[derive(Clone)]
pub struct IncomingPush(Arc<Shared>);

struct Shared {
    app: App,
    message: Arc<PushMessage>,
    ballot: Ballot<Tally>,
    is_cut_short: AtomicBool,
}

/// Keeps its push stored, if it is dropped before it is done.
struct Work {
    push: IncomingPush,
    is_done: bool,
}

impl Work {
    fn finish(mut self, result: FetchResult) {
        self.is_done = true;
        self.push.0.ballot.cast(|tally| {
            tally.unfinished -= 1;
            tally.best = tally.best.max(Some(result));
        });
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        // A push that makes its handler panic would do so in every run.
        if !self.is_done && !thread::panicking() {
            self.push.0.is_cut_short.store(true, Ordering::Relaxed);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    best: Option<FetchResult>,
    unfinished: usize,
}

impl Tally {
    pub(super) fn result(&self) -> FetchResult {
        let late = (self.unfinished > 0).then_some(FetchResult::Failed);
        self.best.max(late).unwrap_or(FetchResult::NoData)
    }
}

impl IncomingPush {
    pub(super) fn new(app: &App, message: Arc<PushMessage>, ballot: Ballot<Tally>) -> Self {
        Self(Arc::new(Shared { app: app.clone(), message, ballot, is_cut_short: false.into() }))
    }

    /// Holds off exit for up to 25 seconds while `work` runs, and answers with its result.
    ///
    /// [`App::on_push`] does this for you. Work that panics, or is dropped or late, has failed.
    /// If it is dropped, the push comes again in the next run, for three tries in all.
    pub fn handle<F: IntoFuture<Output = FetchResult>>(
        self,
        work: F,
    ) -> impl Future<Output = ()> + use<F> {
        let task = self.0.app.begin_background_task("a push handler", FETCH_LIMIT);
        self.0.ballot.cast(|tally| tally.unfinished += 1);
        let (result, work) = (work.into_future(), Work { push: self, is_done: false });
        async move {
            work.finish(result.await);
            drop(task);
        }
    }
}

impl Deref for IncomingPush {
    type Target = PushMessage;

    fn deref(&self) -> &PushMessage {
        &self.0.message
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        let note = if *self.is_cut_short.get_mut() { Inbox::cut_short } else { Inbox::finish };
        self.app.shared.pushes.release(self.message.id(), note);
    }
}

impl fmt::Debug for IncomingPush {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IncomingPush").field(&self.id()).finish()
    }
}

impl App {
    /// Calls `handler` on the main thread for each push, beginning with those that are stored.
    ///
    /// It returns a [`FetchResult`], or a future of one.
    ///
    /// ```
    /// # use apphooks::{App, FetchResult};
    /// # async fn sync() {}
    /// # fn example(app: &App) {
    /// let at_once = app.on_push(|_, push| {
    ///     println!("{:?}", push.text());
    ///     FetchResult::NoData
    /// });
    /// let in_time = app.on_push(|_, _| async {
    ///     sync().await;
    ///     FetchResult::NewData
    /// });
    /// # }
    /// ```
    #[track_caller]
    pub fn on_push<F>(
        &self,
        mut handler: impl FnMut(&App, PushMessage) -> F + Send + 'static,
    ) -> Listener
    where
        F: IntoFuture<Output = FetchResult, IntoFuture: Send> + 'static,
    {
        self.on(Hooks::push, move |app, push| {
            // Counted before the call, so that a handler that panics has failed.
            push.0.ballot.cast(|tally| tally.unfinished += 1);
            let work = handler(app, PushMessage::clone(&push)).into_future();
            app.spawn(push.clone().handle(work));
            push.0.ballot.cast(|tally| tally.unfinished -= 1);
        })
    }
}
