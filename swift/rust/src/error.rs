//! The errors that Swift receives. A panic is converted to an error too.

use std::{
    any::Any,
    fmt::Display,
    panic::{self, AssertUnwindSafe},
};

use apphooks::{NotifyError, PushError, StorageError};
use futures_lite::FutureExt;

/// The kind of an `AppHooksError`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
pub(crate) enum ErrorKind {
    /// The app's declaration is wrong, or a module did not start.
    Launch,
    /// A link, a value or a notification is invalid.
    Invalid,
    /// A value or a notification exceeds its size limit.
    TooLarge,
    /// The user has not given permission.
    Denied,
    /// This system does not have the feature.
    Unsupported,
    /// The system refused or failed.
    System,
    /// The app has quit, or the scene was discarded.
    Ended,
    /// The Rust code panicked.
    Panic,
}

/// The error that every throwing call of this package throws.
#[derive(Clone, Debug, PartialEq, Eq, uniffi::Record)]
pub(crate) struct AppHooksError {
    /// The kind of error, for code to match on.
    pub(crate) kind: ErrorKind,
    /// What went wrong and how to fix it, for people to read.
    pub(crate) message: String,
}

/// Wraps the error, because uniffi can throw only an enum.
#[derive(Debug, thiserror::Error, uniffi::Error)]
pub(crate) enum Thrown {
    #[error("{}", .0.message)]
    Error(AppHooksError),
}

impl ErrorKind {
    pub(crate) fn with(self, message: impl Display) -> AppHooksError {
        AppHooksError { kind: self, message: message.to_string() }
    }
}

pub(crate) fn invalid(message: impl Display) -> AppHooksError {
    ErrorKind::Invalid.with(message)
}

/// Runs `work`, and converts a panic to an error. Every exported function uses this, because uniffi
/// would turn a panic into a crash of the app.
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T, AppHooksError>) -> Result<T, Thrown> {
    flatten(panic::catch_unwind(AssertUnwindSafe(work)))
}

pub(crate) async fn guard_async<T>(
    work: impl Future<Output = Result<T, AppHooksError>>,
) -> Result<T, Thrown> {
    flatten(AssertUnwindSafe(work).catch_unwind().await)
}

fn flatten<T>(result: Result<Result<T, AppHooksError>, Box<dyn Any + Send>>) -> Result<T, Thrown> {
    let describe = |panic: Box<dyn Any + Send>| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let text = owned.or_else(|| panic.downcast_ref().copied()).unwrap_or("no message");
        ErrorKind::Panic.with(format!("the app's Rust code panicked: {text}"))
    };
    result.map_err(describe).flatten().map_err(Thrown::Error)
}

impl From<NotifyError> for AppHooksError {
    fn from(error: NotifyError) -> Self {
        let kind = match error {
            NotifyError::Unsupported(_) => ErrorKind::Unsupported,
            NotifyError::Denied => ErrorKind::Denied,
            NotifyError::Undeclared(_) | NotifyError::Buttons(_) | NotifyError::Schedule(_) => {
                ErrorKind::Invalid
            }
            NotifyError::TooLarge => ErrorKind::TooLarge,
            NotifyError::Exited(_) => ErrorKind::Ended,
            _ => ErrorKind::System,
        };
        kind.with(error)
    }
}

impl From<PushError> for AppHooksError {
    fn from(error: PushError) -> Self {
        let kind = match error {
            PushError::Unsupported(_) => ErrorKind::Unsupported,
            PushError::Exited(_) => ErrorKind::Ended,
            _ => ErrorKind::System,
        };
        kind.with(error)
    }
}

impl From<StorageError> for AppHooksError {
    fn from(error: StorageError) -> Self {
        match error {
            StorageError::TooLarge(_) => ErrorKind::TooLarge.with(error),
            _ => invalid(error),
        }
    }
}
