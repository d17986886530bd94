//! For those who connect a toolkit: what it and a [`Runner`](crate::Runner) say to each other.

mod route_views;
mod scene_views;

pub use route_views::{RouteViewError, RouteViewTable};
pub use scene_views::{MissingViewError, ViewTable};

pub use crate::handles::{
    LaunchScreen, TokenRequest,
    scene::{AlertButton, AlertId, ButtonRole, ShownAlert},
};
use crate::{
    ActivationToken, Geometry, Monitor, Orientation, Phase, RunError, Scene, SceneId, Size,
};

/// What the app asks of the toolkit.
#[derive(Debug)]
#[non_exhaustive]
pub enum Request {
    /// Open a window for the scene, at its [`placement`](Scene::placement).
    ///
    /// An app that opens its own windows [attaches](crate::Runner::attach) one, now or later.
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
    ///
    /// For an attached window: go on as the toolkit does after a click on the close button, and
    /// report [`UiEvent::Disconnected`] if the window goes.
    Close(SceneId),
    /// Hide this attached window until the next [`Raise`](Self::Raise). The app goes on running.
    Hide(SceneId),
    /// The app has ended. Leave the event loop.
    Exit(Result<(), RunError>),
    /// Ask the window system for an activation token, for an app that this one starts.
    CreateToken(TokenRequest),
}

/// What the toolkit tells the app. Repeats do no harm.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum UiEvent {
    /// These are the monitors now, with the primary one first. Report them before any window opens.
    Monitors(Vec<Monitor>),
    /// The scene's window is now this present.
    Phase(SceneId, Phase),
    /// The scene's attached window is hidden, so that the user cannot bring it back. Report that
    /// when it happens. The next phase other than the background ends it.
    Hidden(SceneId),
    /// The scene's window is now here.
    Geometry(SceneId, Geometry),
    /// The user wants to close the scene's window. Keep it until [`Request::Close`].
    CloseRequested(SceneId),
    /// The system has taken the scene's window, or the app has closed an attached one.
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
