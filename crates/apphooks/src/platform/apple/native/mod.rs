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
#[cfg(not(target_os = "macos"))]
mod scene_delegate;
mod shell;

use std::{
    io,
    path::PathBuf,
    ptr::NonNull,
    sync::{Arc, Mutex, Once},
};

use apphooks_core::Invocation;
use block2::RcBlock;
use dispatch2::DispatchQueue;
use objc2::MainThreadMarker;
use objc2_foundation::{
    NSHomeDirectory, NSNotification, NSNotificationCenter, NSString,
    NSSystemClockDidChangeNotification, NSSystemTimeZoneDidChangeNotification,
};

use super::values;
use crate::{
    ActivationKind, InstallError, LaunchError, Manifest, SystemEvent, TimeChange,
    host::{Backend, Host, HostOptions, Hosted, Launching},
    lock,
    platform::{Beginning, Cause, Policy, Start},
    runner::Mailbox,
};

/// Whom the system's callbacks are for. They carry no pointer of ours, and a process has one app.
static CURRENT: Mutex<Option<(Host, Arc<Manifest>)>> = Mutex::new(None);

struct Apple {
    host: Host,
    #[cfg(target_os = "macos")]
    tenure: crate::platform::desktop::Tenure,
}

#[cfg(target_os = "macos")]
#[expect(clippy::unnecessary_wraps, reason = "it can fail elsewhere")]
/// The local streams of an app are in `<first>/<id>/<second>`.
pub(crate) fn local_folders() -> io::Result<(PathBuf, &'static str)> {
    Ok((support_folder(), "state"))
}

fn support_folder() -> PathBuf {
    // tvOS lets an app write nowhere else, and may empty it.
    let parent = if cfg!(target_os = "tvos") { "Caches" } else { "Application Support" };
    [&NSHomeDirectory().to_string(), "Library", parent].iter().collect()
}

/// Becomes the app, or hands `invocation` to the copy that is, and returns `None`.
pub(crate) fn start(
    manifest: &Arc<Manifest>,
    policy: Policy,
    invocation: Invocation,
    mailbox: &Arc<Mailbox>,
) -> Result<Option<Start>, LaunchError> {
    static CONNECTED: Once = Once::new();

    let refuse = |why| LaunchError::system("launch")(io::Error::other(why));
    let main = MainThreadMarker::new().ok_or_else(|| refuse("call `launch` on the main thread"))?;
    let folder = support_folder().join(manifest.id().as_str());
    #[cfg(target_os = "macos")]
    let Some(tenure) =
        crate::platform::desktop::Tenure::begin(&folder, manifest, &invocation, mailbox)?
    else {
        return Ok(None);
    };
    #[cfg(not(target_os = "macos"))]
    if !kit::has_scene_manifest() {
        return Err(refuse("Info.plist has no scene manifest; add it with `apphooks manifest`"));
    }

    // A link among the arguments is the cause. Else the system has yet to say.
    let (plain, beginning) = match invocation.into_activation() {
        Some(given) if *given.kind() != ActivationKind::Launch => {
            (None, Beginning::Known(Some(Cause::Activation(given))))
        }
        plain => (plain, Beginning::Later),
    };
    let host = Host::new(mailbox, plain);
    *lock(&CURRENT) = Some((host.clone(), Arc::clone(manifest)));
    CONNECTED.call_once(|| {
        observe_time();
        kit::connect(main);
    });
    #[cfg(not(target_os = "tvos"))]
    center::connect(manifest, main);

    let slots = if cfg!(target_os = "tvos") { 0 } else { values::BOOKING_SLOTS };
    let options = kit::describe(HostOptions::new(folder).with_booking_slots(slots), main);
    let backend = Apple {
        host: host.clone(),
        #[cfg(target_os = "macos")]
        tenure,
    };
    Hosted::start(&host, options, policy, Arc::new(shell::AppleShell), backend, beginning).map(Some)
}

pub(crate) fn install(_: &Manifest) -> Result<(), InstallError> {
    Err(InstallError::Unsupported)
}

pub(crate) use install as uninstall;

impl Backend for Apple {
    fn forgo_event_loop(&self) {
        self.host.did_finish_launching(Launching::ByUser);
    }

    #[cfg(target_os = "macos")]
    fn block_on(&self, poll: &mut dyn FnMut(&std::task::Waker) -> std::task::Poll<()>) {
        event_loop::run(poll);
    }

    #[cfg(target_os = "macos")]
    fn finish(&self, ending: crate::platform::Ending) -> io::Result<()> {
        self.tenure.end(ending)
    }
}

/// Gives a callback to the app.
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

/// Observes for as long as the process lives, on the thread that posts.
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
