//! Starts the app at login. This replaces `tauri-plugin-autostart`.
//!
//! ```
//! use tauri_plugin_apphooks::{Error, autostart::ManagerExt};
//!
//! fn toggle(app: &tauri::AppHandle) -> Result<(), Error> {
//!     let autolaunch = app.autolaunch();
//!     if autolaunch.is_enabled()? { autolaunch.disable() } else { autolaunch.enable() }
//! }
//! ```

use std::env;

use apphooks::{App, AtLogin, BoxError};
use auto_launch::{AutoLaunch, AutoLaunchBuilder};
use futures_lite::future::block_on;
use tauri::{Manager, Runtime};

use crate::{Error, ErrorKind};

/// Adds [`autolaunch`](Self::autolaunch) to Tauri's app, handles and windows.
pub trait ManagerExt<R: Runtime>: Manager<R> {
    /// Returns the [`AutoLaunchManager`], which turns the start at login on and off.
    ///
    /// # Panics
    /// Panics if [the plugin](crate::init) has not been added.
    fn autolaunch(&self) -> AutoLaunchManager {
        AutoLaunchManager { app: App::clone(&self.state()), name: self.package_info().name.clone() }
    }
}

impl<R: Runtime, T: Manager<R>> ManagerExt<R> for T {}

/// Turns the start at login on and off.
///
/// Get it from [`ManagerExt::autolaunch`], as in the [module's example](self).
///
/// Unlike those of [`App::start_at_login`], its methods block. They also detect and remove the
/// login entry that the official plugin wrote for an earlier release of the app, if that entry has
/// the default name.
#[doc(alias = "SMAppService")]
#[derive(Debug)]
pub struct AutoLaunchManager {
    app: App,
    /// The package's name, which the official plugin gives its login entry.
    name: String,
}

impl AutoLaunchManager {
    /// Makes the system start the app at each login.
    ///
    /// # Errors
    /// - [`ErrorKind::Denied`] if the user refuses.
    /// - [`ErrorKind::System`] if the system's list of login items cannot be read or written.
    /// - [`ErrorKind::Exited`] if the app has exited.
    pub fn enable(&self) -> Result<(), Error> {
        self.enable_as(AtLogin::Visible)
    }

    pub(crate) fn enable_as(&self, how: AtLogin) -> Result<(), Error> {
        let login = self.app.start_at_login();
        // Write the new entry first. If that fails, the old entry still starts the app.
        block_on(login.enable(how))?;
        self.remove_old_entry()?;
        // If both entries have the same name, removing the old entry has removed the new one.
        if !block_on(login.is_enabled())? {
            block_on(login.enable(how))?;
        }
        Ok(())
    }

    /// Stops the system from starting the app at login.
    ///
    /// # Errors
    /// Fails for the same reasons as [`enable`](Self::enable).
    pub fn disable(&self) -> Result<(), Error> {
        self.remove_old_entry()?;
        Ok(block_on(self.app.start_at_login().disable())?)
    }

    /// Returns whether the system will start the app at login.
    ///
    /// # Errors
    /// - [`ErrorKind::System`] if the system's list of login items cannot be read.
    /// - [`ErrorKind::Exited`] if the app has exited.
    pub fn is_enabled(&self) -> Result<bool, Error> {
        Ok(block_on(self.app.start_at_login().is_enabled())?
            || self.old_entry(AutoLaunch::is_enabled)?)
    }

    fn remove_old_entry(&self) -> Result<(), Error> {
        self.old_entry(|entry| if entry.is_enabled()? { entry.disable() } else { Ok(()) })
    }

    fn old_entry<T>(
        &self,
        work: impl FnOnce(&AutoLaunch) -> auto_launch::Result<T>,
    ) -> Result<T, Error> {
        let done = env::current_exe().map_err(BoxError::from).and_then(|program| {
            let mut entry = AutoLaunchBuilder::new();
            Ok(work(
                &entry.set_app_name(&self.name).set_app_path(&program.to_string_lossy()).build()?,
            )?)
        });
        done.map_err(|error| {
            let name = &self.name;
            Error::new(ErrorKind::System, format!("cannot reach the login entry `{name}`: {error}"))
        })
    }
}
