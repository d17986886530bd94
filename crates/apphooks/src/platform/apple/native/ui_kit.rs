//! iOS and tvOS. `app_kit.rs` has the same functions.
#![expect(deprecated, reason = "their successors need iOS 17")]

use std::{cell::Cell, ptr::NonNull, time::Duration};

use block2::{DynBlock, RcBlock};
use objc2::{AnyThread, MainThreadMarker, rc::Retained};
use objc2_foundation::{
    NSBundle, NSDictionary, NSError, NSNotificationCenter, NSSet, NSString, NSURL, NSUserActivity,
    ns_string,
};
use objc2_ui_kit::{
    UIApplication, UIApplicationDidBecomeActiveNotification,
    UIApplicationDidFinishLaunchingNotification, UIApplicationDidReceiveMemoryWarningNotification,
    UIApplicationOpenSettingsURLString, UIApplicationProtectedDataDidBecomeAvailable,
    UIApplicationProtectedDataWillBecomeUnavailable, UIApplicationWillTerminateNotification,
    UIBackgroundFetchResult, UIBackgroundTaskIdentifier, UIDevice, UISceneSession,
    UIUserInterfaceIdiom,
};

use super::{
    convert,
    delegate::{self, methods},
    observe, report_on, scene_delegate, tell,
    values::{ID_KEY, SCENE_ACTIVITY, Shares},
};
use crate::{
    FetchResult, FormFactor, MemoryPressure, SceneId, ScreenLock, SystemEvent,
    platform::Host,
    port::{Folders, Launching, Profile, Scheduler, SessionCall},
};

thread_local!(static TASK: Cell<Option<UIBackgroundTaskIdentifier>> = const { Cell::new(None) });

/// Returns the scene manifest of `Info.plist`, as JSON.
pub(super) fn scene_manifest() -> Option<Vec<u8>> {
    let key = ns_string!("UIApplicationSceneManifest");
    let manifest = NSBundle::mainBundle().objectForInfoDictionaryKey(key)?;
    manifest.downcast_ref().map(convert::json)
}

pub(super) fn profile(folders: Folders, main: MainThreadMarker) -> Profile {
    let is_tablet = UIDevice::currentDevice(main).userInterfaceIdiom() == UIUserInterfaceIdiom::Pad;
    let form_factor = if is_tablet { FormFactor::Tablet } else { FormFactor::Phone };
    // tvOS shows no notifications.
    let scheduler = if cfg!(target_os = "tvos") { Scheduler::App } else { Scheduler::APPLE };
    Profile { scheduler, only_system_quits: true, ..Profile::mobile(folders, form_factor) }
}

/// The application object does not exist yet. The toolkit creates it.
pub(super) fn connect(_: MainThreadMarker) {
    let center = NSNotificationCenter::defaultCenter();
    let [locked, unlocked] =
        [ScreenLock::Locked, ScreenLock::Unlocked].map(SystemEvent::ScreenLock);
    let memory = SystemEvent::MemoryWarning(MemoryPressure::Critical);
    scene_delegate::register(&center);
    // SAFETY: these are constants of UIKit.
    unsafe {
        observe(&center, UIApplicationDidFinishLaunchingNotification, |_| did_finish_launching());
        observe(&center, UIApplicationDidBecomeActiveNotification, |_| {
            tell(Host::refresh_permission)
        });
        observe(&center, UIApplicationWillTerminateNotification, |_| {
            tell(|host| host.will_terminate(Duration::ZERO));
        });
        report_on(&center, UIApplicationDidReceiveMemoryWarningNotification, memory);
        report_on(&center, UIApplicationProtectedDataWillBecomeUnavailable, locked);
        report_on(&center, UIApplicationProtectedDataDidBecomeAvailable, unlocked);
    }
}

/// With scenes, the launch's options come with the first scene, or as the push that follows.
fn did_finish_launching() {
    let Some(main) = MainThreadMarker::new() else { return };
    let application = UIApplication::sharedApplication(main);
    // SAFETY: that is the application, on the main thread.
    unsafe { delegate::join(&application, extend) };
    scene_delegate::join_toolkit();
    #[cfg(not(target_os = "tvos"))]
    super::center_delegate::take_over(main);
    tell(|host| {
        if !application.isProtectedDataAvailable() {
            host.send(SystemEvent::ScreenLock(ScreenLock::Locked));
        }
        host.did_finish_launching(Launching::ProbablyInBackground);
    });
}

/// In the order of [`FetchResult`]. When results are combined, the later one in this list wins.
const RESULTS: [(FetchResult, UIBackgroundFetchResult); 3] = [
    (FetchResult::NoData, UIBackgroundFetchResult::NoData),
    (FetchResult::Failed, UIBackgroundFetchResult::Failed),
    (FetchResult::NewData, UIBackgroundFetchResult::NewData),
];

