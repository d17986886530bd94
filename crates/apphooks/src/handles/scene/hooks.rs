use std::sync::Arc;

use super::{Scene, ShownAlert};
use crate::{
    Activation, ActivationKind, Emitter, Geometry, Hook, IncomingPush, Notification,
    NotificationResponse, Phase, Shortcut, Target, UserActivity,
    emit::offer_envelopes,
    handles::{delivery::ActivationReceipt, hooks::hook_set},
    router::Navigation,
};

/// Says why a scene got its window. It arrives on [`SceneHooks::connect`].
#[doc(alias = "ConnectionOptions")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The activation that opened the window, or `None` if no activation did.
    pub activation: Option<Activation>,
    /// Whether the scene has had a window before, in this run or an earlier run.
    pub is_restored: bool,
}

hook_set! {
    /// The hooks for the events of one scene. Get them from [`Scene::hooks`].
    ///
    /// Each hook is a state, a queue or live, as in [`Hooks`](crate::Hooks). The hooks close when
    /// the scene is discarded or the app exits. [`SceneEvent`](crate::SceneEvent) gives the order
    /// of the life-cycle events.
    ///
    /// # Examples
    /// Save a draft when the user leaves the window:
    ///
    /// ```
    /// use apphooks::{App, Key, Simulator};
    ///
    /// const DRAFT: Key<String> = Key::new("draft");
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
    /// let (app, scene) = (device.launch(), device.front_scene());
    /// let storage = scene.storage().clone();
    /// let _listener = app.on(scene.hooks().will_resign_active(), move |_, ()| {
    ///     storage.set(DRAFT, &"Milk".into()).unwrap();
    /// });
    ///
    /// device.lose_focus();
    /// assert_eq!(scene.storage().get(DRAFT)?.as_deref(), Some("Milk"));
    /// # Ok::<(), apphooks::StorageError>(())
    /// ```
    #[doc(alias("UISceneDelegate", "UIWindowSceneDelegate"))]
    SceneHooks {
        /// The scene has got a window. Kind: state.
        #[doc(alias = "willConnectTo")]
        connect: Connection = Emitter::state(None);
        /// An activation for this scene. Each activation goes to exactly one scene. Kind: queue.
        activation: Activation = Emitter::new();
        /// Each link or file of an activation for this scene. Kind: queue.
        ///
        /// The target is as the sender gave it. No route or guard has checked it.
        #[doc(alias("onOpenURL", "openURLContexts"))]
        open: Target = Emitter::new();
        /// The launcher shortcut that has activated this scene. Kind: queue.
        #[doc(alias = "performActionFor")]
        shortcut: Shortcut = Emitter::new();
        /// The user has responded to a notification. Kind: queue.
        ///
        /// Each response goes to exactly one scene: the frontmost scene with a subscriber to this
        /// hook. The response waits until a scene subscribes, even if a subscriber of the app's own
        /// hook has received it.
        notification_response: NotificationResponse = Emitter::new();
        /// A push has arrived. Kind: queue.
        ///
        /// Each push goes to exactly one scene: the frontmost scene with a subscriber to this hook.
        /// Together, the scenes count as one subscriber of the app's [`push`](crate::Hooks::push)
        /// hook.
        push: IncomingPush = Emitter::new();
        /// Whether the scene is active, visible or in the background. Kind: state.
        ///
        /// The next four hooks each report one step between these phases.
        #[doc(alias = "scenePhase")]
        phase: Phase = Emitter::state(Some(Phase::Background));
        /// The scene has become visible. Kind: live.
        #[doc(alias = "sceneWillEnterForeground")]
        will_enter_foreground: () = Emitter::live();
        /// The scene has got the input focus. Kind: live.
        #[doc(alias = "sceneDidBecomeActive")]
        did_become_active: () = Emitter::live();
        /// The scene has lost the input focus. Kind: live.
        #[doc(alias = "sceneWillResignActive")]
        will_resign_active: () = Emitter::live();
        /// The scene is no longer visible. Kind: live.
        #[doc(alias = "sceneDidEnterBackground")]
        did_enter_background: () = Emitter::live();
        /// The scene has lost its window, and keeps its session. Kind: live.
        #[doc(alias = "sceneDidDisconnect")]
        disconnect: () = Emitter::live();
        /// The scene's session has been discarded, so the scene will not be restored. Kind: live.
        #[doc(alias = "didDiscardSceneSessions")]
        discard: () = Emitter::live();

        /// The window's size, scale, position and monitor. Kind: state.
        geometry: Geometry = Emitter::state(None);
        /// The window's size has begun to change. Kind: live.
        #[doc(alias = "windowWillStartLiveResize")]
        resize_start: () = Emitter::live();
        /// A resize has ended: the size has not changed for a quarter of a second. Kind: live.
        #[doc(alias = "windowDidEndLiveResize")]
        resize_end: () = Emitter::live();

        /// The window's title. Kind: state.
        title: String = Emitter::state(None);
        /// The scene's screens. Kind: state.
        navigation: Arc<Navigation> = Emitter::state(None);
        /// The alert to draw above the modals, if there is one. Kind: state.
        alert: Option<ShownAlert> = Emitter::state(Some(None));
        /// The [banners](Scene::show_banner) to draw, oldest first. Kind: state.
        banners: Vec<Notification> = Emitter::state(Some(Vec::new()));
        /// Whether to draw the [privacy cover](Scene::set_privacy_cover). Kind: state.
        covered: bool = Emitter::state(Some(false));
    }
}

impl Scene {
    /// Returns a hook for the user activities of one type that come to this scene. Kind: queue.
    #[doc(alias = "onContinueUserActivity")]
    pub fn user_activities(&self, activity_type: &str) -> Hook<UserActivity> {
        self.activity_emitter(activity_type).hook().clone()
    }

    fn activity_emitter(&self, activity_type: &str) -> Emitter<UserActivity> {
        self.state().activities.entry(activity_type.into()).or_default().clone()
    }

    /// Passes an activation to the scene's hooks. Each kind of activation has its own queue, so
    /// that one subscriber does not consume another's events.
    pub(crate) fn receive(&self, activation: &Activation, receipt: &ActivationReceipt) {
        let hooks = self.hooks();
        offer_envelopes(&hooks.activation, [receipt.attach(activation.clone())]);
        match activation.kind() {
            ActivationKind::Open(_) | ActivationKind::Widget(_) => {
                offer_envelopes(&hooks.open, receipt.attach_to_targets(activation));
            }
            ActivationKind::Shortcut(shortcut) => {
                offer_envelopes(&hooks.shortcut, [receipt.attach(shortcut.clone())]);
            }
            ActivationKind::UserActivity(activity) => {
                let hook = self.activity_emitter(activity.activity_type());
                offer_envelopes(&hook, [receipt.attach(activity.clone())]);
            }
            _ => {}
        }
    }
}
