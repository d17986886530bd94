//! Windows that the app opens by itself.

use apphooks_core::scene::SceneInput;

use super::{SceneManager, Subscribers};
use crate::{ActivationToken, Scene, adapter::Request};

impl SceneManager {
    pub(in crate::runtime) fn attach(&mut self, scene: &Scene, subscribers: &mut Subscribers) {
        let id = scene.id();
        // Drop the requests to open or raise the window. A new window comes to the front by itself,
        // except where raising needs a token.
        self.requests.retain(|request| match request {
            Request::Open { scene, .. } => scene.id() != id,
            Request::Raise { id: other, .. } => *other != id,
            _ => true,
        });
        if let Some(token) = self.unused_tokens.remove(&id) {
            self.requests.push_back(Request::Raise { id, token: Some(token) });
        }
        scene.state().attachment.has_window = true;
        self.sessions.add(id, scene.kind().role);
        self.handle(id, SceneInput::Attach, None, subscribers);
    }

    /// Keeps the activation token for `attach`, because the app creates its window without the
    /// token.
    pub(super) fn keep_token(&mut self, scene: &Scene, token: Option<ActivationToken>) {
        if let Some(token) = token.filter(|_| !scene.is_attached()) {
            self.unused_tokens.insert(scene.id(), token);
        }
    }
}
