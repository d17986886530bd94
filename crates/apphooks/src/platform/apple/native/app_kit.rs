//! macOS. `ui_kit.rs` has the same functions.

use std::{
    mem, ptr,
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use block2::RcBlock;
use dispatch2::{
    _dispatch_source_type_memorypressure, DispatchObject, DispatchQueue, DispatchSource,
};
use objc2::{MainThreadMarker, msg_send, rc::Retained, runtime::Bool, sel};
use objc2_app_kit::{
    NSApplication, NSApplicationDidBecomeActiveNotification,
    NSApplicationDidFinishLaunchingNotification, NSApplicationLaunchIsDefaultLaunchKey,
    NSApplicationTerminateReply, NSApplicationWillFinishLaunchingNotification,
    NSApplicationWillTerminateNotification, NSMenu, NSMenuItem, NSWorkspace,
    NSWorkspaceDidWakeNotification, NSWorkspaceWillSleepNotification,
};
use objc2_foundation::{
    NSAppleEventDescriptor, NSAppleEventManager, NSArray, NSDictionary,
    NSDistributedNotificationCenter, NSNotification, NSNotificationCenter, NSNumber, NSString,
    NSURL, NSUserActivity, NSUserDefaults, ns_string,
};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    iterator::Signals,
    low_level::emulate_default_handler,
};

use super::{
    center_delegate, convert,
    delegate::{self, methods},
    manifest, observe, on_main, report_on, tell, values,
};
use crate::{
    ActivationKind, QuitReason, ScreenLock, SystemEvent,
    platform::Host,
    port::{EventLoop, Folders, Profile, Scheduler},
};

static OWES_REPLY: AtomicBool = AtomicBool::new(false);

pub(super) fn profile(folders: Folders, _: MainThreadMarker) -> Profile {
    let event_loop = EventLoop::Own(super::event_loop::run);
    Profile { scheduler: Scheduler::APPLE, event_loop, ..Profile::desktop(folders) }
}

/// This must not touch the shared application, because tao has to create it with tao's own class.
pub(super) fn connect(_: MainThreadMarker) {
    let (center, system) =
        (NSNotificationCenter::defaultCenter(), NSDistributedNotificationCenter::defaultCenter());
    let workspace = NSWorkspace::sharedWorkspace().notificationCenter();
    // SAFETY: these are constants of AppKit.
    unsafe {
        observe(&center, NSApplicationWillFinishLaunchingNotification, |_| will_finish_launching());
        observe(&center, NSApplicationDidFinishLaunchingNotification, did_finish_launching);
        observe(&center, NSApplicationDidBecomeActiveNotification, |_| {
            tell(Host::refresh_permission)
        });
        observe(&center, NSApplicationWillTerminateNotification, |_| {
            tell(|host| host.will_terminate(Duration::ZERO));
        });
        report_on(&workspace, NSWorkspaceWillSleepNotification, SystemEvent::WillSleep);
        report_on(&workspace, NSWorkspaceDidWakeNotification, SystemEvent::DidWake);
    }
    let [locked, unlocked] =
        [ScreenLock::Locked, ScreenLock::Unlocked].map(SystemEvent::ScreenLock);
    report_on(&system, ns_string!("com.apple.screenIsLocked"), locked);
    report_on(&system, ns_string!("com.apple.screenIsUnlocked"), unlocked);
    leave_arguments_alone();
    watch_memory();
}

/// Joins the delegate. The toolkit has set it by now, and the link that starts the app has not
/// arrived yet.
fn will_finish_launching() {
    if let Some(main) = MainThreadMarker::new() {
        // SAFETY: that is the application, on the main thread.
        unsafe { delegate::join(&NSApplication::sharedApplication(main), extend) };
    }
}

fn did_finish_launching(posted: &NSNotification) {
    // SAFETY: this is a constant of AppKit.
    let key = unsafe { NSApplicationLaunchIsDefaultLaunchKey };
    let value = posted.userInfo().and_then(|info| info.objectForKey(key));
    let is_default = value.and_then(|value| value.downcast_ref().map(NSNumber::boolValue));
    MainThreadMarker::new().inspect(|main| center_delegate::take_over(*main));
    tell(|host| host.did_finish_launching(values::launching(is_default)));
}

fn watch_memory() {
    const WARN_OR_CRITICAL: usize = 0x2 | 0x4;
    // SAFETY: a source of this type takes no handle. It copies the block, which is only called on
    // the main queue, and which keeps the source alive for as long as the process.
    unsafe {
        let kind = (&raw const _dispatch_source_type_memorypressure).cast_mut();
        let source = DispatchSource::new(kind, 0, WARN_OR_CRITICAL, Some(DispatchQueue::main()));
        let watched = source.clone();
        let block = RcBlock::new(move || {
            let pressure = values::pressure(watched.data());
            pressure.inspect(|it| tell(|host| host.send(SystemEvent::MemoryWarning(*it))));
        });
        source.set_event_handler_with_block(RcBlock::as_ptr(&block));
        source.activate();
    }
}

/// The first signal quits, and a second kills.
pub(super) fn watch_signals() -> std::io::Result<()> {
    let mut signals = Signals::new([SIGTERM, SIGINT])?;
    let watch = move || {
        let mut is_first = true;
        for signal in &mut signals {
            if mem::take(&mut is_first) {
                tell(|host| host.quit(QuitReason::Signal));
            } else if let Err(error) = emulate_default_handler(signal) {
                tracing::error!("cannot end the process: {error}");
            }
        }
    };
    thread::Builder::new().name("apphooks-signals".into()).spawn(watch).map(drop)
}

