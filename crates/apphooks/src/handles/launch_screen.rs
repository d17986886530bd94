use crate::{App, StartupProgress};

/// What a [launch screen](crate::AppBuilder::launch_screen) shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LaunchScreen {
    /// The modules have come this far.
    Starting(StartupProgress),
    /// A module has failed with this message. Offer a button for [`App::restart`].
    Failed(String),
}

impl App {
    pub(crate) fn shows_launch_screen(&self) -> bool {
        self.hooks().launch_screen().current().flatten().is_some()
    }
}
