//! The way of a push: into `pushes.json`, then to the subscribers, and out of it once handled.

use std::{
    iter,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks_core::push::{Admission, Inbox};
use futures_channel::mpsc::{self, UnboundedReceiver, UnboundedSender};
use futures_lite::StreamExt;

use super::{IncomingPush, event::FETCH_LIMIT};
use crate::{
    App, BackgroundTask, FetchResult, PushMessage, Reply,
    hooks::emit,
    host::Answer,
    lock,
    notification::Order,
    platform::Folder,
    question,
    store::{Content, Document, Files, Snapshot},
};

/// A push from the platform.
pub(crate) struct Incoming {
    pub(crate) id: Option<String>,
    pub(crate) bytes: Vec<u8>,
    pub(crate) sender: Sender,
}

/// Who waits to hear what became of a push.
pub(crate) enum Sender {
    /// It keeps the push until it hears that the app has it safe. The app shows an alert in it.
    Distributor(Box<dyn FnOnce(bool) + Send>),
    /// It has shown the alert itself, and keeps the app alive until it hears the result.
    System(Answer<FetchResult>),
}

type Arrived = (Incoming, BackgroundTask);
type Admitted = (Arc<PushMessage>, Option<Answer<FetchResult>>, Option<BackgroundTask>);

pub(crate) struct Pushes {
    document: Arc<Document>,
    inbox: Mutex<Inbox>,
    arrivals: UnboundedSender<Arrived>,
    unserved: Mutex<Option<UnboundedReceiver<Arrived>>>,
    /// From here on a push is dropped because the app ends, and not because it is handled.
    is_closed: AtomicBool,
    /// The app has registered or unregistered in this run.
    is_decided: AtomicBool,
}

impl Pushes {
    pub(crate) fn load(files: &Files) -> Self {
        let document = files.document(Folder::State, "pushes", Content::Promises);
        let (inbox, (arrivals, unserved)) =
            (document.load().unwrap_or_default(), mpsc::unbounded());
        let (inbox, unserved) = (Mutex::new(inbox), Mutex::new(Some(unserved)));
        Self {
            document,
            inbox,
            arrivals,
            unserved,
            is_closed: false.into(),
            is_decided: false.into(),
        }
    }

    pub(crate) fn start(&self, app: &App) {
        app.shared.store.keep(&self.document, |app| app.shared.pushes.snapshot());
        if let Some(arrivals) = lock(&self.unserved).take() {
            app.spawn(serve(app.clone(), arrivals));
        }
    }

    pub(crate) fn receive(&self, app: &App, incoming: Incoming) {
        let task = app.begin_background_task("a push", crate::reply::REQUEST_LIMIT);
        // After the exit it goes unacknowledged, and so comes again.
        self.arrivals.unbounded_send((incoming, task)).ok();
    }

    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    pub(crate) fn stored(&self) -> usize {
        lock(&self.inbox).waiting().len()
    }

    pub(crate) fn close(&self, app: &App) {
        self.is_closed.store(true, Ordering::Release);
        // Those that wait hold the app.
        app.hooks().push().subscribe().try_iter().for_each(drop);
    }

    /// Returns whether it was so before.
    pub(super) fn mark_decided(&self) -> bool {
        self.is_decided.swap(true, Ordering::Relaxed)
    }

    /// Notes what became of a push that all subscribers have dropped.
    pub(super) fn release(&self, id: &str, note: fn(&mut Inbox, &str)) {
        if !self.is_closed.load(Ordering::Acquire) {
            note(&mut lock(&self.inbox), id);
            self.document.touch();
        }
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot::of(lock(&self.inbox).clone())
    }
}

async fn serve(app: App, mut arrivals: UnboundedReceiver<Arrived>) {
    let pushes = &app.shared.pushes;
    // A push is stored and acknowledged at once: its sender may hold up what a module waits for.
    let (admitted, waiting) = mpsc::unbounded();
    for message in lock(&pushes.inbox).waiting() {
        admitted.unbounded_send((Arc::clone(message), None, None)).ok();
    }
    app.spawn(deliver_after_launch(app.clone(), waiting));

    while let Some(first) = arrivals.next().await {
        // All that have come meanwhile share one save.
        let batch = iter::once(first).chain(iter::from_fn(|| arrivals.try_recv().ok()));
        let admit = |(Incoming { id, bytes, sender }, task)| {
            (lock(&pushes.inbox).admit(id, bytes), sender, task)
        };
        let batch: Vec<_> = batch.map(admit).collect();
        let saved = app.spawn_blocking(pushes.document.prepare(&|| pushes.snapshot())).await;
        let is_saved = matches!(saved, Ok(Ok(())));
        for (admission, sender, task) in batch {
            if let Some((message, answer)) = conclude(&app, admission, sender, is_saved) {
                // After the exit it is still stored.
                admitted.unbounded_send((message, answer, Some(task))).ok();
            }
        }
    }
}

async fn deliver_after_launch(app: App, mut waiting: UnboundedReceiver<Admitted>) {
    app.hooks().did_finish_launching().subscribe().next().await;
    while let Some((message, answer, _task)) = waiting.next().await {
        let result = deliver(&app, message);
        if let Some(answer) = answer {
            app.spawn(async { answer.give(result.await) });
        }
    }
}

/// Tells the sender what it need not wait for the handlers to hear. Returns a push to deliver.
fn conclude(
    app: &App,
    admission: Admission,
    sender: Sender,
    is_saved: bool,
) -> Option<(Arc<PushMessage>, Option<Answer<FetchResult>>)> {
    match &admission {
        Admission::New(_) => {}
        Admission::Repeat => tracing::debug!("dropped a push that has come before"),
        Admission::Oversized => {
            tracing::warn!("dropped a push that is over the limit of 4,096 bytes")
        }
        Admission::Full => {
            tracing::warn!("refused a push: 4,096 wait already; handle them with `on_push`")
        }
    }
    match (admission, sender) {
        (Admission::New(message), Sender::Distributor(acknowledge)) => {
            acknowledge(is_saved);
            if let Some(alert) = message.notification() {
                app.shared.center.order(Order::Remind(Box::new(alert), Reply::new(app).0));
            }
            return Some((message, None));
        }
        (Admission::New(message), Sender::System(answer)) => return Some((message, Some(answer))),
        (other, Sender::Distributor(acknowledge)) => {
            acknowledge(is_saved && other != Admission::Full)
        }
        (Admission::Repeat, Sender::System(answer)) => answer.give(FetchResult::NoData),
        (_, Sender::System(answer)) => answer.give(FetchResult::Failed),
    }
    None
}

/// Sends the push now, and resolves to the handlers' combined answer.
fn deliver(app: &App, message: Arc<PushMessage>) -> impl Future<Output = FetchResult> + use<> {
    let (ballot, tally) = question::ask(app.sleep(FETCH_LIMIT));
    emit(&app.hooks().push, IncomingPush::new(app, message, ballot));
    async { tally.await.result() }
}
