//! Starting the app when the user logs in.

use apphooks_core::{LOGIN_FLAG, SERVICE_FLAG};

use super::Answer;
use crate::ExitedError;

/// What the app shows when it starts at login.
///
/// Pass it to [`StartAtLogin::enable`](crate::StartAtLogin::enable).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtLogin {
    /// The app opens its windows, as at any other launch.
    Visible,
    /// The app opens no window until the user asks for one.
    Hidden,
}

impl AtLogin {
    /// Returns the arguments that the system must pass to the program at login.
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
    /// The app cannot start at login here: on a phone, in a browser, or under a hosted shell.
    #[error("only a desktop starts apps at login; leave that choice out here")]
    Unsupported,
    /// The user has not allowed the app to start at login.
    #[error(
        "the app may not start at login; allow it to run in the background, in the system's settings"
    )]
    Denied,
    /// The system's list of apps that start at login could not be read or changed. The text says
    /// why.
    #[error("cannot reach the list of apps that start at login: {0}")]
    System(String),
    /// The app exited before the system had answered.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

apphooks_hook::debug_as_display!(LoginError);

pub(crate) enum LoginCall {
    /// `None` turns the start at login off.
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
