//! What a [`Runner`](super::Runner) and a toolkit's adapter say to each other.

use crate::{
    ActivationToken, Geometry, Monitor, Orientation, Phase, RunError, Scene, SceneId, Size,
};

/// What the app asks of the toolkit.
#[derive(Debug)]
#[non_exhaustive]
pub enum Request {
    /// Open a window for the scene, at its [`placement`](Scene::placement).
    Open(Scene, Option<ActivationToken>),
    /// Bring the scene's window to the front.
    Raise(SceneId, Option<ActivationToken>),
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
