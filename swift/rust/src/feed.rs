//! One Swift loop's subscription to a hook. A delivery is done when the loop's body has returned.

use std::{
    future,
    pin::pin,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker},
    time::Duration,
};

use apphooks::{
    BackgroundTask, DeferredQuit, Hook, IncomingPush, PresentationOptions, PresentationRequest,
};
use apphooks_hook::Receipt;

use crate::{
    engine::Engine,
    error::{AppHooksError, Thrown, guard},
    events::{Event, FetchResult},
    lock,
    requests::StoragePlace,
};

/// How long a quit or a suspension lets a delivery's handler run.
const HANDLER_LIMIT: Duration = Duration::from_secs(25);

/// The hook to subscribe to: that of the scene if `scene` is set, and otherwise the app's.
#[derive(uniffi::Enum)]
pub(crate) enum Topic {
    Activations { scene: Option<u64> },
    Links { scene: Option<u64> },
    Responses { scene: Option<u64> },
    Pushes { scene: Option<u64> },
    Phases { scene: Option<u64> },
    Presentations,
    QuitRequests,
    PushStates,
    MemoryWarnings,
    TimeChanges,
    Undelivered,
    StorageProblems,
    StorageChanges { place: StoragePlace },
}

/// A handler's result, for the topics that expect an answer.
#[derive(uniffi::Enum)]
pub(crate) enum Answer {
    Fetch(FetchResult),
    /// The bits of `PresentationOptions`.
    Presentation(u32),
    Quit {
        is_allowed: bool,
    },
}

#[derive(uniffi::Enum)]
#[allow(clippy::large_enum_variant, reason = "it is made only to be passed on")]
pub(crate) enum Next {
    Event(Event),
    /// There is no event yet. Ask again after the next turn.
    Pending,
    Closed,
}

/// The request, if any, that waits for a handler's answer.
enum Asker {
    Nobody,
    Push(IncomingPush),
    Presentation(PresentationRequest),
    Quit(DeferredQuit),
}

struct Item {
    event: Event,
    asker: Asker,
    receipt: Option<Arc<dyn Receipt>>,
}

/// An event whose handler has begun.
struct Running {
    asker: Asker,
    delivery: Option<(Arc<dyn Receipt>, BackgroundTask)>,
}

