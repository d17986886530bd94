use std::borrow::Cow;

use super::HoldId;
use crate::{Launch, MemoryPressure, Motion, Phase, QuitReason, ScreenLock, TimeChange, Uptime};

/// An input to the [`Lifecycle`](super::Lifecycle): something that happened to the app, or that the
/// app did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Input {
    /// The platform is ready, and the modules that the launch waits for have started.
    Launched,
    /// The UI is now in this phase.
    Phase(Phase),
    /// The system has reported an event.
    System(SystemEvent),
    /// A quit is requested, for this reason.
    Quit(QuitReason),
    /// The subscribers have answered the request to quit.
    QuitAnswered { is_vetoed: bool },
    /// Exit and sleep wait until `id` is released or `deadline` passes.
    BeginTask { id: HoldId, name: Cow<'static, str>, deadline: Uptime },
    /// Releases the hold of a notice or a task.
    Release(HoldId),
}

/// A change in the state of the device, such as low memory or sleep.
///
/// A native shell reports these events, and a test sends them with `Simulator::send`. The app
/// receives each event through the matching hook, such as `Hooks::memory_warning`.
///
/// # Examples
///
/// ```
/// use apphooks::{App, MemoryPressure, Simulator, SystemEvent};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Photos"));
/// let mut warnings = device.launch().hooks().memory_warning().subscribe();
///
/// device.send(SystemEvent::MemoryWarning(MemoryPressure::Critical));
/// assert_eq!(warnings.try_recv()?, MemoryPressure::Critical);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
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
    /// The user's preference for animation is now this value.
    Motion(Motion),
}

/// An event for the driver to deliver, or an action for it to perform.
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
    /// Ask the subscribers whether the app may quit, and then send [`Input::QuitAnswered`].
    QuitRequested,
    /// The app will exit. Release `notice` when all subscribers have received the event.
    WillTerminate { reason: QuitReason, notice: HoldId },
    /// The machine will sleep. Release `notice` when all subscribers have received the event.
    WillSleep { notice: HoldId },
    /// The machine woke.
    DidWake,
    /// Memory is short.
    MemoryWarning(MemoryPressure),
    /// The clock or the time zone changed.
    TimeChange(TimeChange),
    /// The screen was locked or unlocked.
    ScreenLock(ScreenLock),
    /// The user's preference for animation, which may be unchanged.
    Motion(Motion),
    /// Let the system send further activations to a new process.
    StopAccepting,
    /// Let the machine sleep, because no hold remains.
    AllowSleep,
    /// Stop the modules and end the run. The last output.
    Exit(QuitReason),
}
