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

apphooks_hook::debug_as_display!(Error);
