//! The Apple back end's calls to the system's frameworks: the launch, and what macOS and iOS share.

#![expect(unsafe_code, reason = "Objective-C")]

#[cfg(target_os = "macos")]
#[path = "app_kit.rs"]
mod kit;
#[cfg(not(target_os = "macos"))]
#[path = "ui_kit.rs"]
mod kit;

#[cfg(not(target_os = "tvos"))]
mod center;
#[cfg(not(target_os = "tvos"))]
mod center_delegate;
mod convert;
mod delegate;
#[cfg(target_os = "macos")]
mod event_loop;
#[cfg(all(target_os = "macos", feature = "login"))]
mod login;
mod opener;
#[cfg(not(target_os = "macos"))]
mod scene_delegate;
mod services;

use std::{
    io,
    path::PathBuf,
    ptr::NonNull,
    sync::{Arc, Mutex, Once},
};

use block2::RcBlock;
use dispatch2::DispatchQueue;
use objc2::MainThreadMarker;
use objc2_foundation::{
    NSHomeDirectory, NSNotification, NSNotificationCenter, NSString,
    NSSystemClockDidChangeNotification, NSSystemTimeZoneDidChangeNotification,
};

#[cfg(not(target_os = "macos"))]
use super::scenes;
use super::{displaced, values};
use crate::{
    ActivationKind, InstallError, LaunchError, Manifest, SystemEvent, TimeChange, lock,
    platform::{Alarm, Host, Startup, Worker},
    port::{
        Ending, Folders, LaunchCause, Launching, Platform, PlatformCall, Port, RealClock, Start,
    },
};

/// The app that receives the system's callbacks. It is global, because callbacks carry no pointer
/// of ours, and a process has one app.
static CURRENT: Mutex<Option<(Host, Arc<Manifest>)>> = Mutex::new(None);

struct Apple {
    host: Host,
    worker: Worker,
    alarm: Alarm,
    #[cfg(target_os = "macos")]
    watcher: crate::platform::Watcher,
    #[cfg(target_os = "macos")]
    instance: crate::platform::desktop::Instance,
}

#[cfg(target_os = "macos")]
#[expect(clippy::unnecessary_wraps, reason = "it can fail elsewhere")]
/// Returns `(root, inner)`. An app's local sockets are in `<root>/<id>/<inner>`.
pub(crate) fn local_folders() -> io::Result<(PathBuf, &'static str)> {
    Ok((support_folder(), "state"))
}

fn support_folder() -> PathBuf {
    // tvOS lets an app write only to `Caches`, and may empty that folder.
    let parent = if cfg!(target_os = "tvos") { "Caches" } else { "Application Support" };
    [&NSHomeDirectory().to_string(), "Library", parent].iter().collect()
}

/// Makes this process the app. If a copy is running, hands the invocation to it and returns `None`.
pub(crate) fn start(
    Startup { manifest, invocation, leaves_signals, .. }: Startup,
) -> Result<Option<Start>, LaunchError> {
    static CONNECTED: Once = Once::new();

    let refuse = |why: &str| LaunchError::system("launch")(io::Error::other(why));
    let main = MainThreadMarker::new().ok_or_else(|| refuse("call `launch` on the main thread"))?;
    let mut profile =
        kit::profile(Folders::inside(&support_folder().join(manifest.id().as_str())), main);
    profile.shares_folders = !manifest.is_single_instance();
    let (mailbox, clock) = (Arc::default(), RealClock::start());
    #[cfg(target_os = "macos")]
    let Some(instance) = crate::platform::desktop::Instance::begin(
        profile.folders.get(crate::port::Folder::State),
        &manifest,
        &invocation,
        &mailbox,
    )?
    else {
        return Ok(None);
    };
    #[cfg(target_os = "macos")]
    {
        profile.folders = crate::platform::folders::choose(&manifest, profile.folders)?;
    }
    #[cfg(target_os = "macos")]
    let launch_id = Some(instance.launch_id);
    #[cfg(not(target_os = "macos"))]
    let launch_id = None;
    #[cfg(not(target_os = "macos"))]
    scenes::check_manifest(kit::scene_manifest().as_deref()).map_err(|why| refuse(&why))?;

    // A link in the arguments, or a login, is the cause of the launch. Otherwise the system reports
    // the cause later.
    let is_login = invocation.is_login();
    let (plain, cause) = match invocation.into_activation() {
        Some(given) if is_login || *given.kind() != ActivationKind::Launch => {
            (None, LaunchCause::Command(given, launch_id))
        }
        plain => (plain, LaunchCause::Later),
    };
    let host = Host::new(&mailbox, plain);
    *lock(&CURRENT) = Some((host.clone(), Arc::clone(&manifest)));
    CONNECTED.call_once(|| {
        observe_time();
        kit::connect(main);
        if !leaves_signals {
            #[cfg(target_os = "macos")]
            kit::watch_signals()
                .unwrap_or_else(|error| tracing::warn!("cannot watch for signals: {error}"));
        }
    });
    #[cfg(not(target_os = "tvos"))]
    center::connect(&manifest, main);

    let apple = Apple {
        host,
        worker: Worker::start(&mailbox, services::serve)?,
        alarm: Alarm::start(mailbox.waker(), clock)?,
        #[cfg(target_os = "macos")]
        watcher: crate::platform::Watcher::new(&mailbox),
        #[cfg(target_os = "macos")]
        instance,
    };
    Ok(Some(Start { port: Port::new(apple, profile, &mailbox, clock), cause, is_login }))
}

