//! Starts the app on Windows, and routes each platform call to the part that serves it.

use std::{
    env, io,
    path::PathBuf,
    sync::{Arc, Mutex, mpsc},
};

use super::{
    install, jump_list, toast_xml::fitting_toast, toasts::Toasts, uninstall, window::SystemWindow,
};
use crate::{
    LaunchError, Manifest, lock,
    platform::{
        Alarm, Host, Startup, Watcher, Worker, desktop::Instance, folders, package::Package,
    },
    port::{
        Folder, Folders, LaunchCause, Launching, Platform, PlatformCall, Port, Profile, RealClock,
        Scheduler, Start,
    },
};

/// How many toasts to schedule. Windows would hold 4,096, but each takes a slow call, and every
/// launch refills them.
const BOOKING_SLOTS: usize = 256;

struct Windows {
    host: Host,
    manifest: Arc<Manifest>,
    instance: Instance,
    worker: Worker,
    alarm: Alarm,
    watcher: Watcher,
    sleep_allowed: mpsc::Sender<()>,
    window: Mutex<Option<SystemWindow>>,
}

/// Returns `(root, inner)`. An app's local pipes are named in `<root>/<id>/<inner>`.
pub(crate) fn local_folders() -> io::Result<(PathBuf, &'static str)> {
    let local = env::var_os("LOCALAPPDATA").filter(|folder| !folder.is_empty());
    Ok((local.ok_or_else(|| io::Error::other("set the variable LOCALAPPDATA"))?.into(), "state"))
}

/// Makes this process the app. If a copy is running, hands the invocation to it and returns `None`.
pub(crate) fn start(
    Startup { manifest, invocation, leaves_signals, .. }: Startup,
) -> Result<Option<Start>, LaunchError> {
    let (parent, _) = local_folders().map_err(LaunchError::system("find the app's folder"))?;
    let (folders, mailbox) =
        (Folders::inside(&parent.join(manifest.id().as_str())), Arc::default());
    let Some(instance) =
        Instance::begin(folders.get(Folder::State), &manifest, &invocation, &mailbox)?
    else {
        return Ok(None);
    };
    let (host, clock) = (Host::new(&mailbox, None), RealClock::start());
    let (sleep_allowed, may_sleep) = mpsc::channel();
    let window = SystemWindow::open(&manifest, host.clone(), may_sleep)
        .map_err(LaunchError::system("listen to the system"))?;
    if !leaves_signals {
        SystemWindow::watch_interrupts(host.clone());
    }
    let is_login = invocation.is_login();
    let cause = LaunchCause::of(invocation.into_activation(), Some(instance.launch_id));
    if matches!(cause, LaunchCause::Later) {
        host.did_finish_launching(Launching::ProbablyInBackground);
    }
    let profile = Profile {
        scheduler: Scheduler::System { slots: BOOKING_SLOTS },
        shares_folders: !manifest.is_single_instance(),
        fits_notification: |notification, buttons| fitting_toast(notification, buttons).is_some(),
        ..Profile::desktop(folders::choose(&manifest, folders)?)
    };
    // A packaged app cannot call `install`, which would set the jump list.
    if Package::get().is_sandbox() {
        jump_list::set(&manifest, manifest.shortcuts());
    }
    let toasts = Toasts { manifest: Arc::clone(&manifest), host: host.clone(), badge: 0.into() };
    let windows = Windows {
        worker: Worker::start(&mailbox, move |call, job| toasts.serve(call, job))?,
        alarm: Alarm::start(mailbox.waker(), clock)?,
        watcher: Watcher::new(&mailbox),
        window: Mutex::new(Some(window)),
        host,
        manifest,
        instance,
        sleep_allowed,
    };
    Ok(Some(Start { port: Port::new(windows, profile, &mailbox, clock), cause, is_login }))
}

impl Platform for Windows {
    fn call(&self, call: PlatformCall) {
        match call {
            PlatformCall::Service(call) => self.worker.call(call),
            PlatformCall::WakeAt(deadline) => self.alarm.set(deadline),
            PlatformCall::Watch(files) => self.watcher.watch(&files),
            // Once the window has gone, nobody waits.
            PlatformCall::AllowSleep => _ = self.sleep_allowed.send(()),
            // COM then starts a new copy for a click, and the new copy waits for this one to exit.
            PlatformCall::StopAccepting(_answer) => drop(lock(&self.window).take()),
            PlatformCall::Install(manifest, answer) => {
                answer.give(install(&manifest).inspect(|()| self.host.refresh_permission()));
            }
            PlatformCall::ListInstalledSchemes(answer) => {
                answer.give(super::registry::installed_schemes(&self.manifest));
            }
            PlatformCall::Uninstall(answer) => {
                answer.give(uninstall(&self.manifest).inspect(|()| self.host.refresh_permission()));
            }
            PlatformCall::UseDisplay(answer) => answer.give(crate::port::Display::Ready),
            PlatformCall::Finish(ending, answer) => {
                self.worker.stop();
                self.watcher.stop();
                self.alarm.set(None);
                lock(&self.window).take();
                answer.give(self.instance.end(ending));
            }
            PlatformCall::Session(_) | PlatformCall::SetBusy(_) | PlatformCall::ForgoEventLoop => {}
        }
    }
}
