//! Runs an app inside a native *shell*: code in Swift or Kotlin that owns the app's delegate.
//!
//! Start the app with [`AppBuilder::launch_hosted`]. Calls then go both ways:
//!
//! - The shell forwards each of the system's callbacks to the [`Host`].
//! - The app calls the shell's implementation of [`Shell`] when it needs the system, as to show a
//!   notification.
//!
//! # Examples
//! ```
//! use std::sync::mpsc;
//!
//! use apphooks::{
//!     ActivationKind, App, Hooks, Target,
//!     host::{HostOptions, Launching, Shell},
//! };
//!
//! /// A shell with only the default methods, so notifications and push are unsupported.
//! struct Watch;
//! impl Shell for Watch {}
//!
//! # let folder = tempfile::tempdir()?;
//! let (sender, opened) = mpsc::channel();
//! let (runner, host) = App::builder("org.example.Notes")
//!     .scheme("notes")
//!     .on(Hooks::activation, move |app, activation| {
//!         sender.send(activation.targets()[0].to_url().to_string()).unwrap();
//!         app.quit();
//!     })
//!     .launch_hosted(HostOptions::new(folder.path()), Watch)?;
//!
//! // The shell forwards what the system tells its delegate.
//! host.activate(ActivationKind::Open(vec![Target::Link("notes://note/7".into())]));
//! host.did_finish_launching(Launching::ByUser);
//!
//! runner.run()?;
//! assert_eq!(opened.try_recv()?, "notes://note/7");
//! # Ok::<(), apphooks::BoxError>(())
//! ```

mod platform;
mod shell;

use std::sync::Arc;

use platform::Hosted;
pub use shell::{HostOptions, Shell};

use crate::{
    AppBuilder, LaunchError, Runner,
    port::{LaunchCause, Port, RealClock, Start},
};
pub use crate::{
    platform::Host,
    port::{Launching, SystemNotification, SystemResponse, SystemScene},
};

impl AppBuilder {
    /// Launches the app inside a native shell that owns the app's delegate.
    ///
    /// Returns the [`Runner`] that drives the app, and the [`Host`] to which the shell forwards the
    /// system's callbacks. The shell must ensure that only one copy of the app runs. The arguments
    /// of the process are not read. See [`host`](crate::host) for an example.
    ///
    /// # Errors
    /// - [`LaunchError::Declaration`] if the app's declaration has a mistake.
    /// - [`LaunchError::System`] if a thread cannot be started.
    /// - [`LaunchError::Module`] if a required module fails in `configure`.
    /// - [`LaunchError::Service`] if a service was swapped that no module provides.
    pub fn launch_hosted(
        self,
        options: HostOptions,
        shell: impl Shell,
    ) -> Result<(Runner, Host), LaunchError> {
        let (declaration, mailbox, clock) = (self.check()?, Arc::default(), RealClock::start());
        let hosted = Hosted::start(Arc::new(shell), &mailbox, clock)?;
        let app = Arc::clone(&hosted.app);
        let mut profile = options.0;
        profile.shares_folders = !declaration.app.manifest.is_single_instance();
        let port = Port::new(hosted, profile, &mailbox, clock);
        let runner =
            Runner::new(declaration, Start { port, cause: LaunchCause::Later, is_login: false })?;
        app.get_or_init(|| runner.app().downgrade());
        Ok((runner, Host::new(&mailbox, None)))
    }
}
