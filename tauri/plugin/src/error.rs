use std::fmt::Display;

use apphooks::{
    ExitedError, InstallError, LoginError, NotifyError, PushError, RunError, SceneError,
    StorageError, StorageProblem,
};
use serde::Serialize;

/// An error of this plugin, with a [kind](Self::kind) to match on and a message to show.
///
/// A page receives both in an `AppHooksError`.
#[derive(Clone, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

apphooks_hook::debug_as_display!(Error);

/// The kind of an [`Error`]. A page receives it in kebab case, such as `too-large`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or Tauri's configuration is invalid.
    Invalid,
    /// An argument exceeds a limit.
    TooLarge,
    /// The app has not declared this scheme or category.
    Undeclared,
    /// The trigger can never fire, or too many notifications are pending.
    Schedule,
    /// This platform does not have the feature.
    Unsupported,
    /// A service of the system, such as the notification server, is not available now.
    Unavailable,
    /// The user has not given permission.
    Denied,
    /// No UnifiedPush distributor is installed. Push needs one on Linux.
    NoDistributor,
    /// Several push distributors are installed, and the user must choose one.
    SeveralDistributors,
    /// The chosen push distributor is not available.
    DistributorGone,
    /// The push service has ended the registration.
    Revoked,
    /// The system refused the request, or could not be reached.
    System,
    /// The app has exited.
    Exited,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// Returns the kind of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Implements `From`, mapping each listed variant to its kind and all other variants to `System`.
macro_rules! kinds {
    ($($error:ty { $($variant:pat => $kind:ident,)* })*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                #[allow(clippy::match_single_binding, unreachable_patterns)]
                let kind = match &error {
                    $($variant => ErrorKind::$kind,)*
                    _ => ErrorKind::System,
                };
                Self::new(kind, error)
            }
        }
    )*};
}

kinds! {
    NotifyError {
        NotifyError::Unavailable(_) => Unavailable,
        NotifyError::Unsupported(_) => Unsupported,
        NotifyError::Denied => Denied,
        NotifyError::Undeclared(_) => Undeclared,
        NotifyError::Buttons(_) => Invalid,
        NotifyError::TooLarge => TooLarge,
        NotifyError::Schedule(_) => Schedule,
        NotifyError::Exited(_) => Exited,
    }
    PushError {
        PushError::Unsupported(_) => Unsupported,
        PushError::NoDistributor => NoDistributor,
        PushError::SeveralDistributors(_) => SeveralDistributors,
        PushError::DistributorGone(_) => DistributorGone,
        PushError::Revoked => Revoked,
        PushError::VapidKey => Invalid,
        PushError::Exited(_) => Exited,
    }
    LoginError {
        LoginError::Unsupported => Unsupported,
        LoginError::Denied => Denied,
        LoginError::Exited(_) => Exited,
    }
    InstallError { InstallError::Unsupported => Unsupported, }
    StorageError {
        StorageError::TooLarge(_) => TooLarge,
        StorageError::Type { .. } => Invalid,
    }
    SceneError { SceneError::Unsupported(_) => Unsupported, }
    ExitedError { _ => Exited, }
    StorageProblem {}
    RunError {}
    tauri::Error {}
}
