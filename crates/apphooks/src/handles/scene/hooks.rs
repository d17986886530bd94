use std::sync::Arc;

use super::{Scene, ShownAlert};
use crate::{
    Activation, ActivationKind, Emitter, Geometry, Hook, IncomingPush, Notification,
    NotificationResponse, Phase, Shortcut, Target, UserActivity,
    emit::offer_envelopes,
    handles::{delivery::ActivationReceipt, hooks::hook_set},
    router::Navigation,
};

/// Why a scene got its window.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The activation that caused it, if one did.
    pub activation: Option<Activation>,
    /// Whether the scene had a session before.
    pub is_restored: bool,
}

hook_set! {
    /// The events of one scene, of the same kinds as [`Hooks`](crate::Hooks). They close when it is
    /// discarded, or the app exits. [`SceneEvent`](crate::SceneEvent) gives their order.
    SceneHooks {
        /// State. The scene got a window.
        connect: Connection = Emitter::state(None);
        /// Queue. An activation came to this scene. Each comes to exactly one.
        activation: Activation = Emitter::new();
        /// Queue. A link or a file of such an activation, as it came: the router has not judged it.
        open: Target = Emitter::new();
        /// Queue. The launcher shortcut of such an activation.
        shortcut: Shortcut = Emitter::new();
        /// Queue. The user responded to a notification.
        ///
        /// Each response comes to exactly one scene: the frontmost that has a subscriber. Until one
        /// has, it waits, whoever else has heard it from the app.
        notification_response: NotificationResponse = Emitter::new();
        /// Queue. A push. Each comes to exactly one scene: the frontmost that has a subscriber.
        ///
        /// Together the scenes are one subscriber of the app's [`push`](crate::Hooks::push).
        push: IncomingPush = Emitter::new();
        /// State. How present the scene is. The next four hooks are its single steps.
        phase: Phase = Emitter::state(Some(Phase::Background));
        /// Live. The scene became visible.
        will_enter_foreground: () = Emitter::live();
        /// Live. The scene got the input focus.
        did_become_active: () = Emitter::live();
        /// Live. The scene lost the input focus.
        will_resign_active: () = Emitter::live();
        /// Live. The scene is no longer visible.
        did_enter_background: () = Emitter::live();
        /// Live. The scene has lost its window, and keeps its session.
        disconnect: () = Emitter::live();
        /// Live. The scene has lost its session.
        discard: () = Emitter::live();

        /// State. The window's size, scale, position and monitor.
        geometry: Geometry = Emitter::state(None);
        /// Live. The size began to change.
        resize_start: () = Emitter::live();
        /// Live. The size has not changed for a quarter of a second.
        resize_end: () = Emitter::live();

        /// State. The window's title.
        title: String = Emitter::state(None);
        /// State. The scene's screens.
        navigation: Arc<Navigation> = Emitter::state(None);
        /// State. The alert to draw above the modals, if there is one.
        alert: Option<ShownAlert> = Emitter::state(Some(None));
        /// State. The banners in the overlay, oldest first.
        banners: Vec<Notification> = Emitter::state(Some(Vec::new()));
        /// State. Whether the privacy cover is to be shown.
        covered: bool = Emitter::state(Some(false));
    }
}

impl Scene {
    /// Queue. The user activities of one type that come to this scene.
    pub fn user_activities(&self, activity_type: &str) -> Hook<UserActivity> {
        self.activity_emitter(activity_type).hook().clone()
    }

    fn activity_emitter(&self, activity_type: &str) -> Emitter<UserActivity> {
        self.state().activities.entry(activity_type.into()).or_default().clone()
    }

    /// Each kind has a queue of its own, so that one subscriber does not use up another's events.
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
