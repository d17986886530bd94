use std::borrow::Cow;

use super::HoldId;
use crate::{Launch, MemoryPressure, Motion, Phase, QuitReason, ScreenLock, TimeChange, Uptime};

/// Something that happened to the app, or that it did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Input {
    /// The platform is ready, and the modules that the launch waits for have started.
    Launched,
    /// The UI is now this present.
    Phase(Phase),
    /// The system has news.
    System(SystemEvent),
    /// Somebody wants the app to quit.
    Quit(QuitReason),
    /// The subscribers have answered the request to quit.
    QuitAnswered { is_vetoed: bool },
    /// Exit and sleep wait until `id` is released or `deadline` passes.
    BeginTask { id: HoldId, name: Cow<'static, str>, deadline: Uptime },
    /// A notice or a task is done with.
    Release(HoldId),
}

/// News from the system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SystemEvent {
    /// Memory is short.
    MemoryWarning(MemoryPressure),
    /// The clock or the time zone changed.
    TimeChange(TimeChange),
    /// The screen was locked or unlocked.
    ScreenLock(ScreenLock),
    /// The machine is about to sleep.
    WillSleep,
    /// The machine woke, or did not sleep after all.
    DidWake,
    /// The user wants this much animation.
    Motion(Motion),
}

/// An event to deliver, or a thing to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Output {
    /// The first output of every run.
    WillFinishLaunching(Launch),
    /// Comes before any activation or change of phase.
    DidFinishLaunching(Launch),
    /// The phase moved one step.
    Phase { from: Phase, to: Phase },
    /// Ask whether the user may quit, and send [`Input::QuitAnswered`].
    QuitRequested,
    /// The app will exit. Release `notice` when everybody has heard.
    WillTerminate { reason: QuitReason, notice: HoldId },
    /// The machine will sleep. Release `notice` when everybody has heard.
    WillSleep { notice: HoldId },
    /// The machine woke.
    DidWake,
    /// Memory is short.
    MemoryWarning(MemoryPressure),
    /// The clock or the time zone changed.
    TimeChange(TimeChange),
    /// The screen was locked or unlocked.
    ScreenLock(ScreenLock),
    /// The user wants this much animation, perhaps as before.
    Motion(Motion),
    /// Let the system send further activations to a new process.
    StopAccepting,
    /// Nothing holds off sleep any longer.
    AllowSleep,
    /// Stop the modules and end the run. The last output.
    Exit(QuitReason),
}
