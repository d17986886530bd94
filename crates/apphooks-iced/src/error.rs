use apphooks::RunError;

/// Why an app ended badly. It has quit in the usual way by then.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// iced could not start its executor or its renderer. This is what it said.
    #[error("iced cannot start: {0}")]
    Iced(String),
    /// The app itself failed.
    #[error(transparent)]
    Run(#[from] RunError),
}

/// A `main` that returns an error prints it with `Debug`, and only the sentence names the fix.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
