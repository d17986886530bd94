use std::fmt;

use apphooks::BoxError;

/// The window system could not be reached, or has refused a request.
///
/// The error is not fatal: log it, or fall back to the toolkit's own method.
#[derive(thiserror::Error)]
#[error("cannot {action}: {cause}")]
pub struct Error {
    action: &'static str,
    cause: BoxError,
}

impl Error {
    pub(crate) fn of(action: &'static str) -> impl FnOnce(BoxError) -> Self {
        move |cause| Self { action, cause }
    }
}

/// Prints the message, because `main` prints a returned error with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
