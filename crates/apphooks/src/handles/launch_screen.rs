use crate::{App, StartupProgress};

/// What a [launch screen](crate::AppBuilder::launch_screen) shows. An adapter reads it from
/// [`Hooks::launch_screen`](crate::Hooks::launch_screen).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LaunchScreen {
    /// The modules are starting, with this progress.
    Starting(StartupProgress),
    /// A module has failed with this message. Offer a button for [`App::restart`].
    Failed(String),
}

impl App {
    pub(crate) fn shows_launch_screen(&self) -> bool {
        self.hooks().launch_screen().current().flatten().is_some()
    }
}
