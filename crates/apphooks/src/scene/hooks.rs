use std::sync::Arc;

use crate::{
    Activation, Emitter, Geometry, Hook, Notification, Phase, hooks::hook_set, router::Navigation,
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
        /// State. The banners in the overlay, oldest first.
        banners: Vec<Notification> = Emitter::state(Some(Vec::new()));
        /// State. Whether the privacy cover is to be shown.
        covered: bool = Emitter::state(Some(false));
    }
}
