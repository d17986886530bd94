//! The life of a process, from launch to exit.

mod holds;
mod messages;

use std::{collections::VecDeque, mem, time::Duration};

pub use holds::HoldId;
use holds::Holds;
pub use messages::{Input, Output, SystemEvent};

use crate::{
    Launch, LaunchReason, Phase, PreviousRun, QuitReason, ScreenLock, Uptime, questions::Vote,
};

/// How long subscribers have to read that the app terminates or that the machine sleeps.
pub const NOTICE_LIMIT: Duration = Duration::from_secs(2);

/// The state machine that turns an app's inputs into life-cycle events in a valid order.
#[derive(Debug)]
pub struct Lifecycle {
    launch: Launch,
    has_launched: bool,
    phase: Phase,
    ui_phase: Phase,
    screen: ScreenLock,
    power: Power,
    quit: Quit,
    /// The holds that delay exit and sleep.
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
    Asking { since: Uptime },
    Terminating(QuitReason),
    Exited,
}

impl Lifecycle {
    /// Begins a run. There is no output until [`determine`](Self::determine) sets the launch
    /// reason.
    pub fn new(previous_run: PreviousRun) -> Self {
        Self {
            launch: Launch::new(LaunchReason::Undetermined, previous_run),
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

    /// Sets the launch reason, unless it is known already.
    pub fn determine(&mut self, reason: LaunchReason) {
        if self.is_determined() {
            return;
        }
        self.launch = Launch::new(reason, self.launch.previous_run());
        self.outputs.push_front(Output::WillFinishLaunching(self.launch));
    }

    /// Whether the launch reason is known.
    pub fn is_determined(&self) -> bool {
        self.launch.reason() != LaunchReason::Undetermined
    }

    /// Whether the launch has finished.
    pub fn has_launched(&self) -> bool {
        self.has_launched
    }

    /// How this run began.
    pub fn launch(&self) -> Launch {
        self.launch
    }

    /// Returns the time until which activations wait for the answer to a quit request, if a request
    /// is open. A later answer depends on the user, who can use the app meanwhile.
    pub fn undecided_until(&self) -> Option<Uptime> {
        let Quit::Asking { since } = self.quit else { return None };
        Some(since + Vote::QUIT.limit())
    }

    /// Handles one input.
    pub fn handle_input(&mut self, input: Input, now: Uptime) {
        match input {
            Input::Launched => self.finish_launching(),
            Input::Phase(phase) => {
                self.ui_phase = phase;
                self.follow_ui();
            }
            Input::System(event) => self.handle_system_event(event, now),
            Input::Quit(reason) => self.handle_quit(reason, now),
            Input::QuitAnswered { is_vetoed } => match self.quit {
                Quit::Asking { .. } if is_vetoed => self.quit = Quit::No,
                Quit::Asking { .. } => self.terminate(QuitReason::User, now),
                _ => {}
            },
            Input::BeginTask { id, name, deadline } => self.tasks.insert(id, name, deadline),
            Input::Release(id) => self.tasks.remove(id),
        }
        self.proceed();
    }

    /// Stops waiting for holds that are past their deadline. Handle pending inputs first.
    pub fn handle_timeout(&mut self, now: Uptime) {
        if self.is_waiting_for_tasks() {
            self.tasks.expire(now);
        }
        self.proceed();
    }

    /// Takes the next output, if there is one.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.is_determined().then(|| self.outputs.pop_front())?
    }

    /// When to call [`handle_timeout`](Self::handle_timeout). An app that waits for nothing has no
    /// deadline.
    pub fn poll_deadline(&self) -> Option<Uptime> {
        self.tasks.next_deadline().filter(|_| self.is_waiting_for_tasks())
    }

    /// Whether the app will exit.
    pub fn is_terminating(&self) -> bool {
        matches!(self.quit, Quit::Terminating(_) | Quit::Exited)
    }

    /// Returns the latest deadline of the holds that would delay an exit, if there are any.
    pub fn busy_until(&self) -> Option<Uptime> {
        self.tasks.last_deadline()
    }

    fn is_waiting_for_tasks(&self) -> bool {
        self.power == Power::Preparing || matches!(self.quit, Quit::Terminating(_))
    }

    fn finish_launching(&mut self) {
        if !self.is_terminating() && !mem::replace(&mut self.has_launched, true) {
            self.outputs.push_back(Output::DidFinishLaunching(self.launch));
            self.follow_ui();
        }
    }

    fn follow_ui(&mut self) {
        if self.has_launched && !self.is_terminating() {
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
            SystemEvent::Motion(motion) => Output::Motion(motion),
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
        self.determine(LaunchReason::Background);
        match (&self.quit, reason) {
            (Quit::No, QuitReason::User) => {
                self.quit = Quit::Asking { since: now };
                self.outputs.push_back(Output::QuitRequested);
            }
            (Quit::Asking { .. }, QuitReason::User) | (Quit::Terminating(_) | Quit::Exited, _) => {}
            (Quit::No | Quit::Asking { .. }, _) => self.terminate(reason, now),
        }
    }

    fn terminate(&mut self, reason: QuitReason, now: Uptime) {
        self.quit = Quit::Terminating(reason);
        self.outputs.push_back(Output::StopAccepting);
        self.move_to(Phase::Background);
        let notice = self.hold_for_notice("the `will_terminate` event", now);
        self.outputs.push_back(Output::WillTerminate { reason, notice });
    }

    /// Continues a pending sleep or exit once no hold remains.
    fn proceed(&mut self) {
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
        self.notices += 1;
        let notice = HoldId::Lifecycle(self.notices);
        self.tasks.insert(notice, name.into(), now + NOTICE_LIMIT);
        notice
    }
}
