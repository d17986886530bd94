//! The builder's methods that concern the app's package, and its registration with the system.

use std::path::PathBuf;

use crate::{AppBuilder, InstallError, platform};

impl AppBuilder {
    /// Sets the file that starts the app, if that is not the running program. It can be a wrapper
    /// script, or an installer's stub whose path stays the same across updates.
    ///
    /// Links, timers, the start at login and [`restart`](crate::App::restart) then run this file,
    /// which must pass its arguments on to the program. An `AppImage` is detected without this
    /// call.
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

    /// Stores all of the app's files in `path`, in the subfolders `data`, `config` and `state`.
    ///
    /// If earlier releases of the app stored files in the [usual places](crate::App::data_folder),
    /// the first launch copies them into `path`. The originals stay as they are.
    ///
    /// # Platform-specific
    /// - **Simulator, hosted, iOS, tvOS, web:** ignored.
    pub fn folder(mut self, path: impl Into<PathBuf>) -> Self {
        self.manifest.places.folder = Some(path.into());
        self
    }

    /// Sets the application user model id, by which Windows groups the app's windows, toasts and
    /// shortcuts. The default is the app's id.
    ///
    /// Pass the id that the app's installer puts into its shortcuts. An MSIX package has its own
    /// id.
    #[doc(alias("AppUserModelID", "AUMID"))]
    pub fn windows_identity(mut self, identity: impl Into<String>) -> Self {
        self.manifest.places.windows_identity = Some(identity.into());
        self
    }

    /// Registers this program's launcher, schemes, file types and shortcuts with the system, for
    /// the current user.
    ///
    /// apphooks never registers an app by itself. Without this call or a package, links do not
    /// reach the app.
    ///
    /// The app becomes the default for its schemes, and one of the choices for its file types. Call
    /// this method again after the program has moved or the declaration has changed. The call then
    /// also removes what is no longer declared.
    ///
    /// ```no_run
    /// let builder = apphooks::App::builder("org.example.Notes").scheme("notes");
    /// if std::env::args().any(|arg| arg == "--install") {
    ///     builder.install()?;
    /// }
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// - [`InstallError::Unsupported`] on every system but Linux and Windows, and in a Flatpak, a
    ///   Snap or an MSIX package. There the package registers the app; see `apphooks manifest`.
    /// - [`InstallError::Declaration`] if the id, a scheme or another part of the manifest is
    ///   invalid.
    /// - [`InstallError::File`] on Linux, if a file cannot be read, written or removed. If the file
    ///   is a list of associations such as `mimeapps.list`, the rest of the registration is done
    ///   first.
    /// - [`InstallError::System`] if the program or the home folder cannot be found, if
    ///   `update-mime-database` fails, or if the Windows registry refuses a change.
    ///
    /// # Platform-specific
    /// - **Windows:** toasts work only after this call. It adds no entry to the Start menu.
    pub fn install(&self) -> Result<(), InstallError> {
        platform::install(&self.checked_manifest()?)
    }

    /// Removes what [`install`](Self::install) has registered. The app's data stays.
    ///
    /// # Errors
    /// Fails in the same cases as [`install`](Self::install), except that it does not look for the
    /// program. On Linux it also returns [`InstallError::System`] if the files of the app's systemd
    /// timers cannot be removed.
    pub fn uninstall(&self) -> Result<(), InstallError> {
        platform::uninstall(&self.checked_manifest()?)
    }
}