pub(crate) fn install(_: &Manifest) -> Result<(), InstallError> {
    Err(InstallError::Unsupported)
}

pub(crate) use install as uninstall;

impl Platform for Apple {
    fn call(&self, call: PlatformCall) {
        match call {
            PlatformCall::Service(call) => self.worker.call(call),
            PlatformCall::WakeAt(deadline) => self.alarm.set(deadline),
            #[cfg(not(target_os = "macos"))]
            PlatformCall::Session(call) => on_main(move |main| kit::call_session(call, main)),
            #[cfg(not(target_os = "macos"))]
            PlatformCall::SetBusy(is_busy) => on_main(move |main| kit::keep_alive(is_busy, main)),
            #[cfg(target_os = "macos")]
            PlatformCall::Session(_) | PlatformCall::SetBusy(_) => {}
            #[cfg(target_os = "macos")]
            PlatformCall::Watch(files) => self.watcher.watch(&files),
            // Nobody edits an app's files here.
            #[cfg(not(target_os = "macos"))]
            PlatformCall::Watch(files) => drop(files),
            PlatformCall::ForgoEventLoop => self.host.did_finish_launching(Launching::ByUser),
            PlatformCall::Install(_, answer) | PlatformCall::Uninstall(answer) => {
                answer.give(Err(InstallError::Unsupported));
            }
            PlatformCall::ListInstalledSchemes(answer) => {
                answer.give(Err(InstallError::Unsupported));
            }
            PlatformCall::UseDisplay(answer) => answer.give(crate::port::Display::Ready),
            PlatformCall::Finish(ending, answer) => {
                self.worker.stop();
                self.alarm.set(None);
                answer.give(self.finish(ending));
            }
            PlatformCall::AllowSleep | PlatformCall::StopAccepting(_) => {}
        }
    }
}

impl Apple {
    #[cfg(target_os = "macos")]
    fn finish(&self, ending: Ending) -> io::Result<()> {
        self.watcher.stop();
        let ended = self.instance.end(ending);
        kit::did_exit();
        ended
    }

    #[cfg(not(target_os = "macos"))]
    #[expect(clippy::unused_self, reason = "the same as on macOS")]
    fn finish(&self, ending: Ending) -> io::Result<()> {
        match ending {
            Ending::Restart => Err(io::Error::other("only the system starts apps here")),
            Ending::Clean | Ending::Unclean => Ok(()),
        }
    }
}

/// Calls `forward` with the host of the running app, if there is one.
fn tell(forward: impl FnOnce(&Host)) {
    let current = lock(&CURRENT).clone();
    current.inspect(|(host, _)| forward(host));
}

#[cfg(not(target_os = "tvos"))]
fn manifest() -> Option<Arc<Manifest>> {
    lock(&CURRENT).as_ref().map(|(_, manifest)| Arc::clone(manifest))
}

fn on_main(work: impl FnOnce(MainThreadMarker) + Send + 'static) {
    // SAFETY: the main queue runs on the main thread.
    DispatchQueue::main().exec_async(|| work(unsafe { MainThreadMarker::new_unchecked() }));
}

/// Observes a notification until the process ends. `heard` runs on the thread that posts it.
fn observe(
    center: &NSNotificationCenter,
    name: &NSString,
    heard: impl Fn(&NSNotification) + Send + Sync + 'static,
) {
    // SAFETY: the center passes a valid notification.
    let block =
        RcBlock::new(move |posted: NonNull<NSNotification>| heard(unsafe { posted.as_ref() }));
    // SAFETY: the block can be called on any thread, and the center keeps it and the observer.
    unsafe { center.addObserverForName_object_queue_usingBlock(Some(name), None, None, &block) };
}

fn report_on(center: &NSNotificationCenter, name: &NSString, event: SystemEvent) {
    observe(center, name, move |_| tell(|host| host.send(event)));
}

fn observe_time() {
    let center = NSNotificationCenter::defaultCenter();
    // SAFETY: these are constants of Foundation.
    let (clock, zone) =
        unsafe { (NSSystemClockDidChangeNotification, NSSystemTimeZoneDidChangeNotification) };
    report_on(&center, clock, SystemEvent::TimeChange(TimeChange::Clock));
    report_on(&center, zone, SystemEvent::TimeChange(TimeChange::Zone));
}
