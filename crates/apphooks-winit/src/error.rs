use apphooks::RunError;

/// The reason why running an app failed. The app has already quit in the usual way.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no display, or the event loop failed. The text is the toolkit's error message.
    #[error("cannot run the event loop: {0}")]
    EventLoop(String),
    /// The app itself failed.
    #[error(transparent)]
    Run(#[from] RunError),
}

impl From<winit::error::EventLoopError> for Error {
    fn from(error: winit::error::EventLoopError) -> Self {
        Self::EventLoop(error.to_string())
    }
}

/// Prints the message, which names the fix, because `main` prints a returned error with `Debug`.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
