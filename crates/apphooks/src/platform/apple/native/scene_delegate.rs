//! The delegate of every `UIScene`.
//!
//! `Info.plist` names our class, because UIKit needs the class before we could set it. From 0.35
//! on, tao gives each scene tao's own class instead, so our methods go into that class too.

use objc2::{
    ClassType, MainThreadMarker, MainThreadOnly, define_class, msg_send, rc::Retained,
    runtime::AnyClass,
};
use objc2_foundation::{
    NSNotification, NSNotificationCenter, NSObjectProtocol, NSSet, NSUserActivity,
};
use objc2_ui_kit::{
    UIApplication, UIOpenURLContext, UIResponder, UIScene, UISceneConnectionOptions,
    UISceneDelegate, UISceneSession, UIWindow, UIWindowDidBecomeVisibleNotification, UIWindowScene,
    UIWindowSceneDelegate,
};

use super::{convert, delegate::methods, observe, scenes, tell, values};
use crate::{ActivationKind, Phase, port::SystemScene};

define_class!(
    // SAFETY: `UIResponder` asks nothing of a subclass, and this has no `Drop`.
    #[unsafe(super(UIResponder))]
    #[thread_kind = MainThreadOnly]
    #[name = "AppHooksSceneDelegate"]
    struct SceneDelegate;

    // SAFETY: `NSObject` implements this protocol for us.
    unsafe impl NSObjectProtocol for SceneDelegate {}
    // SAFETY: all methods of this protocol are optional.
    unsafe impl UISceneDelegate for SceneDelegate {}
    // SAFETY: all methods of this protocol are optional too.
    unsafe impl UIWindowSceneDelegate for SceneDelegate {}
);

// Each method calls the toolkit's method first, because the app may open a window in the scene at
// once.
methods! { extend_for_scenes:
    [scene:willConnectToSession:options:]
    |original, scene: &UIScene, session: &UISceneSession, options: &UISceneConnectionOptions| -> () {
        original.inspect(|call| call(scene, session, options));
        if let Some(connection) = connection(session, options) {
            tell(|host| host.connect_scene(connection));
        }
    }

    [sceneDidDisconnect:] |original, scene: &UIScene| -> () {
        original.inspect(|call| call(scene));
        tell(|host| host.disconnect_scene(&session_of(scene)));
    }

    [sceneWillEnterForeground:] |original, scene: &UIScene| -> () {
        original.inspect(|call| call(scene));
        set_phase(scene, Phase::Inactive);
    }

    [sceneDidBecomeActive:] |original, scene: &UIScene| -> () {
        original.inspect(|call| call(scene));
        set_phase(scene, Phase::Active);
    }

    [sceneWillResignActive:] |original, scene: &UIScene| -> () {
        original.inspect(|call| call(scene));
        set_phase(scene, Phase::Inactive);
    }

    [sceneDidEnterBackground:] |original, scene: &UIScene| -> () {
        original.inspect(|call| call(scene));
        set_phase(scene, Phase::Background);
    }

    [scene:openURLContexts:] |original, scene: &UIScene, contexts: &NSSet<UIOpenURLContext>| -> () {
        original.inspect(|call| call(scene, contexts));
        activate(scene, open(contexts));
    }

    [scene:continueUserActivity:] |original, scene: &UIScene, activity: &NSUserActivity| -> () {
        original.inspect(|call| call(scene, activity));
        activate(scene, convert::activity(activity));
    }
}

#[cfg(not(target_os = "tvos"))]
methods! { extend_for_shortcuts:
    [windowScene:performActionForShortcutItem:completionHandler:]
    |original, scene: &UIWindowScene, item: &objc2_ui_kit::UIApplicationShortcutItem, done: &block2::DynBlock<dyn Fn(objc2::runtime::Bool)>| -> () {
        match (shortcut(item), original) {
            (None, Some(call)) => call(scene, item, done),
            (chosen, _) => {
                done.call((chosen.is_some().into(),));
                activate(scene, chosen);
            }
        }
    }
}

fn extend(class: &AnyClass) {
    extend_for_scenes(class);
    #[cfg(not(target_os = "tvos"))]
    extend_for_shortcuts(class);
}

pub(super) fn register(center: &NSNotificationCenter) {
    // The first use of a class makes it known to the runtime.
    extend(SceneDelegate::class());
    // SAFETY: this is a constant of UIKit.
    observe(center, unsafe { UIWindowDidBecomeVisibleNotification }, attach_stray_window);
}

/// Call this after tao has created its classes, and before the first scene connects.
pub(super) fn join_toolkit() {
    AnyClass::get(c"TaoSceneDelegate").inspect(|class| extend(class));
}

/// Puts a window without a scene into one, because UIKit shows a window only in a scene. This is
/// for an adapter that does not call `apphooks_window::put_in_scene`.
fn attach_stray_window(posted: &NSNotification) {
    let window = posted.object().and_then(|object| object.downcast::<UIWindow>().ok());
    let window = window.filter(|window| window.windowScene().is_none());
    let Some((window, main)) = window.zip(MainThreadMarker::new()) else { return };
    let connected = UIApplication::sharedApplication(main).connectedScenes();
    let connected = connected.iter().filter_map(|scene| scene.downcast::<UIWindowScene>().ok());
    let empty = connected.filter(|scene| scene.windows().is_empty());
    if let Some(scene) = scenes::for_stray_window(window.class().name(), empty) {
        window.setWindowScene(Some(&scene));
    }
}

fn connection(session: &UISceneSession, options: &UISceneConnectionOptions) -> Option<SystemScene> {
    // SAFETY: these are the properties' types, except that they can be nil.
    let (contexts, activities) = unsafe {
        let contexts: Option<Retained<NSSet<UIOpenURLContext>>> = msg_send![options, URLContexts];
        let activities: Option<Retained<NSSet<NSUserActivity>>> =
            msg_send![options, userActivities];
        (contexts, activities)
    };
    let mut connection = SystemScene::new(session.persistentIdentifier().to_string());
    connection.role = values::role(&session.role().to_string())?;
    connection.activations.extend(contexts.as_deref().and_then(open));
    for activity in activities.iter().flat_map(|all| all.iter()) {
        let requested = values::requested_scene(
            &activity.activityType().to_string(),
            &convert::info(&activity),
        );
        connection.requested = connection.requested.or(requested);
        connection.activations.extend(convert::activity(&activity));
    }
    #[cfg(not(target_os = "tvos"))]
    {
        connection.activations.extend(options.shortcutItem().as_deref().and_then(shortcut));
        connection.response =
            options.notificationResponse().as_deref().and_then(super::center_delegate::response);
    }
    Some(connection)
}

fn open(contexts: &NSSet<UIOpenURLContext>) -> Option<ActivationKind> {
    values::open(
        contexts.iter().filter_map(|it| it.URL().absoluteString()).map(|url| url.to_string()),
    )
}

#[cfg(not(target_os = "tvos"))]
fn shortcut(item: &objc2_ui_kit::UIApplicationShortcutItem) -> Option<ActivationKind> {
    super::manifest()?.shortcut(&item.r#type().to_string()).cloned().map(ActivationKind::Shortcut)
}

fn session_of(scene: &UIScene) -> String {
    scene.session().persistentIdentifier().to_string()
}

fn set_phase(scene: &UIScene, phase: Phase) {
    tell(|host| host.set_scene_phase(&session_of(scene), phase));
}

fn activate(scene: &UIScene, kind: Option<ActivationKind>) {
    kind.inspect(|kind| tell(|host| host.activate_scene(&session_of(scene), kind.clone())));
}
