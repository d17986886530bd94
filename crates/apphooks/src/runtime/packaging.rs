//! The part of the declaration that concerns the app's package, and its registration.

use std::path::PathBuf;

use crate::{AppBuilder, InstallError, platform};

impl AppBuilder {
    /// Names the file that starts the app, where that is not the running program: a wrapper script,
    /// or an installer's stub that outlasts updates.
    ///
    /// Links, timers, the start at login and [`restart`](crate::App::restart) then go through it. It
    /// must pass its arguments on. An `AppImage` is found without this.
    ///
    /// ```
    /// # use apphooks::App;
    /// let mut builder = App::builder("org.example.Notes");
    /// if let Some(wrapper) = std::env::var_os("NOTES_WRAPPER") {
    ///     builder = builder.launcher(wrapper);
    /// }
    /// ```
    pub fn launcher(mut self, path: impl Into<PathBuf>) -> Self {
        self.manifest.places.launcher = Some(path.into());
        self
    }

    /// Keeps all that the app stores in `data`, `config` and `state` inside this folder.
    ///
    /// The first launch copies there what earlier releases of the app have stored in the
    /// [usual places](crate::App::data_folder), and leaves those as they are.
    ///
    /// # Platform-specific
    /// - **Simulator, hosted:** ignored.
    pub fn folder(mut self, path: impl Into<PathBuf>) -> Self {
        self.manifest.places.folder = Some(path.into());
        self
    }

    /// Sets the application user model id, by which Windows groups the app's windows, toasts and
    /// shortcuts. The default is the app's id.
    ///
    /// Give the one that the installer puts into its shortcuts. An MSIX package has its own.
    pub fn windows_identity(mut self, identity: impl Into<String>) -> Self {
        self.manifest.places.windows_identity = Some(identity.into());
        self
    }

    /// Registers this program with the system, for this user: its launcher, schemes, file types
    /// and shortcuts. Nothing else ever does.
    ///
    /// The app becomes the default for its schemes, and a choice for its file types. Call it again
    /// after the program has moved or the declaration has changed. What is no longer declared is
    /// then removed.
    ///
    /// # Errors
    /// [`InstallError::Unsupported`] on Apple's systems and in a Flatpak, a Snap or an MSIX package,
    /// where the package does it; see `apphooks manifest`. On Linux, a list of associations that
    /// cannot be changed is reported after the rest is done.
    ///
    /// # Platform-specific
    /// - **Windows:** toasts need this. There is no entry in the Start menu.
    pub fn install(&self) -> Result<(), InstallError> {
        platform::install(&self.checked_manifest()?)
    }

    /// Undoes [`install`](Self::install). The app's data stays.
    ///
    /// # Errors
    /// As for [`install`](Self::install).
    pub fn uninstall(&self) -> Result<(), InstallError> {
        platform::uninstall(&self.checked_manifest()?)
    }
}