methods! { extend:
    [application:openURLs:] |original, application: &AnyObject, urls: &NSArray<NSURL>| -> () {
        let texts = urls.iter().filter_map(|url| url.absoluteString()).map(|url| url.to_string());
        values::open(texts).inspect(|kind| tell(|host| host.activate(kind.clone())));
        original.inspect(|call| call(application, urls));
    }

    [application:continueUserActivity:restorationHandler:]
    |original, application: &AnyObject, activity: &NSUserActivity, restore: *mut AnyObject| -> Bool {
        convert::activity(activity).inspect(|kind| tell(|host| host.activate(kind.clone())));
        original.map(|call| call(application, activity, restore));
        Bool::YES
    }

    [applicationShouldHandleReopen:hasVisibleWindows:]
    |original, application: &AnyObject, has_windows: Bool| -> Bool {
        tell(|host| host.activate(ActivationKind::Launch));
        original.map_or(Bool::YES, |call| call(application, has_windows))
    }

    [applicationShouldTerminate:] |original, application: &AnyObject| -> NSApplicationTerminateReply {
        if original.is_some_and(|call| call(application) == NSApplicationTerminateReply::TerminateCancel) {
            return NSApplicationTerminateReply::TerminateCancel;
        }
        // "Later" would block the windows in which the app asks its user, and "cancel" would stop a
        // logout. So "later" is only for a logout.
        if is_logging_out() {
            tell(|host| host.quit(QuitReason::SessionEnd));
            if super::event_loop::run_to_end() {
                return NSApplicationTerminateReply::TerminateNow;
            }
            OWES_REPLY.store(true, Ordering::Relaxed);
            return NSApplicationTerminateReply::TerminateLater;
        }
        tell(|host| host.quit(QuitReason::User));
        NSApplicationTerminateReply::TerminateCancel
    }

    [application:didReceiveRemoteNotification:]
    |original, application: &AnyObject, payload: &NSDictionary| -> () {
        tell(|host| host.push(None, convert::json(payload), drop));
        original.inspect(|call| call(application, payload));
    }

    [applicationDockMenu:] |original, application: &NSApplication| -> *mut NSMenu {
        let theirs = original.map(|call| call(application)).filter(|menu| !menu.is_null());
        theirs.or_else(|| dock_menu(application).map(Retained::autorelease_return)).unwrap_or(ptr::null_mut())
    }

    [appHooksChooseShortcut:] |_original, item: &NSMenuItem| -> () {
        let index = usize::try_from(item.tag()).ok();
        let chosen = manifest().zip(index).and_then(|(app, index)| app.shortcuts().get(index).cloned());
        chosen.inspect(|it| tell(|host| host.activate(ActivationKind::Shortcut(it.clone()))));
    }
}

/// The event that asks an app to quit has a reason only at a logout, a restart or a shutdown.
fn is_logging_out() -> bool {
    const QUIT_REASON: u32 = u32::from_be_bytes(*b"why?");
    NSAppleEventManager::sharedAppleEventManager().currentAppleEvent().is_some_and(|event| {
        // SAFETY: the method takes a keyword of four bytes, and returns a descriptor or nil.
        let reason: Option<Retained<NSAppleEventDescriptor>> =
            unsafe { msg_send![&event, attributeDescriptorForKeyword: QUIT_REASON] };
        reason.is_some()
    })
}

/// Stops AppKit from opening the arguments as files. apphooks has read them already.
fn leave_arguments_alone() {
    let (key, no): (_, &objc2::runtime::AnyObject) =
        (ns_string!("NSTreatUnknownArgumentsAsOpen"), ns_string!("NO"));
    let defaults = NSDictionary::from_slices(&[key], &[no]);
    // SAFETY: the one value is a string, which is a property list.
    unsafe { NSUserDefaults::standardUserDefaults().registerDefaults(&defaults) };
}

fn dock_menu(application: &NSApplication) -> Option<Retained<NSMenu>> {
    let (menu, manifest) = (NSMenu::new(MainThreadMarker::from(application)), manifest()?);
    for (index, shortcut) in (0..).zip(manifest.shortcuts()) {
        let (title, action) = (NSString::from_str(shortcut.title()), sel!(appHooksChooseShortcut:));
        // SAFETY: with no target the action goes to the delegate, which has that method.
        let item = unsafe {
            menu.addItemWithTitle_action_keyEquivalent(&title, Some(action), ns_string!(""))
        };
        item.setTag(index);
    }
    Some(menu)
}

pub(super) fn set_badge(count: u32, main: MainThreadMarker) {
    let label = (count > 0).then(|| NSString::from_str(&count.to_string()));
    NSApplication::sharedApplication(main).dockTile().setBadgeLabel(label.as_deref());
}

pub(super) fn open_settings(_: MainThreadMarker) {
    let pane = ns_string!("x-apple.systempreferences:com.apple.preference.notifications");
    if !NSURL::URLWithString(pane).is_some_and(|url| NSWorkspace::sharedWorkspace().openURL(&url)) {
        tracing::warn!("the system did not open its settings");
    }
}

pub(super) fn reduces_motion() -> bool {
    NSWorkspace::sharedWorkspace().accessibilityDisplayShouldReduceMotion()
}

pub(super) fn register_push(main: MainThreadMarker) {
    NSApplication::sharedApplication(main).registerForRemoteNotifications();
}

pub(super) fn unregister_push(main: MainThreadMarker) {
    NSApplication::sharedApplication(main).unregisterForRemoteNotifications();
}

/// Lets a logout continue. The reply is queued, because the toolkit's handlers must not be
/// re-entered.
pub(super) fn did_exit() {
    if OWES_REPLY.swap(false, Ordering::Relaxed) {
        on_main(|main| {
            NSApplication::sharedApplication(main).replyToApplicationShouldTerminate(true)
        });
    }
}
