//! What a scene's handle, or a link on its way, asks of the main thread.

use std::sync::Arc;

use apphooks_core::{ledger::EntryKey, scene::SceneInput};

use super::Scene;
use crate::{Activation, Orientation, SceneId, Size, handles::TokenRequest};

pub(crate) enum SceneCommand {
    /// Opens or raises the scene's window, for the activation whose link has led there.
    Show(Scene, Option<Arc<Presented>>),
    /// A link of this activation has started an action, which may open a scene.
    ActionStarted(EntryKey),
    /// A link of this activation has asked for its scene, or will not do so soon.
    LinkSettled(EntryKey),
    Input(SceneId, SceneInput),
    Resize(SceneId, Size),
    LockOrientation(SceneId, Option<Orientation>),
    CreateToken(TokenRequest),
}

/// An activation that brings up a window. Each of its links has this as an extra.
pub(crate) struct Presented {
    pub(crate) key: EntryKey,
    pub(crate) activation: Activation,
    /// The kind of scene that a delegate chose.
    pub(crate) kind: Option<&'static str>,
}
