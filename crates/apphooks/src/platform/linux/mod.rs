//! Linux: a lock and a socket for single instance, and D-Bus for the desktop.

mod application;
mod bus;
mod clock;
mod dirs;
mod election;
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
    os::unix::ffi::OsStringExt,
    path::PathBuf,
    process::Command,
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

use apphooks_core::{Invocation, Uptime};
use dirs::Dirs;
use election::Seat;
pub(crate) use install::{install, uninstall};
use services::{Process, Services};

use super::{
    Cause, Ending, Folder, Instances, Job, Platform, Policy, Scheduler, Start, frame::HandOff,
    run_record::RunRecord,
};
use crate::{
    ActivationToken, InstallError, LaunchError, Manifest, PreviousRun, lock, runner::Mailbox,
};

/// The bus gives no reason for starting an app. The call that is the reason follows within this.
const FIRST_CALL_LIMIT: Duration = Duration::from_secs(1);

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
    let (seat, socket) = match policy.instances {
        Instances::Multiple => (None, None),
        Instances::Single => {
            match election::elect(&dirs, manifest.id(), &hand_off(&invocation, token.as_ref()))? {
                Some((seat, socket)) => (Some(seat), Some(socket)),
                None => return Ok(None),
            }
        }
    };

    let (record, previous_run) = dirs
        .state(manifest.id())
        .and_then(|folder| RunRecord::begin(&folder))
        .inspect_err(|error| tracing::warn!("cannot record this run: {error}"))
        .map_or((None, PreviousRun::None), |(record, previous)| (Some(record), previous));
    let args = invocation.command_line().args().iter().skip(1).cloned().collect();
    let run = Run { seat, record, args };
    let (manifest, program) = (Arc::clone(manifest), program().ok());
    let process =
        Arc::new(Process { manifest, mailbox: Arc::clone(mailbox), policy, dirs, program });

    let started = Instant::now();
    let services = Services::start(Arc::clone(&process), socket)
        .map_err(LaunchError::system("listen to the system"))?;
    let cause = match invocation.into_activation() {
        Some(activation) => Some(Cause::Activation(activation.with_token(token))),
        None => mailbox.accept_first_offer(FIRST_CALL_LIMIT),
    };

    let linux = Linux { process, started, services, run: Mutex::new(Some(run)) };
    Ok(Some(Start { platform: Arc::new(linux), cause, previous_run }))
}

fn hand_off(invocation: &Invocation, token: Option<&ActivationToken>) -> HandOff {
    let command_line = invocation.command_line();
    HandOff {
        folder: command_line.folder().as_os_str().to_owned().into_vec(),
        token: token.map_or("", ActivationToken::as_str).into(),
        args: command_line.raw_args().iter().cloned().map(OsString::into_vec).collect(),
    }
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

    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        thread::Builder::new().name("apphooks-blocking".into()).spawn(work).map(drop)
    }

    fn folder(&self, folder: Folder) -> PathBuf {
        self.process.dirs.folder(folder, self.process.manifest.id())
    }

    fn install(&self) -> Result<(), InstallError> {
        install(&self.process.manifest, self.process.policy.instances)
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
        if let Some(record) = run.record
            && ending != Ending::Unclean
            && let Err(error) = record.end_cleanly()
        {
            tracing::warn!("cannot record that this run ended cleanly: {error}");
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
