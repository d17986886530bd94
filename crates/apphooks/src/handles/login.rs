use crate::{
    App, AtLogin, LoginError, Reply,
    port::{LoginCall, ServiceCall},
};

/// Controls whether the system starts the app when this user logs in. It comes from
/// [`App::start_at_login`], and needs the feature `login`.
///
/// An app that was started at login has [`LaunchReason::Login`](crate::LaunchReason::Login), and
/// does not exit when it is idle. Enable the start only when the user asks for it, as in a setting.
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
#[doc(alias("SMAppService", "mainApp", "autostart"))]
#[derive(Clone, Copy, Debug)]
pub struct StartAtLogin<'app> {
    app: &'app App,
}

impl App {
    /// Returns the handle that controls whether the app starts when the user logs in.
    pub fn start_at_login(&self) -> StartAtLogin<'_> {
        StartAtLogin { app: self }
    }
}

impl StartAtLogin<'_> {
    /// Makes the system start this program at each login. Call it again after the program has
    /// moved.
    ///
    /// # Errors
    /// The reply is:
    /// - [`LoginError::Unsupported`] on a phone, in a browser and under a native shell.
    /// - [`LoginError::Denied`] if the user does not allow it, in a Flatpak or an MSIX package.
    /// - [`LoginError::System`] if the system's list of login items cannot be written.
    /// - [`LoginError::Exited`] if the app exits before the system answers.
    pub fn enable(self, how: AtLogin) -> Reply<(), LoginError> {
        self.app.main().request(|answer| ServiceCall::Login(LoginCall::Set(Some(how), answer)))
    }

    /// Undoes [`enable`](Self::enable). [`App::uninstall`] does so too, where that is supported.
    ///
    /// # Errors
    /// As for [`enable`](Self::enable), but never [`LoginError::Denied`].
    pub fn disable(self) -> Reply<(), LoginError> {
        self.app.main().request(|answer| ServiceCall::Login(LoginCall::Set(None, answer)))
    }

    /// Asks whether the app starts at login. The user can also turn the start off in the system's
    /// settings.
    ///
    /// # Errors
    /// The reply is:
    /// - [`LoginError::Unsupported`] on a phone, in a browser and under a native shell.
    /// - [`LoginError::System`] if the system's list of login items cannot be read.
    /// - [`LoginError::Exited`] if the app exits before the system answers.
    ///
    /// # Platform-specific
    /// - **macOS, Flatpak:** does not see the switch in the system's settings.
    pub fn is_enabled(self) -> Reply<bool, LoginError> {
        self.app.main().request(|answer| ServiceCall::Login(LoginCall::IsEnabled(answer)))
    }
}
