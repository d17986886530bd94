//! The life of a process, from launch to exit.

mod holds;
mod messages;

use std::{collections::VecDeque, mem, time::Duration};

pub use holds::HoldId;
use holds::Holds;
pub use messages::{Input, Output, Refusal, SystemEvent};

use crate::{Activation, Launch, LaunchReason, Phase, PreviousRun, QuitReason, ScreenLock, Uptime};

/// How long subscribers have to answer or defer a quit request.
pub const ANSWER_LIMIT: Duration = Duration::from_secs(5);
/// How long subscribers have to read that the app terminates or that the machine sleeps.
pub const NOTICE_LIMIT: Duration = Duration::from_secs(2);
/// How many activations wait for the launch to finish.
const EARLY_LIMIT: usize = 4096;

/// Puts what happens to an app into a legal order.
#[derive(Debug)]
pub struct Lifecycle {
    launch: Launch,
    /// Activations that wait for the launch to finish. `None` once it has, or never will.
    early: Option<Vec<Activation>>,
    has_launched: bool,
    phase: Phase,
    ui_phase: Phase,
    screen: ScreenLock,
    power: Power,
    quit: Quit,
    /// What delays exit and sleep.
    tasks: Holds,
    notices: u64,
    outputs: VecDeque<Output>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Power {
    Awake,
    Preparing,
    Asleep,
}

#[derive(Debug)]
enum Quit {
    No,
    Asking { question: HoldId, unanswered: Holds, since: Uptime },
    Terminating(QuitReason),
    Exited,
}

impl Lifecycle {
    /// Begins a run. `cause` is the activation that started the process, if one did.
    pub fn new(cause: Option<Activation>, previous_run: PreviousRun) -> Self {
        let mut lifecycle = Self::undetermined(previous_run);
        lifecycle.determine(cause);
        lifecycle
    }

    /// Begins a run whose cause is the first activation, unless it is [determined](Self::determine)
    /// before that. Until then there is no output.
    pub fn undetermined(previous_run: PreviousRun) -> Self {
        Self {
            launch: Launch::new(LaunchReason::Undetermined, previous_run),
            early: Some(Vec::new()),
            has_launched: false,
            phase: Phase::Background,
            ui_phase: Phase::Background,
            screen: ScreenLock::Unlocked,
            power: Power::Awake,
            quit: Quit::No,
            tasks: Holds::default(),
            notices: 0,
            outputs: VecDeque::new(),
        }
    }

    /// Says what started the process, unless that is known.
    pub fn determine(&mut self, cause: Option<Activation>) {
        if self.is_determined() {
            return;
        }
        let reason = cause.as_ref().map_or(LaunchReason::Background, Activation::launch_reason);
        self.launch = Launch::new(reason, self.launch.previous_run());
        self.outputs.push_front(Output::WillFinishLaunching(self.launch));
        if let Some(activation) = cause {
            self.activate(activation.into_cold());
        }
    }

    /// Whether it is known what started the process.
    pub fn is_determined(&self) -> bool {
        self.launch.reason() != LaunchReason::Undetermined
    }

    /// Whether the launch has finished, and the activations from before have gone out.
    pub fn has_launched(&self) -> bool {
        self.has_launched
    }

    /// How this run began.
    pub fn launch(&self) -> Launch {
        self.launch
    }

    /// Why an activation would not be taken now. Ask before acknowledging one.
    pub fn refusal(&self) -> Option<Refusal> {
        if self.is_terminating() {
            Some(Refusal::Exiting)
        } else {
            self.early.as_ref().filter(|early| early.len() >= EARLY_LIMIT).map(|_| Refusal::Full)
        }
    }

    /// Until when an activation should wait to see whether the app quits. An answer that takes
    /// longer is the user's, and the app can be used meanwhile.
    pub fn undecided_until(&self) -> Option<Uptime> {
        let Quit::Asking { since, .. } = self.quit else { return None };
        Some(since + ANSWER_LIMIT)
    }

    /// Takes in one thing that happened.
    pub fn handle_input(&mut self, input: Input, now: Uptime) {
        match input {
            Input::Launched => self.finish_launching(),
            Input::Activation(cause) if !self.is_determined() => self.determine(Some(cause)),
            Input::Activation(activation) => self.activate(activation),
            Input::Phase(phase) => {
                self.ui_phase = phase;
                self.follow_ui();
            }
            Input::System(event) => self.handle_system_event(event, now),
            Input::Quit(reason) => self.handle_quit(reason, now),
            Input::VetoQuit { question } => {
                if self.unanswered(question).is_some() {
                    self.quit = Quit::No;
                }
            }
            Input::DeferQuit { question, id, deadline } => {
                if let Some(unanswered) = self.unanswered(question) {
                    unanswered.insert(id, "a deferred quit request".into(), deadline);
                }
            }
            Input::BeginTask { id, name, deadline } => self.tasks.insert(id, name, deadline),
            Input::Release(id) => {
                self.tasks.remove(id);
                if let Quit::Asking { unanswered, .. } = &mut self.quit {
                    unanswered.remove(id);
                }
            }
        }
        self.proceed(now);
    }

    /// Gives up on whatever has passed its deadline. Handle pending inputs first.
    pub fn handle_timeout(&mut self, now: Uptime) {
        if self.is_waiting_for_tasks() {
            self.tasks.expire(now);
        }
        if let Quit::Asking { unanswered, .. } = &mut self.quit {
            unanswered.expire(now);
        }
        self.proceed(now);
    }

