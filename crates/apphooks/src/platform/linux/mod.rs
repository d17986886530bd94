//! Linux: a lock and a socket for single instance, and D-Bus for the desktop.

mod application;
mod bus;
mod clock;
mod dirs;
mod install;
mod listener;
mod logind;
mod notifications;
mod push;
mod services;
mod signals;
mod system_bus;
mod timer;

use std::{
    env,
    ffi::OsString,
    io,
    path::PathBuf,
    process::Command,
    sync::{Arc, Mutex},
    time::Instant,
};

use apphooks_core::{Invocation, Uptime};
use dirs::Dirs;
pub(crate) use install::{install, uninstall};
use services::{Process, Services};

use super::{
    Beginning, Cause, Ending, Folder, Job, Platform, Policy, RunRecord, Scheduler, Start,
    instance::{self, HandOff, Seat},
};
use crate::{ActivationToken, InstallError, LaunchError, Manifest, lock, runner::Mailbox};

const TOKEN_VARIABLES: [&str; 2] = ["XDG_ACTIVATION_TOKEN", "DESKTOP_STARTUP_ID"];

struct Linux {
    process: Arc<Process>,
    started: Instant,
    services: Services,
    run: Mutex<Option<Run>>,
}

/// What this process holds for as long as it is the app.
struct Run {
    seat: Option<Seat>,
    record: Option<RunRecord>,
    args: Vec<OsString>,
}

/// Becomes the app, or hands `invocation` to the copy that is, and returns `None`.
pub(crate) fn start(
    manifest: &Arc<Manifest>,
    policy: Policy,
    invocation: Invocation,
    mailbox: &Arc<Mailbox>,
) -> Result<Option<Start>, LaunchError> {
    let dirs = Dirs::find().map_err(LaunchError::system("find the home folder"))?;
    let token = TOKEN_VARIABLES.iter().find_map(|name| ActivationToken::new(env::var(name).ok()?));
    let (seat, socket) = if manifest.is_single_instance() {
        let folder = dirs.runtime(manifest.id());
        let folder = folder.map_err(LaunchError::system("make the app's runtime folder"))?;
        match instance::elect(&folder, &HandOff::of(&invocation, token.as_ref()))? {
            Some((seat, listener)) => (Some(seat), Some(listener.0)),
            None => return Ok(None),
        }
    } else {
        (None, None)
    };
    let (record, previous_run) = RunRecord::begin(dirs.state(manifest.id()));
    let args = invocation.command_line().args().iter().skip(1).cloned().collect();
    let run = Run { seat, record, args };
    let (manifest, program) = (Arc::clone(manifest), program().ok());
    let process =
        Arc::new(Process { manifest, mailbox: Arc::clone(mailbox), policy, dirs, program });

    let started = Instant::now();
    let services = Services::start(Arc::clone(&process), socket)
        .map_err(LaunchError::system("listen to the system"))?;
    let beginning = if let Some(activation) = invocation.into_activation() {
        Beginning::Known(Some(Cause::Activation(activation.with_token(token))))
    } else {
        // The bus gives no reason for starting an app. The call that is the reason follows.
        Beginning::Later
    };
    let linux = Linux { process, started, services, run: Mutex::new(Some(run)) };
    Ok(Some(Start { platform: Arc::new(linux), beginning, previous_run }))
}

/// The local streams of an app are in `<first>/<id>/<second>`.
pub(crate) fn local_folders() -> io::Result<(PathBuf, &'static str)> {
    Ok((Dirs::find()?.runtime_root(), ""))
}

/// The file that starts this app again.
fn program() -> io::Result<PathBuf> {
    let executable = env::current_exe()?;
    // An AppImage runs from a mount that ends with the process. Its children inherit the variables.
    let is_app_image = env::var_os("APPDIR").is_some_and(|mount| executable.starts_with(mount));
    Ok(env::var_os("APPIMAGE").filter(|_| is_app_image).map_or(executable, PathBuf::from))
}

impl Platform for Linux {
    fn now(&self) -> Uptime {
        Uptime::new(self.started.elapsed())
    }

    fn wake_at(&self, deadline: Option<Uptime>) {
        let instant =
            |deadline: Uptime| self.started.checked_add(deadline.since(Uptime::default()));
        self.services.wake_at(deadline.and_then(instant));
    }

    fn folder(&self, folder: Folder) -> PathBuf {
        self.process.dirs.folder(folder, self.process.manifest.id())
    }

    fn install(&self) -> Result<(), InstallError> {
        // After an update has replaced the file, the system no longer gives its true path.
        match &self.process.program {
            Some(program) => install::install_program(&self.process.manifest, program.clone()),
            None => install(&self.process.manifest),
        }
    }

    fn uninstall(&self) -> Result<(), InstallError> {
        uninstall(&self.process.manifest)
    }

    fn scheduler(&self) -> Scheduler {
        if self.process.policy.wakes_for_notifications { Scheduler::Timer } else { Scheduler::App }
    }

    fn perform(&self, job: Job) {
        self.services.perform(job);
    }

    fn allow_sleep(&self) {
        self.services.allow_sleep();
    }

    fn stop_accepting(&self) {
        self.services.release_name();
    }

    fn finish(&self, ending: Ending) -> io::Result<()> {
        let Some(run) = lock(&self.run).take() else { return Ok(()) };
        if let Some(record) = run.record {
            record.end(ending);
        }
        self.services.stop();
        drop(run.seat);

        if ending == Ending::Restart {
            let mut command =
                Command::new(self.process.program.as_ref().ok_or(io::ErrorKind::NotFound)?);
            for used_up in TOKEN_VARIABLES {
                command.env_remove(used_up);
            }
            command.args(run.args).spawn()?;
        }
        Ok(())
    }
}
