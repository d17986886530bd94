//! Linux: a lock and a socket for single instance, and D-Bus for the desktop.

mod application;
mod bus;
mod clock;
mod desktop;
mod dirs;
mod display;
mod install;
mod listener;
mod logind;
mod notifications;
mod opener;
mod other_buses;
mod portal;
mod push;
mod sandbox_socket;
mod services;
mod signals;
mod system_bus;
mod timer;
#[cfg(feature = "tray")]
mod tray;

use std::{
    env,
    ffi::OsString,
    io,
    path::PathBuf,
    process::Command,
    sync::{Arc, Mutex, atomic::Ordering},
};

use apphooks_core::display::Variables;
pub(crate) use clock::process_age;
use dirs::Dirs;
use display::DisplayFiles;
pub(crate) use install::{install, uninstall};
use services::{Process, Services};

use super::{
    Startup, Watcher, folders,
    instance::{self, HandOff, InstanceLock},
    package::Package,
};
use crate::{
    ActivationToken, InstallError, LaunchError, lock,
    port::{
        Display, Ending, Folder, Folders, LaunchCause, Platform, PlatformCall, Port, Profile,
        RealClock, Scheduler, Start, random_id,
    },
};

const TOKEN_VARIABLES: [&str; 2] = ["XDG_ACTIVATION_TOKEN", "DESKTOP_STARTUP_ID"];

struct Linux {
    process: Arc<Process>,
    clock: RealClock,
    services: Services,
    watcher: Watcher,
    instance_lock: Mutex<Option<InstanceLock>>,
    display_files: DisplayFiles,
    /// For a restart.
    args: Vec<OsString>,
    next_display: Mutex<Option<Variables>>,
}

/// Makes this process the app. If a copy is running, hands the invocation to it and returns `None`.
pub(crate) fn start(startup: Startup) -> Result<Option<Start>, LaunchError> {
    let Startup { manifest, invocation, wakes_for_notifications, leaves_signals } = startup;
    let dirs = Dirs::find().map_err(LaunchError::system("find the home folder"))?;
    let token = TOKEN_VARIABLES.iter().find_map(|name| ActivationToken::new(env::var(name).ok()?));
    let (id, launch_id, state_folder) = (manifest.id(), random_id(), dirs.state(manifest.id()));
    let usual = Folders::new(|folder| dirs.folder(folder, id));
    let display_files = DisplayFiles::inside(usual.get(Folder::State));
    let (instance_lock, listeners) = if manifest.is_single_instance() {
        let mut hand_off = HandOff::of(&invocation, token.as_ref(), launch_id);
        let is_service = invocation.is_service();
        if is_service {
            other_buses::add_own(&mut hand_off);
        }
        let check = || if is_service { Ok(()) } else { display_files.check_launch() };
        match instance::elect(state_folder, || dirs.runtime(id), &hand_off, check)? {
            Some((lock, listeners)) => (Some(lock), listeners),
            None => return Ok(None),
        }
    } else {
        (None, Vec::new())
    };
    display_files.clear();
    if let Package::Flatpak { id: own } = Package::get()
        && !format!("{id}.").starts_with(&format!("{own}."))
    {
        tracing::warn!("links and clicks cannot start the app; give it the Flatpak's id, `{own}`");
    }

    let folders = folders::choose(&manifest, usual)?;
    let profile = Profile {
        scheduler: Scheduler::of_desktop(wakes_for_notifications),
        shares_folders: !manifest.is_single_instance(),
        ..Profile::desktop(folders.clone())
    };
    let (program, clock) = (Package::get().program(&manifest).ok(), RealClock::start());
    let process = Arc::new(Process {
        manifest,
        mailbox: Arc::default(),
        wakes_for_notifications,
        leaves_signals,
        dirs,
        folders,
        program,
        is_quitting: false.into(),
    });
    let linux = Linux {
        services: Services::start(Arc::clone(&process), listeners)
            .map_err(LaunchError::system("listen to the system"))?,
        watcher: Watcher::new(&process.mailbox),
        process: Arc::clone(&process),
        clock,
        instance_lock: Mutex::new(instance_lock),
        display_files,
        next_display: Mutex::default(),
        args: invocation.command_line().args().iter().skip(1).cloned().collect(),
    };
    let is_login = invocation.is_login();
    let activation = invocation.into_activation().map(|activation| activation.with_token(token));
    let port = Port::new(linux, profile, &process.mailbox, clock);
    Ok(Some(Start { port, cause: LaunchCause::of(activation, Some(launch_id)), is_login }))
}

/// Returns `(root, inner)`. An app's local sockets are in `<root>/<id>/<inner>`.
pub(crate) fn local_folders() -> io::Result<(PathBuf, &'static str)> {
    Ok((Dirs::find()?.runtime_root(), ""))
}

impl Platform for Linux {
    fn call(&self, call: PlatformCall) {
        match call {
            PlatformCall::Service(call) => self.services.call(call),
            PlatformCall::WakeAt(deadline) => {
                self.services.wake_at(self.clock.instant_of(deadline))
            }
            PlatformCall::Watch(files) => self.watcher.watch(&files),
            PlatformCall::AllowSleep => self.services.allow_sleep(),
            PlatformCall::StopAccepting(answer) => {
                self.process.is_quitting.store(true, Ordering::Relaxed);
                self.services.release_name(answer);
            }
            PlatformCall::Install(manifest, answer) => answer.give(self.install(&manifest)),
            PlatformCall::ListInstalledSchemes(answer) => {
                answer.give(install::installed_schemes(&self.process.manifest));
            }
            PlatformCall::Uninstall(answer) => answer.give(uninstall(&self.process.manifest)),
            PlatformCall::UseDisplay(answer) => {
                let next = self.display_files.use_display();
                answer.give(if next.is_some() { Display::AfterRestart } else { Display::Ready });
                *lock(&self.next_display) = next;
            }
            PlatformCall::Finish(ending, answer) => answer.give(self.finish(ending)),
            PlatformCall::Session(_) | PlatformCall::SetBusy(_) | PlatformCall::ForgoEventLoop => {}
        }
    }
}

impl Linux {
    fn install(&self, manifest: &crate::Manifest) -> Result<(), InstallError> {
        // Use the path from the launch. After an update has replaced the program, the system no
        // longer reports its true path.
        match &self.process.program {
            Some(program) => install::install_program(manifest, program.clone()),
            None => install(manifest),
        }
    }

    fn finish(&self, ending: Ending) -> io::Result<()> {
        self.services.stop();
        self.watcher.stop();
        self.display_files.clear();
        lock(&self.instance_lock).take();
        if ending == Ending::Restart {
            let mut command =
                Command::new(self.process.program.as_ref().ok_or(io::ErrorKind::NotFound)?);
            for used_up in TOKEN_VARIABLES {
                command.env_remove(used_up);
            }
            command
                .envs(lock(&self.next_display).take().into_iter().flat_map(Variables::into_pairs));
            command.args(&self.args).spawn()?;
        }
        Ok(())
    }
}