    /// The next event to deliver or thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.is_determined().then(|| self.outputs.pop_front())?
    }

    /// When to call [`handle_timeout`](Self::handle_timeout). An app that waits for nothing has no
    /// deadline.
    pub fn poll_deadline(&self) -> Option<Uptime> {
        let tasks = self.tasks.next_deadline().filter(|_| self.is_waiting_for_tasks());
        let answers = match &self.quit {
            Quit::Asking { unanswered, .. } => unanswered.next_deadline(),
            _ => None,
        };
        tasks.into_iter().chain(answers).min()
    }

    /// Whether the app will exit.
    pub fn is_terminating(&self) -> bool {
        matches!(self.quit, Quit::Terminating(_) | Quit::Exited)
    }

    /// Until when tasks may hold off an exit, if any does.
    pub fn busy_until(&self) -> Option<Uptime> {
        self.tasks.last_deadline()
    }

    fn is_waiting_for_tasks(&self) -> bool {
        self.power == Power::Preparing || matches!(self.quit, Quit::Terminating(_))
    }

    fn finish_launching(&mut self) {
        let Some(early) = self.early.take() else { return };
        self.has_launched = true;
        self.outputs.push_back(Output::DidFinishLaunching(self.launch));
        self.outputs.extend(early.into_iter().map(Output::Activation));
        self.follow_ui();
    }

    fn activate(&mut self, activation: Activation) {
        if let Some(refusal) = self.refusal() {
            tracing::warn!(kind = ?activation.kind(), "an activation was dropped: {refusal}");
            return;
        }
        self.outputs.push_back(Output::Show(activation.clone()));
        match &mut self.early {
            Some(early) => early.push(activation),
            None => self.outputs.push_back(Output::Activation(activation)),
        }
    }

    fn follow_ui(&mut self) {
        if self.early.is_none() && !self.is_terminating() {
            self.move_to(self.ui_phase);
        }
    }

    fn move_to(&mut self, goal: Phase) {
        while let Some(to) = self.phase.step_toward(goal) {
            let from = mem::replace(&mut self.phase, to);
            self.outputs.push_back(Output::Phase { from, to });
        }
    }

    fn handle_system_event(&mut self, event: SystemEvent, now: Uptime) {
        let output = match event {
            _ if matches!(self.quit, Quit::Exited) => return,
            SystemEvent::MemoryWarning(pressure) => Output::MemoryWarning(pressure),
            SystemEvent::TimeChange(change) => Output::TimeChange(change),
            SystemEvent::ScreenLock(lock) if lock != self.screen => {
                self.screen = lock;
                Output::ScreenLock(lock)
            }
            SystemEvent::WillSleep if self.power == Power::Awake => {
                self.power = Power::Preparing;
                Output::WillSleep { notice: self.hold_for_notice("the `will_sleep` event", now) }
            }
            SystemEvent::DidWake => {
                self.power = Power::Awake;
                Output::DidWake
            }
            SystemEvent::ScreenLock(_) | SystemEvent::WillSleep => return,
        };
        self.outputs.push_back(output);
    }

    fn handle_quit(&mut self, reason: QuitReason, now: Uptime) {
        self.determine(None);
        match (&self.quit, reason) {
            (Quit::No, QuitReason::User) => {
                let question = self.next_notice();
                let mut unanswered = Holds::default();
                unanswered.insert(question, "a quit request".into(), now + ANSWER_LIMIT);
                self.quit = Quit::Asking { question, unanswered, since: now };
                self.outputs.push_back(Output::QuitRequested { question });
            }
            (Quit::Asking { .. }, QuitReason::User) | (Quit::Terminating(_) | Quit::Exited, _) => {}
            (Quit::No | Quit::Asking { .. }, _) => self.terminate(reason, now),
        }
    }

    fn unanswered(&mut self, asked: HoldId) -> Option<&mut Holds> {
        match &mut self.quit {
            Quit::Asking { question, unanswered, .. } if *question == asked => Some(unanswered),
            _ => None,
        }
    }

    fn terminate(&mut self, reason: QuitReason, now: Uptime) {
        self.quit = Quit::Terminating(reason);
        self.outputs.extend(self.early.take().into_iter().flatten().map(Output::Undelivered));
        self.outputs.push_back(Output::StopAccepting);
        self.move_to(Phase::Background);
        let notice = self.hold_for_notice("the `will_terminate` event", now);
        self.outputs.push_back(Output::WillTerminate { reason, notice });
    }

    /// Goes on with whatever is no longer held up.
    fn proceed(&mut self, now: Uptime) {
        if matches!(&self.quit, Quit::Asking { unanswered, .. } if unanswered.is_empty()) {
            self.terminate(QuitReason::User, now);
        }
        if !self.tasks.is_empty() {
            return;
        }
        if self.power == Power::Preparing {
            self.power = Power::Asleep;
            self.outputs.push_back(Output::AllowSleep);
        }
        if let Quit::Terminating(reason) = self.quit {
            self.quit = Quit::Exited;
            self.outputs.push_back(Output::Exit(reason));
        }
    }

    fn hold_for_notice(&mut self, name: &'static str, now: Uptime) -> HoldId {
        let notice = self.next_notice();
        self.tasks.insert(notice, name.into(), now + NOTICE_LIMIT);
        notice
    }

    fn next_notice(&mut self) -> HoldId {
        self.notices += 1;
        HoldId::Lifecycle(self.notices)
    }
}
