use std::{
    env, io,
    path::PathBuf,
    sync::{Arc, Mutex, mpsc},
};

use apphooks_core::Invocation;

use super::{install, toasts::Toasts, uninstall, window::SystemWindow};
use crate::{
    InstallError, LaunchError, Manifest,
    host::{Backend, Host, HostOptions, Hosted, Launching},
    lock,
    platform::{Beginning, Cause, Ending, Policy, Start, desktop::Tenure},
    runner::Mailbox,
};

/// Windows would hold 4,096, but each is a slow call, and every launch refills them.
const BOOKING_SLOTS: usize = 256;

struct Windows {
    host: Host,
    manifest: Arc<Manifest>,
    tenure: Tenure,
    window: Mutex<Option<SystemWindow>>,
}

/// The local streams of an app are in `<first>/<id>/<second>`.
pub(crate) fn local_folders() -> io::Result<(PathBuf, &'static str)> {
    let local = env::var_os("LOCALAPPDATA").filter(|folder| !folder.is_empty());
    Ok((local.ok_or_else(|| io::Error::other("set the variable LOCALAPPDATA"))?.into(), "state"))
}

/// Becomes the app, or hands `invocation` to the copy that is, and returns `None`.
pub(crate) fn start(
    manifest: &Arc<Manifest>,
    policy: Policy,
    invocation: Invocation,
    mailbox: &Arc<Mailbox>,
) -> Result<Option<Start>, LaunchError> {
    let (parent, _) = local_folders().map_err(LaunchError::system("find the app's folder"))?;
    let folder = parent.join(manifest.id().as_str());
    let Some(tenure) = Tenure::begin(&folder, manifest, &invocation, mailbox)? else {
        return Ok(None);
    };
    let host = Host::new(mailbox, None);
    let (sleep_allowed, may_sleep) = mpsc::channel();
    let window = SystemWindow::open(manifest.id(), host.clone(), may_sleep)
        .map_err(LaunchError::system("listen to the system"))?;
    let beginning = if let Some(activation) = invocation.into_activation() {
        Beginning::Known(Some(Cause::Activation(activation)))
    } else {
        host.did_finish_launching(Launching::ProbablyInBackground);
        Beginning::Later
    };
    let shell =
        Arc::new(Toasts { manifest: Arc::clone(manifest), host: host.clone(), sleep_allowed });
    let backend = Windows {
        host: host.clone(),
        manifest: Arc::clone(manifest),
        tenure,
        window: Mutex::new(Some(window)),
    };
    let options = HostOptions::new(folder).with_booking_slots(BOOKING_SLOTS);
    Hosted::start(&host, options, policy, shell, backend, beginning).map(Some)
}

impl Backend for Windows {
    fn install(&self) -> Result<(), InstallError> {
        install(&self.manifest).inspect(|()| self.host.refresh_permission())
    }

    fn uninstall(&self) -> Result<(), InstallError> {
        uninstall(&self.manifest).inspect(|()| self.host.refresh_permission())
    }

    fn needs_event_loop(&self) -> bool {
        false
    }

    /// COM then starts a new copy for a click, which waits for this one to go.
    fn stop_accepting(&self) {
        lock(&self.window).take();
    }

    fn finish(&self, ending: Ending) -> io::Result<()> {
        self.stop_accepting();
        self.tenure.end(ending)
    }
}