methods! { extend:
    [application:didDiscardSceneSessions:]
    |original, application: &AnyObject, sessions: &NSSet<UISceneSession>| -> () {
        for session in sessions {
            tell(|host| host.discard_scene(&session.persistentIdentifier().to_string()));
        }
        original.inspect(|call| call(application, sessions));
    }

    [application:didReceiveRemoteNotification:fetchCompletionHandler:]
    |original, application: &AnyObject, payload: &NSDictionary, done: &DynBlock<dyn Fn(UIBackgroundFetchResult)>| -> () {
        let finish = convert::completion(done, |done, result| {
            let found = RESULTS.iter().find(|(ours, _)| *ours == result);
            done.call((found.map_or(UIBackgroundFetchResult::Failed, |(_, theirs)| *theirs),));
        });
        let shares = Shares::new(FetchResult::NoData, Ord::max, finish);
        tell(|host| host.push(None, convert::json(payload), shares.share()));
        if let Some(call) = original {
            let share = shares.share();
            call(application, payload, &RcBlock::new(move |result| {
                let found = RESULTS.iter().find(|(_, theirs)| *theirs == result);
                share(found.map_or(FetchResult::Failed, |(ours, _)| *ours));
            }));
        }
    }
}

pub(super) fn keep_alive(is_busy: bool, main: MainThreadMarker) {
    let application = UIApplication::sharedApplication(main);
    // The system kills an app whose background time runs out before it ends the task.
    let expired = RcBlock::new(move || keep_alive(false, main));
    let task =
        is_busy.then(|| application.beginBackgroundTaskWithExpirationHandler(Some(&expired)));
    TASK.replace(task).inspect(|ended| application.endBackgroundTask(*ended));
}

fn find_session(application: &UIApplication, id: &str) -> Option<Retained<UISceneSession>> {
    application
        .openSessions()
        .iter()
        .find(|session| session.persistentIdentifier().to_string() == id)
}

fn log_failure() -> RcBlock<dyn Fn(NonNull<NSError>)> {
    RcBlock::new(|error: NonNull<NSError>| {
        // SAFETY: UIKit passes a valid error.
        tracing::warn!("the system refused a request about a scene: {}", unsafe { error.as_ref() });
    })
}

pub(super) fn call_session(call: SessionCall, main: MainThreadMarker) {
    match call {
        SessionCall::Open { scene, session, .. } => open_scene(scene, session.as_deref(), main),
        SessionCall::Destroy(session) => destroy_scene(&session, main),
    }
}

fn open_scene(scene: SceneId, session: Option<&str>, main: MainThreadMarker) {
    let application = UIApplication::sharedApplication(main);
    let session = session.and_then(|id| find_session(&application, id));
    let activity = NSUserActivity::initWithActivityType(
        NSUserActivity::alloc(),
        &NSString::from_str(SCENE_ACTIVITY),
    );
    let (key, id) = (NSString::from_str(ID_KEY), NSString::from_str(&scene.to_string()));
    // SAFETY: a dictionary of strings is one of objects, and strings are allowed in an activity.
    unsafe {
        activity.setUserInfo(Some(NSDictionary::from_slices(&[&*key], &[&*id]).cast_unchecked()))
    };
    application.requestSceneSessionActivation_userActivity_options_errorHandler(
        session.as_deref(),
        Some(&activity),
        None,
        Some(&log_failure()),
    );
}

fn destroy_scene(session: &str, main: MainThreadMarker) {
    let application = UIApplication::sharedApplication(main);
    if let Some(session) = find_session(&application, session) {
        application.requestSceneSessionDestruction_options_errorHandler(
            &session,
            None,
            Some(&log_failure()),
        );
    }
}

#[cfg(not(target_os = "tvos"))]
pub(super) fn set_badge(count: u32, main: MainThreadMarker) {
    UIApplication::sharedApplication(main)
        .setApplicationIconBadgeNumber(count.try_into().unwrap_or(isize::MAX));
}

pub(super) fn open_settings(main: MainThreadMarker) {
    // SAFETY: this is a constant of UIKit, and an empty dictionary has no value of a wrong type.
    unsafe {
        if let Some(url) = NSURL::URLWithString(UIApplicationOpenSettingsURLString) {
            UIApplication::sharedApplication(main).openURL_options_completionHandler(
                &url,
                &NSDictionary::new(),
                None,
            );
        }
    }
}

pub(super) fn reduces_motion() -> bool {
    objc2_ui_kit::UIAccessibilityIsReduceMotionEnabled()
}

pub(super) fn register_push(main: MainThreadMarker) {
    UIApplication::sharedApplication(main).registerForRemoteNotifications();
}

pub(super) fn unregister_push(main: MainThreadMarker) {
    UIApplication::sharedApplication(main).unregisterForRemoteNotifications();
}
