//! The calls from the app to a platform. Each platform matches them without a wildcard, so that the
//! compiler points to every place that must handle a new call.

use std::{io, path::PathBuf};

use apphooks_core::Uptime;
use jiff::Timestamp;

use super::Answer;
use crate::{
    ActivationToken, Booking, Capabilities, InstallError, Manifest, Notification, NotifyError,
    OpenerError, Permission, PushError, PushOptions, SceneId, SceneRole, Target, router::Scheme,
};

/// A call never blocks for long. `Install` and the variants below it are answered before the call
/// returns.
pub(crate) enum PlatformCall {
    Service(ServiceCall),
    /// Only for a platform whose [`SceneOwner`](super::SceneOwner) is the system.
    Session(SessionCall),
    #[cfg(target_family = "wasm")]
    Page(super::PageCall),
    /// Wake the mailbox at this time. It replaces the time of the previous call.
    WakeAt(Option<Uptime>),
    /// Send [`PlatformEvent::FilesChanged`](super::PlatformEvent::FilesChanged) when somebody
    /// changes one of these files. They need not exist.
    Watch(Vec<PathBuf>),
    /// Whether tasks are running that a suspension would interrupt.
    SetBusy(bool),
    AllowSleep,
    /// No event loop will run, so the launch must not wait for one.
    ForgoEventLoop,
    /// Stop accepting deliveries, so that the system starts a new process for later ones. Before
    /// answering, forward what the system has sent already: the exit waits for the answer.
    StopAccepting(Answer<()>),
    Install(Box<Manifest>, Answer<Result<(), InstallError>>),
    /// List those of the app's schemes for which the system uses the registration from `Install`.
    ListInstalledSchemes(Answer<Result<Vec<Scheme>, InstallError>>),
    /// The app is about to open its first window.
    UseDisplay(Answer<Display>),
    Uninstall(Answer<Result<(), InstallError>>),
    /// Release all resources. This fails only if the app is to restart and cannot.
    Finish(Ending, Answer<io::Result<()>>),
}

/// A call to a service of the system, which may be slow. The exit waits a moment for its answer.
pub(crate) enum ServiceCall {
    Notifications(NotificationCall),
    /// Schedule these notifications, which are the soonest, in place of the previous list. See
    /// [`Scheduler`](super::Scheduler).
    Book(Vec<Booking>, Answer<()>),
    /// Set when each refresh is due next, in place of the previous times.
    BookRefreshes(Vec<RefreshBooking>, Answer<()>),
    Push(PushCall),
    Opener(OpenerCall),
    /// Send [`SystemEvent::Motion`](crate::SystemEvent::Motion), if the system has that setting.
    ReadMotion,
    #[cfg(feature = "login")]
    Login(super::LoginCall),
    /// Show this icon in the tray in place of the previous one. `None` removes the icon.
    #[cfg(feature = "tray")]
    Tray(Option<super::TrayView>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RefreshBooking {
    pub(crate) name: &'static str,
    pub(crate) at: Timestamp,
}

/// A call to open something in another app. A link here begins with its scheme, and has no space or
/// control character. A path is absolute.
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has tokens"))]
pub(crate) enum OpenerCall {
    Open(Target, Option<ActivationToken>, Answer<Result<(), OpenerError>>),
    Reveal(PathBuf, Option<ActivationToken>, Answer<Result<(), OpenerError>>),
    CanOpen(String, Answer<Result<bool, OpenerError>>),
}

/// The scheme of a link in an [`OpenerCall`].
pub(crate) fn scheme_of(link: &str) -> &str {
    link.split(':').next().unwrap_or(link)
}

pub(crate) enum NotificationCall {
    Show(Box<Notification>, Answer<Result<Lifetime, NotifyError>>),
    Withdraw(String, Answer<Result<(), NotifyError>>),
    SetBadge(u32, Answer<Result<(), NotifyError>>),
    /// Send [`PlatformEvent::Permission`](super::PlatformEvent::Permission).
    ReadPermission,
    RequestPermission(Answer<Result<Permission, NotifyError>>),
    OpenSettings(Answer<Result<(), NotifyError>>),
    Capabilities(Answer<Capabilities>),
}

pub(crate) enum PushCall {
    /// The token follows as [`PlatformEvent::PushState`](super::PlatformEvent::PushState).
    Register(PushOptions, Answer<Result<(), PushError>>),
    Unregister(Answer<Result<(), PushError>>),
    ListDistributors(Answer<Result<Vec<String>, PushError>>),
}

pub(crate) enum SessionCall {
    /// Bring `session` to the front, or with `None` create a session for the scene.
    Open {
        scene: SceneId,
        role: SceneRole,
        session: Option<String>,
        /// The location that a link has just opened in the scene. It is needed if the session is in
        /// another copy of the app.
        #[cfg_attr(
            not(target_family = "wasm"),
            expect(dead_code, reason = "only a browser has that")
        )]
        link: Option<String>,
    },
    Destroy(String),
}

/// For how long a response to a notification can reach the app.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    WhileRunning,
    Lasting,
}

/// Whether this process can open a window. No answer counts as `Ready`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Display {
    Ready,
    /// This process has no display. After a restart, the platform gives the new process one.
    AfterRestart,
}

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Clean,
    Restart,
    Unclean,
}

impl From<ServiceCall> for PlatformCall {
    fn from(call: ServiceCall) -> Self {
        Self::Service(call)
    }
}

impl From<NotificationCall> for PlatformCall {
    fn from(call: NotificationCall) -> Self {
        ServiceCall::Notifications(call).into()
    }
}

impl From<OpenerCall> for PlatformCall {
    fn from(call: OpenerCall) -> Self {
        ServiceCall::Opener(call).into()
    }
}

impl From<PushCall> for PlatformCall {
    fn from(call: PushCall) -> Self {
        ServiceCall::Push(call).into()
    }
}

impl From<SessionCall> for PlatformCall {
    fn from(call: SessionCall) -> Self {
        Self::Session(call)
    }
}
