//! The requests that a `Scene`, or a link that is being opened, sends to the main thread.

use std::sync::Arc;

use apphooks_core::{ledger::EntryKey, scene::SceneInput};

use super::Scene;
use crate::{Activation, Orientation, SceneId, Size, handles::TokenRequest};

pub(crate) enum SceneCommand {
    /// Opens or raises the scene's window. It carries the activation, if a link led to the scene.
    Show(Scene, Option<Arc<Presented>>),
    /// A link of this activation has started an action, which may open a scene.
    ActionStarted(EntryKey),
    /// A link of this activation has requested its scene, or will not request a scene soon.
    LinkSettled(EntryKey),
    Input(SceneId, SceneInput),
    Resize(SceneId, Size),
    LockOrientation(SceneId, Option<Orientation>),
    CreateToken(TokenRequest),
}

/// An activation that opens or raises a window. Each of its links carries this as an extra.
pub(crate) struct Presented {
    pub(crate) key: EntryKey,
    pub(crate) activation: Activation,
    /// The kind of scene that a delegate chose.
    pub(crate) kind: Option<&'static str>,
}
