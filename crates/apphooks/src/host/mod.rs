//! For a native shell that owns the app's delegate, as one in Swift or Kotlin does.
//!
//! The shell forwards the system's callbacks to a [`Host`], and carries out what the app wants as a
//! [`Shell`].
//!
//! ```
//! use apphooks::{
//!     ActivationKind, App, Hooks, Target,
//!     host::{HostOptions, Launching, Shell},
//! };
//!
//! /// It offers nothing, so notifications and push answer that they are unsupported.
//! struct Watch;
//! impl Shell for Watch {}
//!
//! # let folder = tempfile::tempdir()?;
//! let (runner, host) = App::builder("org.example.Notes")
//!     .scheme("notes")
//!     .on(Hooks::activation, |app, _| app.quit())
//!     .launch_hosted(HostOptions::new(folder.path()), Watch)?;
//!
//! host.activate(ActivationKind::Open(vec![Target::Link("notes://note/7".into())]));
//! host.did_finish_launching(Launching::ByUser);
//! runner.run()?;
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
    /// Launches the app under a native shell that owns the delegate. See [`host`](crate::host).
    ///
    /// The shell sees to it that only one copy runs. The arguments of the process are not read.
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