type Source = Box<dyn FnMut(&mut Context<'_>) -> Poll<Option<Item>> + Send>;

#[derive(uniffi::Object)]
pub(crate) struct Feed {
    engine: Arc<Engine>,
    source: Mutex<Source>,
    running: Mutex<Option<Running>>,
}

#[uniffi::export]
impl Feed {
    #[uniffi::constructor]
    fn new(engine: Arc<Engine>, topic: Topic) -> Result<Self, Thrown> {
        guard(|| {
            let source = Mutex::new(subscribe(&engine, topic)?);
            Ok(Self { engine, source, running: Mutex::default() })
        })
    }

    /// Marks the previous event's handler as ended. Returns the next event, and marks its handler
    /// as running.
    fn next(&self) -> Result<Next, Thrown> {
        guard(|| {
            self.end_handler(None);
            // The remaining deliveries wait for the next run.
            if self.engine.has_ended() {
                return Ok(Next::Closed);
            }
            let item = lock(&self.source)(&mut Context::from_waker(&self.engine.waker()));
            let Poll::Ready(item) = item else { return Ok(Next::Pending) };
            let Some(Item { event, asker, receipt }) = item else { return Ok(Next::Closed) };
            let delivery = receipt.map(|receipt| {
                receipt.remote_handler_started();
                (receipt, self.engine.app.begin_background_task("a Swift handler", HANDLER_LIMIT))
            });
            *lock(&self.running) = Some(Running { asker, delivery });
            Ok(Next::Event(event))
        })
    }

    /// Marks the previous event's handler as ended, and passes on its answer.
    fn finish(&self, answer: Option<Answer>) -> Result<(), Thrown> {
        guard(|| {
            self.end_handler(answer);
            Ok(())
        })
    }
}

impl Feed {
    fn end_handler(&self, answer: Option<Answer>) {
        let running = lock(&self.running).take();
        // If the app ended first, the delivery is not done, and the next run repeats it.
        let Some(Running { asker, delivery }) = running.filter(|_| !self.engine.has_ended()) else {
            return;
        };
        match (asker, answer) {
            (Asker::Push(push), Some(Answer::Fetch(result))) => {
                let work = pin!(push.handle(future::ready(result.into())));
                _ = work.poll(&mut Context::from_waker(Waker::noop())); // ready at the first poll
            }
            (Asker::Presentation(request), Some(Answer::Presentation(bits))) => {
                request.present(PresentationOptions::from_bits_truncate(bits));
            }
            (Asker::Quit(quit), Some(Answer::Quit { is_allowed: false })) => quit.veto(),
            _ => {}
        }
        if let Some((receipt, _keeps_app_alive)) = delivery {
            receipt.remote_handler_ended();
        }
    }
}

fn subscribe(engine: &Engine, topic: Topic) -> Result<Source, AppHooksError> {
    /// Returns the scene's hook with this name, or the app's hook if there is no scene.
    macro_rules! hook {
        ($scene:expr, $name:ident) => {
            &match $scene {
                Some(id) => engine.scene(id)?.hooks().$name().clone(),
                None => engine.app.hooks().$name().clone(),
            }
        };
    }
    let hooks = engine.app.hooks();
    Ok(match topic {
        Topic::Activations { scene } => {
            plain(hook!(scene, activation), |it| Event::Activation((&it).into()))
        }
        Topic::Links { scene } => plain(hook!(scene, open), |it| Event::Link(it.to_url().into())),
        Topic::Responses { scene } => {
            plain(hook!(scene, notification_response), |it| Event::Response((&it).into()))
        }
        Topic::Pushes { scene } => {
            source(hook!(scene, push), |it| (Event::Push((&*it).into()), Asker::Push(it)))
        }
        Topic::Phases { scene } => plain(hook!(scene, phase), |it| Event::Phase(it.into())),
        Topic::Presentations => source(hooks.will_present(), |it| {
            (Event::Presentation(it.notification().into()), Asker::Presentation(it))
        }),
        // No deadline, because the handler may ask the user.
        Topic::QuitRequests => source(hooks.quit_requested(), |it| {
            (Event::Signal, Asker::Quit(it.defer(Duration::MAX)))
        }),
        Topic::PushStates => plain(hooks.push_state(), |it| Event::PushState(it.into())),
        Topic::MemoryWarnings => plain(hooks.memory_warning(), |_| Event::Signal),
        Topic::TimeChanges => plain(hooks.significant_time_change(), |_| Event::Signal),
        Topic::Undelivered => plain(hooks.undelivered(), |it| Event::Undelivered(it.into())),
        Topic::StorageProblems => {
            plain(hooks.storage_problem(), |it| Event::StorageProblem(it.into()))
        }
        Topic::StorageChanges { place } => {
            plain(engine.storage(&place)?.changed(), |_| Event::Signal)
        }
    })
}

fn plain<T: Clone + Send + 'static>(hook: &Hook<T>, describe: fn(T) -> Event) -> Source {
    source(hook, move |event| (describe(event), Asker::Nobody))
}

/// Reads a hook without marking its deliveries as done.
fn source<T: Clone + Send + 'static>(
    hook: &Hook<T>,
    describe: impl Fn(T) -> (Event, Asker) + Send + 'static,
) -> Source {
    let mut events = hook.subscribe();
    Box::new(move |cx| {
        let envelope = std::task::ready!(events.poll_envelope(cx));
        Poll::Ready(envelope.map(|envelope| {
            let (event, asker) = describe(envelope.event);
            Item { event, asker, receipt: envelope.receipt }
        }))
    })
}
