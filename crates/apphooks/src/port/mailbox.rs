//! Everything that is on its way to the main thread.

use std::{
    collections::VecDeque,
    mem,
    pin::Pin,
    sync::{Arc, Mutex},
    task::{Wake, Waker},
    time::Duration,
};

use apphooks_core::lifecycle::{Input, Refusal};

use crate::{
    Activation, PresentationRequest,
    host::Answer,
    lock,
    platform::{Cause, News},
    scene::{Cue, SessionNews},
};

/// From the app's own code. These go before arrivals, so that an app that has asked to quit does
/// not take one more link.
pub(super) enum Command {
    Input(Input),
    Cue(Cue),
    Ask(PresentationRequest),
    Spawn(Pin<Box<dyn Future<Output = ()> + Send>>),
}

/// From the platform.
pub(crate) enum Arrival {
    /// The platform has connected to the services that exist here.
    Ready,
    Input(Input),
    News(News),
    /// The system wants the app, and waits for no answer.
    Cause(Cause),
    /// What started the process, if nothing else has said so by the end of this wait.
    DefaultCause(Option<Activation>, Duration),
    Session(String, SessionNews),
    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    Errand(super::control::Errand),
    /// Answer once the app has heard all that came before.
    Flush(Answer<()>),
    /// A sender waits to hear whether the app takes this. With no activation, it only asks whether
    /// the app is there to stay.
    Offer(Option<Cause>, Box<dyn Receipt>),
}

/// The way back to the sender of an offer.
pub(crate) trait Receipt: Send {
    /// Returns false if the sender has given up. It has then reported a failure, and a delivery
    /// would double the user's next try.
    fn accept(self: Box<Self>) -> bool;
    fn refuse(self: Box<Self>, refusal: Refusal);

    /// Asks the sender to wait for its answer while the app starts. Returns whether it will.
    fn postpone(&mut self) -> bool {
        false
    }
}

#[derive(Default)]
pub(crate) struct Mailbox {
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    commands: VecDeque<Command>,
    arrivals: VecDeque<Arrival>,
    stage: Stage,
    /// There is work that no turn has looked at yet.
    rung: bool,
    waker: Option<Waker>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Starting,
    Running,
    Closed,
}

impl Mailbox {
    pub(crate) fn command(&self, input: Input) {
        self.post(Command::Input(input), |state| &mut state.commands);
    }

    pub(crate) fn cue(&self, cue: Cue) {
        self.post(Command::Cue(cue), |state| &mut state.commands);
    }

    pub(crate) fn ask(&self, request: PresentationRequest) {
        self.post(Command::Ask(request), |state| &mut state.commands);
    }

    pub(crate) fn spawn(&self, task: Pin<Box<dyn Future<Output = ()> + Send>>) {
        self.post(Command::Spawn(task), |state| &mut state.commands);
    }

    pub(crate) fn arrive(&self, arrival: Arrival) {
        self.post(arrival, |state| &mut state.arrivals);
    }

    /// Makes the runner take a turn.
    pub(crate) fn waker(self: &Arc<Self>) -> Waker {
        Arc::clone(self).into()
    }

    pub(crate) fn ring(&self) {
        let waker = {
            let mut state = lock(&self.state);
            state.rung = true;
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

    pub(super) fn mark_running(&self) {
        let mut state = lock(&self.state);
        if state.stage == Stage::Starting {
            state.stage = Stage::Running;
        }
    }

    /// Whether there is work. If there is none, `waker` is woken when there is.
    pub(super) fn has_work(&self, waker: &Waker) -> bool {
        let mut state = lock(&self.state);
        let has_work = mem::take(&mut state.rung) || !state.arrivals.is_empty();
        state.waker = (!has_work).then(|| waker.clone());
        has_work
    }

    pub(super) fn has_arrivals(&self) -> bool {
        !lock(&self.state).arrivals.is_empty()
    }

    pub(super) fn has_commands(&self) -> bool {
        !lock(&self.state).commands.is_empty()
    }

    pub(super) fn has_quit_command(&self) -> bool {
        let is_quit = |command: &Command| matches!(command, Command::Input(Input::Quit(_)));
        lock(&self.state).commands.iter().any(is_quit)
    }

    pub(super) fn take_commands(&self) -> VecDeque<Command> {
        mem::take(&mut lock(&self.state).commands)
    }

    pub(super) fn next_arrival(&self) -> Option<Arrival> {
        lock(&self.state).arrivals.pop_front()
    }

    /// Drops what is here and what comes later. A sender whose offer is dropped tries again.
    pub(super) fn close(&self) {
        let closed = State { stage: Stage::Closed, ..State::default() };
        let _dropped_unlocked = mem::replace(&mut *lock(&self.state), closed);
    }

    fn post<T>(&self, item: T, queue: impl FnOnce(&mut State) -> &mut VecDeque<T>) {
        let mut state = lock(&self.state);
        if state.stage != Stage::Closed {
            queue(&mut state).push_back(item);
            drop(state);
            self.ring();
        }
    }
}

impl Wake for Mailbox {
    fn wake(self: Arc<Self>) {
        self.ring();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.ring();
    }
}
