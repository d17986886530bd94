//! One event, and its progress through a page's handlers.

use std::{
    future,
    hash::{BuildHasher, RandomState},
    mem,
    ops::ControlFlow,
    pin::pin,
    sync::Arc,
    task::{Context, Waker},
    time::Duration,
};

use apphooks::{
    App, BackgroundTask, DeferredQuit, Delivery, FetchResult, IncomingPush, PresentationOptions,
    PresentationRequest, QuitRequest,
};
use apphooks_hook::Receipt;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// An event is given up after its web view has crashed this many times inside the handler.
pub(crate) const MAX_CRASHES: u32 = 3;
/// An event is given up after its page has ended, for any reason, this many times inside the
/// handler. The limit allows for a user's reloads, but stops a handler that always reloads.
pub(super) const MAX_INTERRUPTIONS: u32 = 20;
/// A quit waits for a delivery's handler until it has run this long.
const HANDLER_LIMIT: Duration = Duration::from_secs(10);

pub(super) struct Item {
    event: Value,
    delivery: Option<Delivery>,
    asker: Asker,
    pub(super) receipt: Option<Arc<dyn Receipt>>,
    /// Identifies the event, uniquely across runs.
    key: String,
    progress: Progress,
    interruptions: u32,
    crashes: u32,
}

enum Progress {
    New,
    Running { _holds_exit: Option<BackgroundTask> },
    Interrupted,
}

/// The request, if any, that waits for the handlers' answers.
pub(super) enum Asker {
    Nobody,
    Push(IncomingPush),
    Presentation(PresentationRequest),
    /// A quit request that the page has not fetched. It times out, so a hung page cannot block a
    /// quit.
    Quit(QuitRequest),
    /// A quit request that the page has fetched. It has no deadline, as the page may ask the user.
    DeferredQuit(DeferredQuit),
}

/// An event as it is sent to a page.
#[derive(Debug, Serialize)]
pub(crate) struct Message {
    pub(super) key: String,
    pub(super) event: Value,
}

/// What a page's handlers have returned and thrown.
#[derive(Default, Deserialize)]
pub(crate) struct Outcome {
    pub(super) answers: Vec<Answer>,
    pub(super) error: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Answer {
    Veto,
    NoData,
    Failed,
    NewData,
    Present { banner: bool, sound: bool, badge: bool },
}

/// How a page has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Departure {
    Unload,
    /// The web view crashed. Only Linux reports this.
    Crash,
}

/// Returns a delivery's JSON for a page. The `interruptions` of this run count as attempts.
pub(super) fn describe_delivery(delivery: Delivery, interruptions: u32) -> Value {
    json!({
        "id": delivery.id().to_string(),
        "receivedAt": delivery.received_at().as_millisecond(),
        "attempt": delivery.attempt().saturating_add(interruptions),
    })
}

impl Item {
    pub(super) fn new(event: Value) -> Self {
        Self {
            event,
            delivery: None,
            asker: Asker::Nobody,
            receipt: None,
            key: format!("{:016x}", RandomState::new().hash_one(())),
            progress: Progress::New,
            interruptions: 0,
            crashes: 0,
        }
    }

    pub(super) fn with_delivery(self, delivery: Option<Delivery>) -> Self {
        Self { key: delivery.map_or(self.key, |it| it.id().to_string()), delivery, ..self }
    }

    pub(super) fn with_asker(self, asker: Asker) -> Self {
        Self { asker, ..self }
    }

    pub(super) fn is_awaited(&self) -> bool {
        self.delivery.is_some() && self.receipt.as_ref().is_some_and(|it| it.is_awaited())
    }

    pub(super) fn is_running(&self) -> bool {
        matches!(self.progress, Progress::Running { .. })
    }

    pub(super) fn has_begun_as(&self, key: &str) -> bool {
        self.key == key && !matches!(self.progress, Progress::New)
    }

    pub(super) fn begin(&mut self, app: &App) -> Message {
        let task =
            self.delivery.map(|_| app.begin_background_task("a page's handler", HANDLER_LIMIT));
        let before = mem::replace(&mut self.progress, Progress::Running { _holds_exit: task });
        if let (Progress::New, Some(receipt)) = (before, &self.receipt) {
            receipt.remote_handler_started();
        }
        if let Asker::Quit(request) = &self.asker {
            self.asker = Asker::DeferredQuit(request.defer(Duration::MAX));
        }
        let mut event = self.event.clone();
        if let Some(delivery) = self.delivery {
            event["delivery"] = describe_delivery(delivery, self.interruptions);
        }
        Message { key: self.key.clone(), event }
    }

    /// Records that the page has ended. Returns `Break` if the item should not be offered again.
    pub(super) fn interrupt(&mut self, departure: Departure) -> ControlFlow<()> {
        if self.is_running() {
            self.progress = Progress::Interrupted;
            self.interruptions += 1;
            self.crashes += u32::from(departure == Departure::Crash);
        }
        if self.crashes >= MAX_CRASHES || self.interruptions >= MAX_INTERRUPTIONS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub(super) fn give_up(self) {
        tracing::error!(
            self.key,
            "gave up an event, because its page kept ending inside the handler"
        );
        if let Asker::Push(push) = self.asker {
            // Dropping an unfinished handler keeps the push from being marked as done.
            drop(push.handle(future::pending()));
        }
        self.receipt.inspect(|receipt| receipt.give_up());
    }

    pub(super) fn finish(self, outcome: &Outcome) {
        if let Some(error) = &outcome.error {
            tracing::error!(self.key, "a page's handler has thrown: {error:.2000}");
        }
        match self.asker {
            Asker::Push(push) => {
                let work = pin!(push.handle(outcome.fetch_result()));
                _ = work.poll(&mut Context::from_waker(Waker::noop())); // ready at the first poll
            }
            Asker::Presentation(request) => {
                outcome.presentations().for_each(|it| request.present(it))
            }
            Asker::DeferredQuit(quit) if outcome.answers.contains(&Answer::Veto) => quit.veto(),
            Asker::Nobody | Asker::Quit(_) | Asker::DeferredQuit(_) => {}
        }
        self.receipt.inspect(|receipt| receipt.remote_handler_ended());
    }
}

impl Outcome {
    fn fetch_result(&self) -> FetchResult {
        if self.answers.contains(&Answer::NewData) {
            FetchResult::NewData
        } else if self.answers.contains(&Answer::Failed) || self.error.is_some() {
            FetchResult::Failed
        } else {
            FetchResult::NoData
        }
    }

    fn presentations(&self) -> impl Iterator<Item = PresentationOptions> {
        self.answers.iter().filter_map(|answer| {
            let Answer::Present { banner, sound, badge } = *answer else { return None };
            let mut options = PresentationOptions::NONE;
            options.set(PresentationOptions::BANNER, banner);
            options.set(PresentationOptions::SOUND, sound);
            options.set(PresentationOptions::BADGE, badge);
            Some(options)
        })
    }
}
