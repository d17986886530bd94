//! Passes a push to its handlers, and tracks when they have finished.

use std::{
    fmt,
    ops::Deref,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Waker},
    thread,
};

use apphooks_core::{
    ledger::{EntryKey, Waiting},
    questions::Vote,
};
use apphooks_hook::{Envelope, Receipt};

use crate::{
    App, BackgroundTask, FetchResult, Hooks, Listener, PushMessage, UndeliveredReason,
    handles::Question, port::Answer, store::Store,
};

/// A push that waits to be handled, from [`Hooks::push`]. It derefs to its [`PushMessage`].
///
/// Most apps use [`App::on_push`] and never see this type. Use it to read pushes from a
/// subscription, or to run the handler on an executor of your own.
///
/// The push stays stored until every subscriber has dropped it. If the app ends before then, the
/// push is delivered again in the next run, for three attempts in all.
///
/// ```
/// use apphooks::{App, FetchResult, FormFactor, PushOptions, Simulator};
///
/// let mut device =
///     Simulator::new(|| App::builder("org.example.Mail")).with_form_factor(FormFactor::Phone);
/// let app = device.launch();
/// app.push().register(PushOptions::new());
/// let mut pushes = app.hooks().push().subscribe();
/// device.push("message-1", "new mail");
///
/// let push = pushes.try_recv()?;
/// assert_eq!(push.bytes(), b"new mail");
/// app.spawn(push.handle(async { FetchResult::NewData }));
/// device.settle();
/// assert_eq!(device.fetch_results(), [FetchResult::NewData]);
/// # Ok::<(), apphooks::TryRecvError>(())
/// ```
#[derive(Clone)]
pub struct IncomingPush(Arc<Shared>);

struct Shared {
    app: App,
    message: PushMessage,
    receipt: Arc<PushReceipt>,
    /// `Some` if the system waits for the result.
    question: Option<Question>,
    is_cut_short: AtomicBool,
}

/// Tells the ledger that the handling of a push has begun.
struct PushReceipt {
    store: Arc<Store>,
    key: EntryKey,
    has_begun: AtomicBool,
}

/// One handler's work on a push. If it is dropped unfinished, the push is kept for the next run.
struct Work {
    promise: Option<Question>,
    push: IncomingPush,
    result: Option<FetchResult>,
    _task: BackgroundTask,
}

/// Sends a push to the subscribers. `answer` gets their combined result.
pub(crate) fn send_to_handlers(
    app: &App,
    key: EntryKey,
    message: PushMessage,
    answer: Option<Answer<FetchResult>>,
) {
    let result = |vote| if let Vote::Push(result) = vote { result } else { FetchResult::Failed };
    let question = answer.map(|answer| Question::ask(app.main(), Vote::PUSH, answer.map(result)));
    let store = Arc::clone(app.store());
    let receipt = Arc::new(PushReceipt { store, key, has_begun: false.into() });
    let (app, is_cut_short) = (app.clone(), false.into());
    let hook = app.hooks().push.clone();
    let shared = Shared { app, message, receipt: Arc::clone(&receipt), question, is_cut_short };
    // The ledger limits how many pushes there are.
    hook.send_past_capacity(Envelope {
        event: IncomingPush(Arc::new(shared)),
        receipt: Some(receipt),
    });
}

/// Leaves all unhandled pushes for the next run.
pub(crate) fn close(app: &App) {
    app.push_flags().is_closed.store(true, Ordering::Release);
    // Each queued push holds a clone of the app, which would keep the app in memory.
    drop(app.hooks().push.take_waiting());
}

impl IncomingPush {
    /// Returns a future that runs `work` and reports its result as the result of the push.
    ///
    /// The app's exit is delayed for up to 25 seconds meanwhile. [`App::on_push`] does all this for
    /// you. The result is [`FetchResult::Failed`] if the work panics, is late, or is dropped
    /// unfinished. If it is dropped, the push is also delivered again in the next run, for three
    /// attempts in all.
    ///
    /// Poll the future once inside the callback that received the push. If the work is ready at
    /// once, its changes to storage are then saved together with the mark that the push is done.
    pub fn handle<F: IntoFuture<Output = FetchResult>>(
        self,
        work: F,
    ) -> impl Future<Output = ()> + use<F> {
        Work::begin(self).finish_with(work.into_future())
    }
}

