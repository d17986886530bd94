use std::{
    collections::{HashMap, VecDeque},
    fmt, mem,
    ops::ControlFlow,
    panic::{self, AssertUnwindSafe, Location},
    sync::{Arc, Mutex, Weak},
    task::{self, Waker},
};

use crate::{Hook, TryRecvError, lock, queue::Wake};

/// Runs callbacks for the events of any number of hooks, one at a time, in the order in which the
/// events were sent.
///
/// Create a dispatcher with [`new`](Self::new), subscribe callbacks with [`on`](Self::on), and call
/// [`dispatch`](Self::dispatch) from your event loop. The callbacks run inside that call, and each
/// receives the context `C` that you pass. An `apphooks` app has a dispatcher already, which
/// `App::on` subscribes to.
///
/// ```
/// use std::task::Waker;
/// use apphooks_hook::{Dispatcher, Emitter};
///
/// let clicks = Emitter::new();
/// let dispatcher = Dispatcher::new(Waker::noop().clone());
/// let _listener = dispatcher.on(clicks.hook(), |total: &mut u32, count| *total += count);
///
/// clicks.send(2)?;
/// let mut total = 0;
/// dispatcher.dispatch(&mut total);
/// assert_eq!(total, 2);
/// # Ok::<(), apphooks_hook::SendError<u32>>(())
/// ```
///
/// A callback is never re-entered, and never runs under a lock. If a callback sends an event, the
/// event is delivered after the callback has returned. If a callback panics, the panic is logged
/// and the other callbacks still run.
pub struct Dispatcher<C> {
    shared: Arc<Shared<C>>,
}

/// Delivers one event. Returns `Break` when the hook is closed and has no more events.
type Callback<C> = Box<dyn FnMut(&mut C) -> ControlFlow<()> + Send>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ListenerId(u64);

struct Shared<C> {
    waker: Waker,
    state: Mutex<State<C>>,
}

struct State<C> {
    /// One entry for each event to deliver.
    due: VecDeque<ListenerId>,
    /// `None` while the callback runs.
    callbacks: HashMap<ListenerId, Option<Callback<C>>>,
    next_id: u64,
    dispatching: bool,
    closed: bool,
}

impl<C: 'static> Dispatcher<C> {
    /// Creates a dispatcher that wakes `waker` whenever there are events to
    /// [`dispatch`](Self::dispatch).
    pub fn new(waker: Waker) -> Self {
        let state = State {
            due: VecDeque::new(),
            callbacks: HashMap::new(),
            next_id: 0,
            dispatching: false,
            closed: false,
        };
        Self { shared: Arc::new(Shared { waker, state: Mutex::new(state) }) }
    }

    /// Subscribes `callback` to `hook`, until the [`Listener`] is dropped or the hook is closed and
    /// has no more events.
    ///
    /// The callback runs only inside [`dispatch`](Self::dispatch), also for events that are waiting
    /// already.
    #[track_caller]
    pub fn on<T: Clone + Send + 'static>(
        &self,
        hook: &Hook<T>,
        mut callback: impl FnMut(&mut C, T) + Send + 'static,
    ) -> Listener {
        let subscribed_at = Location::caller();
        let id = {
            let mut state = lock(&self.shared.state);
            state.next_id += 1;
            ListenerId(state.next_id)
        };
        let ticket = Arc::new(Ticket {
            shared: Arc::downgrade(&self.shared),
            id,
            early: Mutex::new(Some(0)),
        });
        let mut subscription = hook.subscribe_with(Wake::PerEvent(Arc::clone(&ticket).into()));

        let deliver: Callback<C> = Box::new(move |context| {
            let mut flow = ControlFlow::Continue(());
            let delivery = AssertUnwindSafe(|| match subscription.try_recv_envelope() {
                Ok(envelope) => envelope.pass_to(|event| callback(context, event)),
                Err(TryRecvError::Empty) => {}
                Err(TryRecvError::Closed) => flow = ControlFlow::Break(()),
            });
            if panic::catch_unwind(delivery).is_err() {
                tracing::error!(%subscribed_at, "a callback panicked; it stays subscribed");
            }
            flow
        });
        self.shared.register(id, deliver);
        ticket.open();

        let shared: Arc<dyn Unsubscribe> = self.shared.clone();
        Listener { dispatcher: Some(Arc::downgrade(&shared)), id }
    }

    /// Runs the callbacks for the events that are waiting now. Returns whether there were any.
    ///
    /// An event that is sent during this call wakes the waker, and waits for the next call. So
    /// callbacks that keep sending events to each other cannot block the thread.
    ///
    /// If a dispatch is running already, as it is inside a callback, this method does nothing and
    /// returns `false`.
    pub fn dispatch(&self, context: &mut C) -> bool {
        let batch = {
            let mut state = lock(&self.shared.state);
            if state.due.is_empty() || mem::replace(&mut state.dispatching, true) {
                return false;
            }
            mem::take(&mut state.due)
        };
        for id in batch {
            self.shared.deliver(id, context);
        }
        lock(&self.shared.state).dispatching = false;
        true
    }

    /// Drops all callbacks and the values that they captured. A callback that is subscribed later
    /// is dropped at once.
    pub fn close(&self) {
        let _callbacks = {
            let mut state = lock(&self.shared.state);
            state.closed = true;
            mem::take(&mut state.callbacks)
        };
    }
}

