//! What the life-cycle hooks carry.

/// How this run of the app began.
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
    /// The app's icon or its command.
    User,
    /// A link, a file, a user activity or a widget.
    Open,
    /// A launcher shortcut.
    Shortcut,
    /// A response to a notification.
    Notification,
    /// The user has logged in, and the app was set to start then.
    Login,
    /// The system, with nothing to show. No window should open before an activation arrives.
    Background,
    /// The system has not said yet. A module can see this in `configure`. By
    /// `will_finish_launching` the reason is known.
    Undetermined,
}

/// How the run before this one ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PreviousRun {
    /// There was none.
    None,
    /// It quit.
    Clean,
    /// It crashed, was killed, or failed to start.
    Unclean,
}

/// How present the app is to its user. It moves one step at a time.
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
    /// The neighbouring phase on the way to `goal`, unless this is the goal.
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
    /// The user asked, as by closing the window. Only this can be vetoed.
    User,
    /// The app decided to.
    App,
    /// The app restarts itself.
    Restart,
    /// The process was told to stop, as by SIGTERM or Ctrl+C.
    Signal,
    /// The user logs out, or the machine shuts down.
    SessionEnd,
    /// The system had started the app without a window, and it has nothing more to do.
    Idle,
    /// A required module did not start.
    Failure,
}

/// How short of memory the system is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum MemoryPressure {
    /// Free what is cheap to make again.
    Low,
    /// Free all caches.
    Medium,
    /// The system is about to end processes.
    Critical,
}

/// What changed about the time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimeChange {
    /// The clock jumped.
    Clock,
    /// The time zone changed.
    Zone,
}

/// Whether the screen is locked. Apple calls this the availability of protected data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScreenLock {
    /// The user can see and use the session.
    Unlocked,
    /// The session is locked.
    Locked,
}

/// How much animation the user wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Motion {
    /// The usual amount.
    Full,
    /// As little as can be.
    Reduced,
}
