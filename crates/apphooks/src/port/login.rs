//! Starting the app when the user logs in.

use apphooks_core::{LOGIN_FLAG, SERVICE_FLAG};

use super::Answer;
use crate::ExitedError;

/// What the app shows when it starts at login.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtLogin {
    /// Its windows, as at any launch.
    Visible,
    /// No window, until the user asks for one.
    Hidden,
}

impl AtLogin {
    /// The arguments with which the system is to run the program.
    pub(crate) fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Visible => &[LOGIN_FLAG],
            Self::Hidden => &[LOGIN_FLAG, SERVICE_FLAG],
        }
    }
}

/// Why the start at login could not be read or changed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoginError {
    /// This platform has no login.
    #[error("only a desktop starts apps at login; leave that choice out here")]
    Unsupported,
    /// The user has not allowed it.
    #[error(
        "the app may not start at login; allow it to run in the background, in the system's settings"
    )]
    Denied,
    /// The system refused.
    #[error("cannot reach the list of apps that start at login: {0}")]
    System(String),
    /// The app exited first.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

apphooks_hook::debug_as_display!(LoginError);

pub(crate) enum LoginCall {
    /// `None` takes the app off the list.
    Set(Option<AtLogin>, Answer<Result<(), LoginError>>),
    IsEnabled(Answer<Result<bool, LoginError>>),
}

impl LoginCall {
    pub(crate) fn refuse(self, error: LoginError) {
        match self {
            Self::Set(_, answer) => answer.give(Err(error)),
            Self::IsEnabled(answer) => answer.give(Err(error)),
        }
    }
}
