use crate::{
    App, AtLogin, LoginError, Reply,
    port::{LoginCall, ServiceCall},
};

/// Whether the system starts the app when this user logs in. It comes from
/// [`App::start_at_login`], and needs the feature `login`.
///
/// Such a run has [`LaunchReason::Login`](crate::LaunchReason::Login), and does not exit for being
/// idle. Change this only when the user asks, as in a setting.
///
/// ```
/// # use apphooks::{App, AtLogin, LaunchReason, Simulator};
/// let mut device = Simulator::new(|| App::builder("org.example.Clock"));
/// device.launch().start_at_login().enable(AtLogin::Hidden);
///
/// device.log_in();
/// assert_eq!(device.app().launch_info().reason(), LaunchReason::Login);
/// assert!(device.windows().is_empty());
/// ```
///
/// # Platform-specific
/// - **Linux:** an entry in `~/.config/autostart`. In a Flatpak, the portal writes it.
/// - **Windows:** a value of the user's `Run` key. An MSIX package has a startup task, whose
///   manifest says whether the app is hidden.
/// - **macOS:** a launch agent in `~/Library/LaunchAgents`.
#[derive(Clone, Copy, Debug)]
pub struct StartAtLogin<'app> {
    app: &'app App,
}

impl App {
    /// Has the system start the app at login.
    pub fn start_at_login(&self) -> StartAtLogin<'_> {
        StartAtLogin { app: self }
    }
}

impl StartAtLogin<'_> {
    /// Starts this program at each login. Call it again after the program has moved.
    ///
    /// # Errors
    /// Fails on a phone, under a hosted shell, if the user refuses, and if the system's list cannot
    /// be written.
    pub fn enable(self, how: AtLogin) -> Reply<(), LoginError> {
        self.app.main().request(|answer| ServiceCall::Login(LoginCall::Set(Some(how), answer)))
    }

    /// Undoes [`enable`](Self::enable). [`App::uninstall`] does so too, where that is supported.
    ///
    /// # Errors
    /// As for [`enable`](Self::enable).
    pub fn disable(self) -> Reply<(), LoginError> {
        self.app.main().request(|answer| ServiceCall::Login(LoginCall::Set(None, answer)))
    }

    /// Whether the app will start. The user can turn that off in the system's settings too.
    ///
    /// # Errors
    /// Fails on a phone, under a hosted shell, and if the system's list cannot be read.
    ///
    /// # Platform-specific
    /// - **macOS, Flatpak:** does not see the switch in the system's settings.
    pub fn is_enabled(self) -> Reply<bool, LoginError> {
        self.app.main().request(|answer| ServiceCall::Login(LoginCall::IsEnabled(answer)))
    }
}
