//! The errors of an app's requests to the system.

use std::path::PathBuf;

use crate::{ManifestError, ScheduleError};

/// The app exited before the system had answered.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the app exited before the system had answered")]
#[non_exhaustive]
pub struct ExitedError;

/// Why a notification was not shown, scheduled or removed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotifyError {
    /// The system cannot show notifications now, as when no notification server runs.
    #[error("notifications cannot be shown: {0}")]
    Unavailable(String),
    /// This platform does not support the request.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The user has not allowed notifications.
    #[error(
        "the user has not allowed notifications; call `request_permission`, or `open_settings`"
    )]
    Denied,
    /// The system refused the request, for this reason.
    #[error("the system refused the notification: {0}")]
    Refused(String),
    /// The notification names this category, which the app has not declared.
    #[error("the category `{0}` is not declared; add it with `.notification_category(…)`")]
    Undeclared(String),
    /// The notification's own buttons are invalid.
    #[error(transparent)]
    Buttons(ManifestError),
    /// The notification is over 32 KiB as JSON, or on Windows its id is too long for a toast.
    #[error(
        "the notification is over the limit of 32 KiB, or on Windows its id is too long for a toast; put an id in its payload instead"
    )]
    TooLarge,
    /// The notification cannot be scheduled.
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    /// The app exited before the system answered.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

/// Why a push registration failed or ended, or another request about push failed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PushError {
    /// This platform, or this build, has no push.
    #[error("{0}")]
    Unsupported(&'static str),
    /// No UnifiedPush distributor is installed. On Linux, a distributor is the program that
    /// receives pushes for all apps.
    #[error("no UnifiedPush distributor is installed; install one, or run `apphooks push serve`")]
    NoDistributor,
    /// Several distributors are installed, and the user must choose one of these names.
    #[error("there are several distributors ({}); choose one with `with_distributor`", .0.join(", "))]
    SeveralDistributors(Vec<String>),
    /// The distributor with this name is not available, or has gone away.
    #[error("the distributor `{0}` is gone; start it, or register with another")]
    DistributorGone(String),
    /// The push service has ended the registration.
    #[error("the push service has ended the registration; register again")]
    Revoked,
    /// The VAPID key is malformed.
    #[error(
        "the VAPID key is not a public P-256 key; it has 87 characters of base64, and begins with `B`"
    )]
    VapidKey,
    /// The system refused, or could not be reached.
    #[error("cannot register for push: {0}")]
    System(String),
    /// The app exited before the system answered.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

/// Why a link or a file was not opened in another app.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OpenerError {
    /// The text has no scheme, or names a file. The string holds its first 80 characters.
    #[error("`{0}` is not a link; begin it with a scheme such as `https://`, or use `open_file`")]
    NotALink(String),
    /// The link is over the limit of 64 KiB.
    #[error("the link is over the limit of 64 KiB")]
    TooLong,
    /// The file is not there, or cannot be reached.
    #[error("cannot open {}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The error from the system.
        cause: String,
    },
    /// No app opens links with this scheme.
    #[error("no app opens `{0}:` links; install one, or make one the default")]
    NoApp(String),
    /// The system asked the user, who declined.
    #[error("the user chose not to open it")]
    Cancelled,
    /// This platform does not support the request.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The system refused, or could not be reached.
    #[error("the system did not open it: {0}")]
    System(String),
    /// The app exited before the system answered.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

apphooks_hook::debug_as_display!(ExitedError, NotifyError, OpenerError, PushError);
