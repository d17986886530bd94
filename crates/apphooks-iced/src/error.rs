use apphooks::RunError;

/// The error of [`run`](crate::run). The app has already quit in the usual way.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// iced could not start its executor or its renderer. The text is iced's error message.
    #[error("iced cannot start: {0}")]
    Iced(String),
    /// The app itself failed.
    #[error(transparent)]
    Run(#[from] RunError),
}

apphooks_hook::debug_as_display!(Error);