// No callback is dropped under the lock, because that drops a subscription and runs the destructors
// of the values that the callback captured.
impl<C> Shared<C> {
    fn register(&self, id: ListenerId, callback: Callback<C>) {
        let mut state = lock(&self.state);
        if !state.closed {
            state.callbacks.insert(id, Some(callback));
        }
    }

    fn schedule(&self, id: ListenerId) {
        lock(&self.state).due.push_back(id);
        self.waker.wake_by_ref();
    }

    fn deliver(&self, id: ListenerId, context: &mut C) {
        let taken = lock(&self.state).callbacks.get_mut(&id).and_then(Option::take);
        let Some(mut callback) = taken else { return };
        if callback(context).is_break() {
            self.unsubscribe(id);
        } else if let Some(slot) = lock(&self.state).callbacks.get_mut(&id) {
            *slot = Some(callback);
        }
    }
}

trait Unsubscribe: Send + Sync {
    fn unsubscribe(&self, id: ListenerId);
}

impl<C> Unsubscribe for Shared<C> {
    fn unsubscribe(&self, id: ListenerId) {
        let _callback = lock(&self.state).callbacks.remove(&id);
    }
}

/// The waker of one callback. Each wake schedules one call of the callback.
struct Ticket<C> {
    shared: Weak<Shared<C>>,
    id: ListenerId,
    /// Counts the wakes that come before the callback is registered. If they were scheduled at
    /// once, another thread could dispatch them and find no callback.
    early: Mutex<Option<usize>>,
}

impl<C> Ticket<C> {
    fn open(&self) {
        let early = lock(&self.early).take();
        (0..early.unwrap_or(0)).for_each(|_| self.schedule());
    }

    fn schedule(&self) {
        if let Some(shared) = self.shared.upgrade() {
            shared.schedule(self.id);
        }
    }
}

impl<C> task::Wake for Ticket<C> {
    fn wake(self: Arc<Self>) {
        if let Some(early) = &mut *lock(&self.early) {
            *early += 1;
            return;
        }
        self.schedule();
    }
}

impl<C> Clone for Dispatcher<C> {
    fn clone(&self) -> Self {
        Self { shared: Arc::clone(&self.shared) }
    }
}

impl<C> fmt::Debug for Dispatcher<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dispatcher").finish_non_exhaustive()
    }
}

/// Keeps a callback subscribed. Drop the listener to unsubscribe the callback.
///
/// A listener comes from [`Dispatcher::on`], or in an app from `App::on`. Store it beside the state
/// that the callback works on, or call [`detach`](Self::detach) if the callback should stay
/// subscribed.
///
/// ```
/// use std::task::Waker;
/// use apphooks_hook::{Dispatcher, Emitter};
///
/// let keys = Emitter::new();
/// let dispatcher = Dispatcher::new(Waker::noop().clone());
/// let listener = dispatcher.on(keys.hook(), |text: &mut String, key| text.push(key));
/// let mut text = String::new();
///
/// keys.send('a')?;
/// dispatcher.dispatch(&mut text);
/// drop(listener);
/// keys.send('b')?;
/// dispatcher.dispatch(&mut text);
/// assert_eq!(text, "a");
/// # Ok::<(), apphooks_hook::SendError<char>>(())
/// ```
#[doc(alias = "AnyCancellable")]
#[derive(Debug)]
#[must_use = "the callback is unsubscribed when this is dropped; keep it, or call `.detach()`"]
pub struct Listener {
    dispatcher: Option<Weak<dyn Unsubscribe>>,
    id: ListenerId,
}

impl Listener {
    /// Leaves the callback subscribed until its hook or its dispatcher is closed or dropped.
    pub fn detach(mut self) {
        self.dispatcher = None;
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if let Some(dispatcher) = self.dispatcher.as_ref().and_then(Weak::upgrade) {
            dispatcher.unsubscribe(self.id);
        }
    }
}
