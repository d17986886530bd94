use apphooks::RunError;

/// Why an app ended badly. It has quit in the usual way by then.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no display, or the event loop failed. This is what winit said.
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

/// A `main` that returns an error prints it with `Debug`, and only the sentence names the fix.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
