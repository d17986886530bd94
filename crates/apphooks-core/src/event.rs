//! The values that the life-cycle hooks send.

/// How this run of the app began, and how the previous run ended.
///
/// `App::launch_info` returns it, and the hooks `will_finish_launching` and `did_finish_launching`
/// send it. Use it to greet a new user, or to offer help after a crash.
///
/// # Examples
///
/// ```
/// use apphooks::{App, LaunchReason, PreviousRun, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// assert!(device.launch().launch_info().is_first_run());
/// device.kill();
///
/// let launch = device.open("notes://note/7").launch_info();
/// assert_eq!(launch.reason(), LaunchReason::Open);
/// assert_eq!(launch.previous_run(), PreviousRun::Unclean);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Launch {
    reason: LaunchReason,
    previous_run: PreviousRun,
}

impl Launch {
    /// Describes a launch.
    #[doc(hidden)]
    pub fn new(reason: LaunchReason, previous_run: PreviousRun) -> Self {
        Self { reason, previous_run }
    }

    /// What started the process.
    pub fn reason(&self) -> LaunchReason {
        self.reason
    }

    /// How the run before this one ended.
    pub fn previous_run(&self) -> PreviousRun {
        self.previous_run
    }

    /// Whether this user has never run the app before.
    pub fn is_first_run(&self) -> bool {
        self.previous_run == PreviousRun::None
    }
}

/// What started the process. The details follow as the first [`Activation`](crate::Activation).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LaunchReason {
    /// The user clicked the app's icon or ran its command.
    User,
    /// A link, a file, a user activity or a widget.
    Open,
    /// A launcher shortcut.
    Shortcut,
    /// A response to a notification.
    Notification,
    /// The system started the app in the background, as for a push. No window should open before an
    /// activation arrives.
    Background,
    /// The system has not given the reason yet. A module can see this value in `configure`. The
    /// reason is always known by `will_finish_launching`.
    Undetermined,
    /// The user logged in, and the app is set to start at login.
    Login,
}

/// How the run before this one ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PreviousRun {
    /// This is the app's first run.
    None,
    /// The app quit normally.
    Clean,
    /// The app crashed, was killed, or failed to start.
    Unclean,
}

/// Whether the app or a scene is active, visible or in the background.
///
/// `Scene::phase` returns the phase of a scene. `App::phase` returns the phase of the app, which
/// follows its most active scene. Both have a `phase` hook too.
///
/// A phase changes one step at a time, so `Inactive` always comes between the other two. Phases are
/// ordered: `Background < Inactive < Active`.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Phase, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// let app = device.launch();
/// assert_eq!(app.phase(), Phase::Active);
///
/// device.lose_focus();
/// assert_eq!(app.phase(), Phase::Inactive);
///
/// device.background();
/// assert_eq!(app.phase(), Phase::Background);
/// ```
#[doc(alias("scenePhase", "applicationState", "activationState"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Phase {
    /// Not visible.
    Background,
    /// In the foreground: visible, but without the input focus.
    Inactive,
    /// In the foreground, with the input focus.
    Active,
}

impl Phase {
    /// Returns the next phase on the way to `goal`, or `None` if `self` is the goal.
    pub(crate) fn step_toward(self, goal: Self) -> Option<Self> {
        match self {
            _ if self == goal => None,
            Self::Inactive => Some(goal),
            Self::Background | Self::Active => Some(Self::Inactive),
        }
    }
}

/// Why the app quits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QuitReason {
    /// The user asked to quit, as by closing the last window. No other reason can be vetoed.
    User,
    /// The app decided to quit, as by calling `App::quit`.
    App,
    /// The app restarts itself.
    Restart,
    /// The process was told to stop, as by SIGTERM or Ctrl+C.
    Signal,
    /// The user logs out, or the machine shuts down.
    SessionEnd,
    /// The system started the app without a window, and the app has nothing more to do.
    Idle,
    /// A required module did not start.
    Failure,
}

/// How short of memory the system is. `Hooks::memory_warning` sends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum MemoryPressure {
    /// The app should free data that is cheap to rebuild.
    Low,
    /// The app should free all caches.
    Medium,
    /// The system is about to end processes.
    Critical,
}

/// Whether the clock or the time zone changed. `Hooks::significant_time_change` sends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimeChange {
    /// The clock jumped.
    Clock,
    /// The time zone changed.
    Zone,
}

/// Whether the device's screen is locked. `Hooks::screen_lock` sends it.
///
/// Apple calls this the availability of protected data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScreenLock {
    /// The device is unlocked.
    Unlocked,
    /// The device is locked.
    Locked,
}

/// How much animation the user wants. `Hooks::motion` sends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Motion {
    /// The usual amount.
    Full,
    /// As little as possible.
    Reduced,
}
