//! Scenes where the system owns their sessions, as on iOS.
//!
//! There the app cannot open a window. It asks for a session, and opens one when that connects.

use std::time::Duration;

use apphooks_core::{Uptime, scene::SceneInput};
use serde_json::Value;

use super::{Director, Linked, Scene, registry::Reuse};
use crate::{
    Activation, ActivationKind, Phase, SceneError, SceneId, SceneRole, platform::Cause,
    runner::Audience,
};

/// A request for a session that has had no answer in this time has failed.
const CONNECT_LIMIT: Duration = Duration::from_secs(5);

/// What the system says of one of its sessions.
pub(crate) enum SessionNews {
    /// `causes` is `None` if it comes with nothing, and empty if what it comes with is known.
    Connect {
        role: SceneRole,
        requested: Option<SceneId>,
        causes: Option<Vec<Cause>>,
    },
    Activate(Activation),
    Phase(Phase),
    Disconnect,
    Discard,
}

/// How a scene stands with the system.
#[derive(Default)]
pub(super) struct Binding {
    /// It is saved, so that a session finds its scene in a later run.
    pub(super) session: Option<String>,
    is_connected: bool,
    /// The app wants it shown, and has not been able to ask yet.
    is_wanted: bool,
    /// Until then a session is on its way, and to ask again would open a second window.
    expected_until: Uptime,
}

impl Binding {
    pub(super) fn saved(session: Option<String>) -> Self {
        Self { session, ..Self::default() }
    }
}

impl Director {
    /// Returns the activations that came with the news. Call [`finish_connecting`] after them.
    ///
    /// [`finish_connecting`]: Self::finish_connecting
    pub(crate) fn hear_session(
        &mut self,
        session: &str,
        news: SessionNews,
        audience: &mut Audience,
    ) -> Vec<Cause> {
        let is_it = |scene: &Scene| scene.state().binding.session.as_deref() == Some(session);
        let known = self.app.scenes().list().into_iter().find(is_it);
        match (news, known) {
            (SessionNews::Connect { role, requested, causes }, known) => {
                let is_first = !self.app.scenes().list().iter().any(Scene::has_system_window);
                let scene = known.map_or_else(|| self.adopt(role, requested, audience), Ok);
                match scene {
                    Ok(scene) => self.bind(scene, session),
                    Err(error) => tracing::warn!(?role, "a session has no scene: {error}"),
                }
                let is_launch = is_first && role != SceneRole::ExternalDisplay;
                let launch = || Cause::Activation(Activation::new(ActivationKind::Launch));
                return causes.unwrap_or_else(|| Vec::from_iter(is_launch.then(launch)));
            }
            (SessionNews::Activate(activation), known) => {
                known.inspect(|scene| self.app.shared.scenes.bring_to_front(scene));
                return vec![Cause::Activation(activation)];
            }
            (_, None) => tracing::debug!(session, "news of a session that has no scene"),
            (SessionNews::Phase(phase), Some(scene)) => {
                self.handle(scene.id(), SceneInput::Phase(phase), None, audience);
                self.ask_for_sessions();
            }
            (SessionNews::Disconnect, Some(scene)) if !scene.is_external() => {
                scene.state().binding.is_connected = false;
                self.handle(scene.id(), SceneInput::Disconnect, None, audience);
            }
            (SessionNews::Disconnect | SessionNews::Discard, Some(scene)) => {
                self.forget(&scene, audience);
            }
        }
        Vec::new()
    }

    /// Opens the window of the session that has just connected, unless an activation has.
    pub(crate) fn finish_connecting(
        &mut self,
        cause: Option<&Activation>,
        audience: &mut Audience,
    ) {
        if let Some(scene) = self.connecting.take() {
            self.handle(scene.id(), SceneInput::Show, cause, audience);
        }
    }

    /// Returns whether the scene has to wait for a session before it can have a window.
    pub(super) fn awaits_session(&self, scene: &Scene) -> bool {
        let must_wait =
            self.app.platform().scene_owner().is_some() && !scene.state().binding.is_connected;
        if must_wait {
            scene.state().binding.is_wanted = true;
            self.ask_for_sessions();
        }
        must_wait
    }

    /// With no other scene in front, the system is bringing this one there already.
    pub(super) fn raise_session(&self, id: SceneId) {
        if let Some(owner) = self.app.platform().scene_owner()
            && let Some(scene) = self.app.scenes().get(id)
            && scene.phase() != Phase::Active
            && self.phase() == Phase::Active
        {
            let session = scene.state().binding.session.clone();
            owner.open_scene(&scene, session.as_deref());
        }
    }

    pub(super) fn destroy_session(&self, scene: &Scene) {
        let session = scene.state().binding.session.take();
        if let Some((owner, session)) = self.app.platform().scene_owner().zip(session) {
            owner.destroy_scene(&session);
        }
    }

    /// Only an app in the foreground may ask. In the background, a session is on its way anyway.
    fn ask_for_sessions(&self) {
        let owner = self.app.platform().scene_owner();
        let Some(owner) = owner.filter(|_| self.phase() != Phase::Background) else { return };
        let now = self.app.platform().now();
        for scene in self.app.scenes().list().iter().rev() {
            let mut state = scene.state();
            if state.binding.is_wanted && state.binding.expected_until <= now {
                state.binding.is_wanted = false;
                state.binding.expected_until = now + CONNECT_LIMIT;
                let session = state.binding.session.clone();
                drop(state);
                owner.open_scene(scene, session.as_deref());
            }
        }
    }

    fn bind(&mut self, scene: Scene, session: &str) {
        let session = Some(session.to_owned());
        scene.state().binding = Binding { session, is_connected: true, ..Binding::default() };
        scene.touch();
        if scene.state().link == Linked::Disconnected {
            self.begin_restoring();
        }
        self.sessions.add(scene.id(), scene.kind().role);
        self.app.shared.scenes.bring_to_front(&scene);
        self.connecting = Some(scene);
    }

    /// The scene for a session that is new.
    fn adopt(
        &mut self,
        role: SceneRole,
        requested: Option<SceneId>,
        audience: &mut Audience,
    ) -> Result<Scene, SceneError> {
        let app = self.app.clone();
        let (scenes, is_external) = (app.scenes(), role == SceneRole::ExternalDisplay);
        if is_external {
            let kind = app.shared.scenes.kinds.iter().find(|kind| kind.spec.role == role);
            let kind = kind.ok_or(SceneError::Unsupported("the app has no external display"))?;
            return Ok(scenes.create_for_session(kind));
        }
        let mut free = scenes.list();
        free.retain(|scene| !scene.is_external() && !scene.has_system_window());
        let waiting = (free.iter().find(|scene| Some(scene.id()) == requested))
            .or_else(|| free.iter().find(|scene| scene.state().binding.is_wanted))
            .or_else(|| free.iter().find(|scene| scene.state().binding.session.is_none()));
        if let Some(scene) = waiting {
            return Ok(scene.clone());
        }
        // A phone makes a new session when the user has removed the old one, and says so later.
        for replaced in free.iter().filter(|_| !scenes.supports_multiple()) {
            self.forget(replaced, audience);
        }
        scenes.find_or_create(scenes.default_kind()?, Value::Null, Reuse::Never)
    }

    fn forget(&mut self, scene: &Scene, audience: &mut Audience) {
        scene.state().binding = Binding::default();
        self.handle(scene.id(), SceneInput::Discard, None, audience);
    }
}

impl Scene {
    fn has_system_window(&self) -> bool {
        self.state().binding.is_connected && !self.is_external()
    }
}
