use std::fmt;

use apphooks::BoxError;

/// The window system could not be reached, or has refused. The app can go on.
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

/// A `main` that returns an error prints it with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
