use std::{io, path::PathBuf, time::Duration};

use apphooks_core::{ManifestError, startup::GraphError};

use crate::{ModuleError, ServiceError, router::ConfigError};

/// A mistake in what an [`AppBuilder`](crate::AppBuilder) was given.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum DeclarationError {
    /// The id, name, a file type or a shortcut breaks a rule.
    #[error(transparent)]
    Manifest(#[from] ManifestError),
    /// A scheme, host or route breaks a rule.
    #[error(transparent)]
    Router(#[from] ConfigError),
    /// The modules cannot be ordered: a needed module is missing, a module is registered twice, or
    /// the needs form a cycle.
    #[error(transparent)]
    Modules(#[from] GraphError),
}

/// Why an app did not launch.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum LaunchError {
    /// The app's declaration has a mistake. Nothing was started.
    #[error(transparent)]
    Declaration(#[from] DeclarationError),
    /// The app is already running, and the running copy did not accept this second launch.
    #[error(transparent)]
    HandOff(#[from] HandOffError),
    /// A required module failed in `configure`. The modules before it were stopped.
    #[error(transparent)]
    Module(#[from] ModuleError),
    /// [`swap_service`](crate::AppBuilder::swap_service) names a service that no module provides.
    #[error(transparent)]
    Service(#[from] ServiceError),
    /// The system refused something that every app needs.
    #[error("cannot {action}: {cause}")]
    #[non_exhaustive]
    System {
        /// The action that failed.
        action: String,
        /// The error from the system.
        cause: io::Error,
    },
}

impl LaunchError {
    pub(crate) fn system(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::System { action: action.into(), cause }
    }
}

/// Why the running app did not accept a second launch. None of that launch's links or files was
/// delivered.
#[derive(PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HandOffError {
    /// The command-line arguments are over the limit of 1 MiB.
    #[error("the arguments are over the limit of 1 MiB; pass fewer at a time")]
    TooLarge,
    /// The running copy did not answer in this time. It is hung, or is slow to start or exit.
    #[error("the running copy did not answer in {} s; try again, or end it", .0.as_secs())]
    TimedOut(Duration),
    /// Too many links or launches wait in the running copy.
    #[error(
        "the running copy has 4096 activations, or 32 MiB of them, that wait; unlock it, or let it catch up"
    )]
    Full,
    /// The running copy could not read the message.
    #[error("the running copy did not understand this one; quit it, and try again")]
    Rejected,
    /// The running copy has its windows on another display, where the user would not see them. The
    /// string names that display.
    #[error(
        "the running copy has its windows on the display `{0}`; use it there, or quit it and try again"
    )]
    OtherDisplay(String),
}

/// Why a launched app ended with an error.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// A required module failed to start. The modules that had started were stopped.
    #[error(transparent)]
    Module(#[from] ModuleError),
    /// The app quit to restart, but its program could not be started.
    #[error("cannot restart the app: {0}")]
    Restart(io::Error),
}

/// Why the app was not installed or uninstalled.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum InstallError {
    /// The declaration has a mistake.
    #[error(transparent)]
    Declaration(#[from] DeclarationError),
    /// The app cannot register itself, because this system reads the registration from the app's
    /// bundle or package.
    #[error("an app cannot register itself here; package it with the files of `apphooks manifest`")]
    Unsupported,
    /// A file could not be read, written or removed.
    #[error("cannot update {}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The error from the system.
        cause: io::Error,
    },
    /// A step other than a file update failed, such as finding the program or writing to the
    /// Windows registry.
    #[error("cannot {action}: {cause}")]
    #[non_exhaustive]
    System {
        /// The action that failed.
        action: String,
        /// The error from the system.
        cause: io::Error,
    },
}

apphooks_hook::debug_as_display!(
    DeclarationError,
    LaunchError,
    HandOffError,
    RunError,
    InstallError
);

#[cfg(any(target_os = "linux", windows))]
impl InstallError {
    #[cfg(target_os = "linux")]
    pub(crate) fn file(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::File { path: path.into(), cause }
    }

    pub(crate) fn system(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::System { action: action.into(), cause }
    }
}