impl Work {
    fn begin(push: IncomingPush) -> Self {
        let task = push.0.app.begin_background_task("a push handler", Vote::PUSH.limit());
        let promise = push.0.question.as_ref().map(|question| question.promise(None));
        Self { promise, push, result: None, _task: task }
    }

    async fn finish_with(mut self, result: impl Future<Output = FetchResult>) {
        self.result = Some(result.await);
        drop(self);
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        // Do not retry after a panic: the push would make its handler panic in every run.
        if self.result.is_none() && !thread::panicking() {
            self.push.0.is_cut_short.store(true, Ordering::Relaxed);
        }
        if let Some(promise) = &self.promise {
            promise.answer(Vote::Push(self.result.unwrap_or(FetchResult::Failed)));
        }
    }
}

impl Receipt for PushReceipt {
    /// Begins the handler in the ledger. No `end_handler` follows: handling lasts until the push is
    /// dropped.
    fn read(&self) {
        if !self.has_begun.swap(true, Ordering::AcqRel) {
            self.store.ledger(|ledger| {
                ledger.begin_handler(self.key);
                ledger.set_waiting(self.key, Waiting::Handler);
            });
            self.store.write_entry(self.key);
        }
    }

    fn callback_started(&self) {
        self.read();
        self.store.begin_transaction(None);
    }

    fn callback_ended(&self) {
        self.store.end_transaction(None);
    }

    fn remote_handler_started(&self) {
        self.read();
    }

    fn remote_handler_ended(&self) {
        self.store.commit();
    }

    fn give_up(&self) {
        self.store.ledger(|ledger| ledger.give_up(self.key, UndeliveredReason::GivenUp));
    }

    fn is_awaited(&self) -> bool {
        true
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        let PushReceipt { store, key, has_begun } = &*self.receipt;
        if self.app.push_flags().is_closed.load(Ordering::Acquire) {
            return;
        }
        let is_done = has_begun.load(Ordering::Acquire) && !*self.is_cut_short.get_mut();
        store.ledger(|ledger| {
            if is_done { ledger.finish(*key) } else { ledger.set_waiting(*key, Waiting::NextRun) }
        });
    }
}

impl Deref for IncomingPush {
    type Target = PushMessage;

    fn deref(&self) -> &PushMessage {
        &self.0.message
    }
}

impl fmt::Debug for IncomingPush {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IncomingPush").field(&self.id()).finish()
    }
}

impl App {
    /// Calls `handler` on the main thread for each push, until the listener is dropped.
    ///
    /// The handler first receives the stored pushes that arrived earlier. It returns a
    /// [`FetchResult`], or a future of one, which has 25 seconds to finish. To receive any push,
    /// the app must [register](crate::RemotePush::register).
    ///
    /// ```
    /// use apphooks::{App, FetchResult, PushOptions, Simulator};
    ///
    /// # async fn count_unread_mail() -> u32 { 3 }
    /// let mut device = Simulator::new(|| App::builder("org.example.Mail"));
    /// let app = device.launch();
    /// app.push().register(PushOptions::new());
    ///
    /// let _listener = app.on_push(|app, _push| {
    ///     let app = app.clone();
    ///     async move {
    ///         app.notifications().set_badge(count_unread_mail().await);
    ///         FetchResult::NewData
    ///     }
    /// });
    /// device.push("message-1", "new mail");
    /// assert_eq!(device.badge(), 3);
    /// ```
    #[doc(alias = "didReceiveRemoteNotification")]
    #[track_caller]
    pub fn on_push<F>(
        &self,
        mut handler: impl FnMut(&App, PushMessage) -> F + Send + 'static,
    ) -> Listener
    where
        F: IntoFuture<Output = FetchResult, IntoFuture: Send> + 'static,
    {
        self.on(Hooks::push, move |app, push| {
            // The work begins before the call, so that a panic in the handler counts as a failure.
            let (message, work) = (PushMessage::clone(&push), Work::begin(push));
            let mut work = Box::pin(work.finish_with(handler(app, message).into_future()));
            // A result that is ready at once is saved together with the handler's changes.
            if work.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending() {
                app.spawn(work);
            }
        })
    }
}
