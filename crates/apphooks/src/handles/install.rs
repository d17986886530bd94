//! Registers a running app with the system.

use crate::{App, InstallError, port::PlatformCall, router::Scheme};

impl App {
    /// Registers the app with the system, so that its links and files can start it. See
    /// [`AppBuilder::install`](crate::AppBuilder::install).
    ///
    /// # Errors
    /// - [`InstallError::Unsupported`] on Apple's systems, in a browser, under a native shell, and
    ///   in a Flatpak, a Snap or an MSIX package.
    /// - [`InstallError::File`] if a file of the registration cannot be updated.
    /// - [`InstallError::System`] if another step fails, such as a write to the Windows registry.
    pub fn install(&self) -> Result<(), InstallError> {
        self.install_with_schemes(self.manifest().schemes())
    }

    /// Like [`install`](Self::install), but registers only these of the app's schemes. Each of the
    /// app's other schemes returns to the app that handled it before.
    ///
    /// ```
    /// # use apphooks::{App, Simulator};
    /// let declare = || App::builder("org.example.Mail").scheme("mailto").scheme("examplemail");
    /// let mut device = Simulator::new(declare);
    /// let app = device.launch();
    /// // The user wants to keep their old program for `mailto:` links.
    /// app.install_with_schemes(&["examplemail".parse()?])?;
    /// assert_eq!(app.installed_schemes()?, ["examplemail".parse()?]);
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`install`](Self::install).
    pub fn install_with_schemes(&self, schemes: &[Scheme]) -> Result<(), InstallError> {
        let manifest = Box::new(self.manifest().clone().with_only_schemes(schemes));
        let installed = self.port().ask(|answer| PlatformCall::Install(manifest, answer));
        installed.unwrap_or(Err(InstallError::Unsupported))
    }

    /// Returns the app's schemes for which it is the default app now. It blocks until the system
    /// answers.
    ///
    /// # Errors
    /// - [`InstallError::Unsupported`] wherever [`install`](Self::install) is unsupported.
    /// - [`InstallError::System`] on Linux, if the user's home folder cannot be found.
    pub fn installed_schemes(&self) -> Result<Vec<Scheme>, InstallError> {
        let listed = self.port().ask(PlatformCall::ListInstalledSchemes);
        listed.unwrap_or(Err(InstallError::Unsupported))
    }

    /// Undoes [`install`](Self::install). The app's data stays.
    ///
    /// # Errors
    /// As for [`install`](Self::install).
    pub fn uninstall(&self) -> Result<(), InstallError> {
        self.port().ask(PlatformCall::Uninstall).unwrap_or(Err(InstallError::Unsupported))
    }
}
