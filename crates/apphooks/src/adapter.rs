//! For those who connect a toolkit: what it and a [`Runner`](crate::Runner) say to each other.

use std::{collections::HashMap, fmt};

use crate::{
    ActivationToken, Geometry, Manifest, Monitor, Orientation, Phase, RunError, Scene, SceneId,
    SceneKind, Size,
};

/// What the app asks of the toolkit.
#[derive(Debug)]
#[non_exhaustive]
pub enum Request {
    /// Open a window for the scene, at its [`placement`](Scene::placement).
    #[non_exhaustive]
    Open {
        /// The scene.
        scene: Scene,
        /// The system's permission to take the focus.
        token: Option<ActivationToken>,
    },
    /// Bring the scene's window to the front.
    #[non_exhaustive]
    Raise {
        /// The scene.
        id: SceneId,
        /// The system's permission to take the focus.
        token: Option<ActivationToken>,
    },
    /// Give the scene's window this size.
    Resize(SceneId, Size),
    /// Keep the scene one way up, or let it turn again. Only phones and tablets are asked.
    LockOrientation(SceneId, Option<Orientation>),
    /// Let the scene's view read its last events, and destroy its window.
    Close(SceneId),
    /// The app has ended. Leave the event loop.
    Exit(Result<(), RunError>),
}

/// What the toolkit tells the app. Repeats do no harm.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum UiEvent {
    /// These are the monitors now, with the primary one first. Report them before any window opens.
    Monitors(Vec<Monitor>),
    /// The scene's window is now this present.
    Phase(SceneId, Phase),
    /// The scene's window is now here.
    Geometry(SceneId, Geometry),
    /// The user wants to close the scene's window. Keep it until [`Request::Close`].
    CloseRequested(SceneId),
    /// The system has taken the scene's window.
    Disconnected(SceneId),
    /// The user has removed the scene in the system's own UI.
    Discarded(SceneId),
}

impl UiEvent {
    /// The [`Phase`](Self::Phase) of a window, from what a toolkit knows of it.
    pub fn presence(scene: SceneId, is_visible: bool, has_focus: bool) -> Self {
        Self::Phase(
            scene,
            match (is_visible, has_focus) {
                (false, _) => Phase::Background,
                (true, false) => Phase::Inactive,
                (true, true) => Phase::Active,
            },
        )
    }
}

/// Which view shows which kind of scene. `V` is whatever creates a view in the toolkit.
pub struct ViewTable<V> {
    by_kind: HashMap<&'static str, V>,
    fallback: Option<V>,
}

/// A kind of scene has no view.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the kind of scene `{0}` has no view; add one with `Views::kind`")]
pub struct MissingViewError(&'static str);

apphooks_hook::debug_as_display!(MissingViewError);

impl<V> ViewTable<V> {
    /// Sets the view of a kind.
    pub fn insert<T>(&mut self, kind: SceneKind<T>, view: V) {
        self.by_kind.insert(kind.name(), view);
    }

    /// Sets the view of the kinds that have none of their own.
    pub fn set_fallback(&mut self, view: V) {
        self.fallback = Some(view);
    }

    /// Finds a missing view at launch, and not when the user first opens its window.
    pub fn check(&self, manifest: &Manifest) -> Result<(), MissingViewError> {
        manifest.scenes().iter().try_for_each(|kind| self.named(kind.name).map(drop))
    }

    /// The view for a scene.
    pub fn get(&self, scene: &Scene) -> Result<&V, MissingViewError> {
        self.named(scene.kind().name)
    }

    fn named(&self, kind: &'static str) -> Result<&V, MissingViewError> {
        self.by_kind.get(kind).or(self.fallback.as_ref()).ok_or(MissingViewError(kind))
    }
}

impl<V> Default for ViewTable<V> {
    fn default() -> Self {
        Self { by_kind: HashMap::new(), fallback: None }
    }
}

impl<V> fmt::Debug for ViewTable<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.by_kind.keys()).finish()
    }
}
