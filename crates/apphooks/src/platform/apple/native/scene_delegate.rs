//! The delegate of every `UIScene`. `Info.plist` names its class, because UIKit asks before we could.

use std::{cell::RefCell, collections::VecDeque};

use objc2::{ClassType, MainThreadOnly, Message, define_class, msg_send, rc::Retained};
use objc2_foundation::{
    NSNotification, NSNotificationCenter, NSObjectProtocol, NSSet, NSUserActivity,
};
use objc2_ui_kit::{
    UIOpenURLContext, UIResponder, UIScene, UISceneConnectionOptions, UISceneDelegate,
    UISceneSession, UIWindow, UIWindowDidBecomeVisibleNotification, UIWindowScene,
    UIWindowSceneDelegate,
};

use super::{convert, observe, tell, values};
use crate::{ActivationKind, Phase, port::SystemScene};

// In the order of their connection, which is the order in which the app opens their windows.
thread_local!(static WINDOWLESS: RefCell<VecDeque<Retained<UIWindowScene>>> = RefCell::default());

define_class!(
    // SAFETY: `UIResponder` asks nothing of a subclass, and this has no `Drop`.
    #[unsafe(super(UIResponder))]
    #[thread_kind = MainThreadOnly]
    #[name = "AppHooksSceneDelegate"]
    struct SceneDelegate;

    // SAFETY: `NSObject` implements this protocol for us.
    unsafe impl NSObjectProtocol for SceneDelegate {}

    // SAFETY: each method has the signature that the protocol declares.
    unsafe impl UISceneDelegate for SceneDelegate {
        #[unsafe(method(scene:willConnectToSession:options:))]
        fn will_connect(
            &self,
            scene: &UIScene,
            session: &UISceneSession,
            options: &UISceneConnectionOptions,
        ) {
            if let Some(connection) = connection(session, options) {
                WINDOWLESS
                    .with_borrow_mut(|all| all.extend(scene.retain().downcast::<UIWindowScene>()));
                tell(|host| host.connect_scene(connection));
            }
        }

        #[unsafe(method(sceneDidDisconnect:))]
        fn did_disconnect(&self, scene: &UIScene) {
            WINDOWLESS.with_borrow_mut(|all| all.retain(|other| ***other != *scene));
            tell(|host| host.disconnect_scene(&session_of(scene)));
        }

        #[unsafe(method(sceneWillEnterForeground:))]
        fn will_enter_foreground(&self, scene: &UIScene) {
            set_phase(scene, Phase::Inactive);
        }

        #[unsafe(method(sceneDidBecomeActive:))]
        fn did_become_active(&self, scene: &UIScene) {
            set_phase(scene, Phase::Active);
        }

        #[unsafe(method(sceneWillResignActive:))]
        fn will_resign_active(&self, scene: &UIScene) {
            set_phase(scene, Phase::Inactive);
        }

        #[unsafe(method(sceneDidEnterBackground:))]
        fn did_enter_background(&self, scene: &UIScene) {
            set_phase(scene, Phase::Background);
        }

        #[unsafe(method(scene:openURLContexts:))]
        fn open(&self, scene: &UIScene, contexts: &NSSet<UIOpenURLContext>) {
            activate(scene, open(contexts));
        }

        #[unsafe(method(scene:continueUserActivity:))]
        fn continue_activity(&self, scene: &UIScene, activity: &NSUserActivity) {
            activate(scene, convert::activity(activity));
        }
    }

    // SAFETY: the method has the signature that the protocol declares.
    unsafe impl UIWindowSceneDelegate for SceneDelegate {
        #[cfg(not(target_os = "tvos"))]
        #[unsafe(method(windowScene:performActionForShortcutItem:completionHandler:))]
        fn choose_shortcut(
            &self,
            scene: &UIWindowScene,
            item: &objc2_ui_kit::UIApplicationShortcutItem,
            done: &block2::DynBlock<dyn Fn(objc2::runtime::Bool)>,
        ) {
            let chosen = shortcut(item);
            done.call((chosen.is_some().into(),));
            activate(scene, chosen);
        }
    }
);

pub(super) fn register(center: &NSNotificationCenter) {
    // The first use of a class makes it known to the runtime.
    SceneDelegate::class();
    // SAFETY: this is a constant of UIKit.
    observe(center, unsafe { UIWindowDidBecomeVisibleNotification }, attach_window);
}

/// winit knows nothing of scenes, and its window shows only in one.
fn attach_window(posted: &NSNotification) {
    let window = posted.object().and_then(|object| object.downcast::<UIWindow>().ok());
    if let Some(window) = window.filter(|window| window.windowScene().is_none()) {
        let next = WINDOWLESS.with_borrow_mut(|all| {
            all.retain(|scene| scene.windows().is_empty());
            all.pop_front()
        });
        window.setWindowScene(next.as_deref());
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
