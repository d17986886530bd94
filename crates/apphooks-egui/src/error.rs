use apphooks::{
    BoxError, RunError,
    adapter::{MissingViewError, RouteViewError},
};

/// The error of [`run`](crate::run) and [`Views::run`](crate::Views::run). The app has already quit
/// in the usual way.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no display to open a window on.
    #[error("cannot open a display: {0}")]
    NoDisplay(BoxError),
    /// A window could not be opened or drawn.
    #[error("cannot draw a window: {0}; it needs a driver for OpenGL 2 or later")]
    Graphics(BoxError),
    /// The event loop failed.
    #[error("the event loop failed: {0}")]
    EventLoop(BoxError),
    /// A kind of scene has no view.
    #[error(transparent)]
    NoView(#[from] MissingViewError),
    /// A route has no view, or has two views.
    #[error(transparent)]
    NoRouteView(#[from] RouteViewError),
    /// The app itself failed.
    #[error(transparent)]
    Run(#[from] RunError),
}

/// Prints the message, which names the fix, because `main` prints a returned error with `Debug`.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
