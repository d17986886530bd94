//! The queue that carries the platform's events to the main thread.

use std::{
    collections::VecDeque,
    mem,
    sync::{Arc, Condvar, Mutex, PoisonError},
    task::{Wake, Waker},
    time::Duration,
};

use super::{Incoming, PlatformEvent};
use crate::lock;

/// The work that the app does on the platform's thread, because it cannot wait for the main thread.
pub(crate) trait Keeper: Send + Sync {
    /// Writes a delivery to the ledger, if the app is far enough into its launch for that.
    fn keep(&self, incoming: &mut Incoming);
    /// Saves everything, because the process is about to end.
    fn save(&self);
}

#[derive(Default)]
pub(crate) struct Mailbox {
    state: Mutex<State>,
    ended: Condvar,
}

#[derive(Default)]
struct State {
    events: VecDeque<PlatformEvent>,
    keeper: Option<Arc<dyn Keeper>>,
    stage: Stage,
    /// There is work that no turn has looked at yet.
    is_woken: bool,
    waker: Option<Waker>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Starting,
    Running,
    Closed,
    Ended,
}

impl Mailbox {
    pub(crate) fn send(&self, mut event: PlatformEvent) {
        if let Some(keeper) = self.keeper() {
            event.incoming().iter_mut().for_each(|incoming| keeper.keep(incoming));
        }
        let mut state = lock(&self.state);
        if state.stage < Stage::Closed {
            state.events.push_back(event);
            drop(state);
            self.wake_runner();
        } else if !event.incoming().is_empty() {
            tracing::warn!("the system has sent a delivery after the app's exit");
        }
    }

    /// Returns a waker that makes the runner take a turn.
    pub(crate) fn waker(self: &Arc<Self>) -> Waker {
        Arc::clone(self).into()
    }

    pub(crate) fn wake_runner(&self) {
        let waker = {
            let mut state = lock(&self.state);
            state.is_woken = true;
            state.waker.take()
        };
        if let Some(waker) = waker {
            waker.wake();
        }
    }

    /// Whether the main thread may still be busy with its first frame.
    pub(crate) fn is_starting(&self) -> bool {
        lock(&self.state).stage == Stage::Starting
    }

    /// Saves everything on this thread, unless the app has exited.
    pub(crate) fn save_now(&self) {
        if let Some(keeper) = self.keeper() {
            keeper.save();
        }
    }

    pub(crate) fn wait_for_end(&self, limit: Duration) {
        let is_running = |state: &mut State| state.stage != Stage::Ended;
        let waited = self.ended.wait_timeout_while(lock(&self.state), limit, is_running);
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }

    fn keeper(&self) -> Option<Arc<dyn Keeper>> {
        lock(&self.state).keeper.clone()
    }
}

/// The methods that the runner uses.
impl Mailbox {
    /// Sets the keeper, and passes it the deliveries that are queued already.
    pub(crate) fn set_keeper(&self, keeper: &Arc<dyn Keeper>) {
        let mut earlier = {
            let mut state = lock(&self.state);
            state.keeper = Some(Arc::clone(keeper));
            mem::take(&mut state.events)
        };
        earlier.iter_mut().flat_map(PlatformEvent::incoming).for_each(|it| keeper.keep(it));
        let events = &mut lock(&self.state).events;
        earlier.append(events);
        *events = earlier;
    }

    /// Returns whether there is work. If not, `waker` is woken when work arrives.
    pub(crate) fn has_work(&self, waker: &Waker) -> bool {
        let mut state = lock(&self.state);
        let has_work = mem::take(&mut state.is_woken) || !state.events.is_empty();
        state.waker = (!has_work).then(|| waker.clone());
        has_work
    }

    pub(crate) fn has_events(&self) -> bool {
        !lock(&self.state).events.is_empty()
    }

    pub(crate) fn next_event(&self) -> Option<PlatformEvent> {
        lock(&self.state).events.pop_front()
    }

    pub(crate) fn mark_running(&self) {
        self.move_to(Stage::Running);
    }

    /// Drops all queued and future events. A sender whose offer is dropped tries again.
    pub(crate) fn close(&self) {
        let closed = State { stage: Stage::Closed, ..State::default() };
        let _dropped_unlocked = mem::replace(&mut *lock(&self.state), closed);
    }

    /// Records that the app has released the platform too, which ends `wait_for_end`.
    pub(crate) fn mark_ended(&self) {
        self.move_to(Stage::Ended);
        self.ended.notify_all();
    }

    fn move_to(&self, stage: Stage) {
        let mut state = lock(&self.state);
        state.stage = state.stage.max(stage);
    }
}

impl Wake for Mailbox {
    fn wake(self: Arc<Self>) {
        self.wake_runner();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.wake_runner();
    }
}
