//! The builder's methods that read this process's arguments and launch the app.

use std::{env, ffi::OsString, path::Path, process, sync::Arc};

use apphooks_core::{Invocation, packaging::EXPORT_VARIABLE};

use crate::{
    AppBuilder, DeclarationError, LaunchError, Manifest, Runner,
    handles::AppParts,
    platform::{self, Startup},
};

impl AppBuilder {
    /// Returns this process's command-line arguments, for a parser such as clap.
    ///
    /// The first is the program. Links, files and the flags of apphooks itself are left out. Parse
    /// the arguments before [`launch`](Self::launch), so that `--help` is not handed to a running
    /// copy.
    ///
    /// ```
    /// let builder = apphooks::App::builder("org.example.Notes").scheme("notes");
    /// let args = builder.args()?; // with clap: `Options::parse_from(args)`
    /// assert_eq!(args.first(), std::env::args_os().next().as_ref());
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// - [`DeclarationError::Manifest`] if the id, the name, a file type, a shortcut or another
    ///   part of the manifest is invalid.
    /// - [`DeclarationError::Router`] if a scheme is invalid.
    ///
    /// Routes and modules are checked only at launch.
    pub fn args(&self) -> Result<Vec<OsString>, DeclarationError> {
        Ok(this_invocation(&self.checked_manifest()?).command_line().args().to_vec())
    }

    /// Launches the app, and returns the [`Runner`] that drives it.
    ///
    /// This checks the declaration, loads the app's stored data, and configures the modules on the
    /// calling thread. The modules start once the runner is driven.
    ///
    /// If a copy of the app is already running, this is a *second launch*. The running copy
    /// receives this launch's arguments, working folder and activation token. Once that copy has
    /// handled them or written them to disk, **this process exits** with status 0. The process also
    /// exits here when `apphooks manifest` runs the program to read its declaration.
    /// [`try_launch`](Self::try_launch) returns in both cases.
    ///
    /// ```no_run
    /// let runner = apphooks::App::builder("org.example.Notes").scheme("notes").launch()?;
    /// // Only the first copy gets here. An app with windows gives the runner to its adapter.
    /// runner.run()?;
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// - [`LaunchError::Declaration`] if the declaration has a mistake, such as an invalid id or
    ///   route, or modules that need each other.
    /// - [`LaunchError::HandOff`] if a copy is running and does not accept this launch.
    /// - [`LaunchError::Module`] if a required module fails or panics in
    ///   [`Module::configure`](crate::Module::configure). An error in a module's start comes later,
    ///   from the runner.
    /// - [`LaunchError::Service`] if [`swap_service`](Self::swap_service) names a type that no
    ///   module provides.
    /// - [`LaunchError::System`] if the system refuses something that the app needs, such as its
    ///   lock, its socket or a thread, and in the cases below.
    ///
    /// # Platform-specific
    /// - **Apple:** call it on the main thread. On iOS and tvOS, `Info.plist` must have the scene
    ///   configuration from `apphooks manifest`.
    /// - **Android, watchOS:** always fails. Use `launch_hosted`.
    /// - **Web:** each tab is a copy of the app, and no tab hands over to another. A page can
    ///   launch one app, once.
    pub fn launch(self) -> Result<Runner, LaunchError> {
        self.try_launch()?.map_or_else(|| process::exit(0), Ok)
    }

    /// Launches the app as [`launch`](Self::launch) does, but returns `None` instead of exiting the
    /// process.
    ///
    /// Use it to run code after a second launch has handed its arguments to the running copy.
    ///
    /// # Errors
    /// Fails in the same cases as [`launch`](Self::launch).
    pub fn try_launch(self) -> Result<Option<Runner>, LaunchError> {
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let called = std::time::Instant::now();
        #[cfg(not(target_family = "wasm"))]
        if let Some(path) = env::var_os(EXPORT_VARIABLE) {
            return super::export::write(self.check()?, Path::new(&path)).map(|()| None);
        }
        let declaration = self.check()?;
        let AppParts { manifest, policy, .. } = &declaration.app;
        let start = platform::start(Startup {
            #[cfg(not(target_family = "wasm"))]
            invocation: this_invocation(manifest),
            #[cfg(target_family = "wasm")]
            has_hash_routes: declaration.app.router.has_hash_routes(),
            manifest: Arc::clone(manifest),
            wakes_for_notifications: policy.wakes_for_notifications,
            leaves_signals: policy.leaves_signals,
        })?;
        let runner = start.map(|start| Runner::new(declaration, start)).transpose()?;
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let runner = runner.map(|runner| runner.with_control(called));
        Ok(runner)
    }
}

fn this_invocation(manifest: &Manifest) -> Invocation {
    let folder = platform::working_folder();
    Invocation::read(manifest, env::args_os().collect(), folder, Path::exists)
}
