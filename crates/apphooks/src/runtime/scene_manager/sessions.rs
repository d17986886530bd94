//! Scenes on systems that own the sessions, such as iOS and a browser.
//!
//! There the app cannot open a window by itself. It requests a session, and opens the window when
//! the session connects.

use std::{mem, time::Duration};

use apphooks_core::scene::SceneInput;
use serde_json::Value;

use super::{SceneManager, Subscribers};
use crate::{
    Activation, ActivationKind, Phase, Scene, SceneError, SceneId, SceneRole,
    handles::scene::{Binding, Connectedness, Reuse},
    port::{Incoming, SceneOwner, SessionCall, SessionEvent},
};

/// A request for a session counts as failed if no session has connected within this time.
const CONNECT_LIMIT: Duration = Duration::from_secs(5);

impl SceneManager {
    /// Handles a session's event, and returns the activations that came with it. Deliver those, and
    /// then call [`finish_connecting`].
    ///
    /// [`finish_connecting`]: Self::finish_connecting
    pub(in crate::runtime) fn handle_session(
        &mut self,
        session: &str,
        event: SessionEvent,
        subscribers: &mut Subscribers,
    ) -> Vec<Incoming> {
        let is_it = |scene: &Scene| scene.state().binding.session.as_deref() == Some(session);
        let known = self.app.scenes().list().into_iter().find(is_it);
        match (event, known) {
            (SessionEvent::Connect { role, requested, causes }, known) => {
                let is_first = !self.app.scenes().list().iter().any(has_system_window);
                let scene = known.map_or_else(|| self.adopt(role, requested, subscribers), Ok);
                match scene {
                    Ok(scene) => self.bind(scene, session),
                    Err(error) => tracing::warn!(?role, "a session has no scene: {error}"),
                }
                let is_launch = is_first && role != SceneRole::ExternalDisplay;
                let launch = || Activation::new(ActivationKind::Launch).into();
                return causes.unwrap_or_else(|| Vec::from_iter(is_launch.then(launch)));
            }
            (SessionEvent::Activate(activation), known) => {
                known.inspect(|scene| self.app.scene_registry().bring_to_front(scene));
                return vec![activation];
            }
            (SessionEvent::Elsewhere(id), _) => {
                if let Some(scene) = self.app.scenes().get(id) {
                    let session = Some(session.to_owned());
                    scene.state().binding = Binding { session, ..Binding::default() };
                    scene.touch();
                }
            }
            (_, None) => tracing::debug!(session, "an event of a session that has no scene"),
            (SessionEvent::Phase(phase), Some(scene)) => {
                self.handle(scene.id(), SceneInput::Phase(phase), None, subscribers);
                self.ask_for_sessions();
            }
            (SessionEvent::Disconnect, Some(scene)) if !scene.is_external() => {
                scene.state().binding.is_connected = false;
                self.handle(scene.id(), SceneInput::Disconnect, None, subscribers);
            }
            (SessionEvent::Disconnect | SessionEvent::Discard, Some(scene)) => {
                self.forget(&scene, subscribers);
            }
        }
        Vec::new()
    }

    /// Opens the window of the session that has just connected, unless an activation has opened it.
    pub(in crate::runtime) fn finish_connecting(
        &mut self,
        cause: Option<&Activation>,
        subscribers: &mut Subscribers,
    ) {
        if let Some(scene) = self.connecting.take() {
            self.handle(scene.id(), SceneInput::Show, cause, subscribers);
        }
    }

    /// Returns whether the scene has to wait for a session before it can have a window.
    pub(super) fn awaits_session(&self, scene: &Scene) -> bool {
        let must_wait = self.is_owned_by_system() && !scene.state().binding.is_connected;
        if must_wait {
            scene.state().binding.is_wanted = true;
            self.ask_for_sessions();
        }
        must_wait
    }

    /// Asks the system to raise the scene, if another scene is active. Otherwise the system is
    /// already bringing this scene to the front.
    pub(super) fn raise_session(&self, id: SceneId) {
        if self.is_owned_by_system()
            && let Some(scene) = self.app.scenes().get(id)
            && scene.phase() != Phase::Active
            && self.phase() == Phase::Active
        {
            self.ask_for_session(&scene);
        }
    }

    pub(super) fn destroy_session(&self, scene: &Scene) {
        let session = scene.state().binding.session.take();
        if let Some(session) = session.filter(|_| self.is_owned_by_system()) {
            self.app.port().call(SessionCall::Destroy(session));
        }
    }

    /// Requests the sessions that scenes wait for. iOS accepts this only in the foreground. An app
    /// in the background is about to get a session anyway.
    fn ask_for_sessions(&self) {
        let may_always_ask = self.app.port().profile.opens_scenes_from_background;
        if self.phase() == Phase::Background && !may_always_ask {
            return;
        }
        let now = self.app.main().now();
        for scene in self.app.scenes().list().iter().rev() {
            let mut state = scene.state();
            if state.binding.is_wanted && state.binding.expected_until <= now {
                state.binding.is_wanted = false;
                state.binding.expected_until = now + CONNECT_LIMIT;
                drop(state);
                self.ask_for_session(scene);
            }
        }
    }

    fn ask_for_session(&self, scene: &Scene) {
        // Another tab would receive only the saved state, which leaves out secrets.
        #[cfg(target_family = "wasm")]
        if scene.has_secret() {
            use crate::port::{PageCall, PlatformCall};
            return self.app.port().call(PlatformCall::Page(PageCall::Show(scene.id())));
        }
        let (role, session) = (scene.kind().role, scene.state().binding.session.clone());
        let has_new_link = mem::take(&mut scene.state().binding.has_new_link);
        let link = has_new_link.then(|| scene.location().to_string());
        self.app.port().call(SessionCall::Open { scene: scene.id(), role, session, link });
    }

    pub(super) fn is_owned_by_system(&self) -> bool {
        self.app.port().profile.scene_owner == SceneOwner::System
    }

    fn bind(&mut self, scene: Scene, session: &str) {
        let session = Some(session.to_owned());
        scene.state().binding = Binding { session, is_connected: true, ..Binding::default() };
        scene.touch();
        if scene.state().link == Connectedness::Disconnected {
            self.begin_restoring();
        }
        self.sessions.add(scene.id(), scene.kind().role);
        self.app.scene_registry().bring_to_front(&scene);
        self.connecting = Some(scene);
    }

    /// Finds or creates the scene for a new session.
    fn adopt(
        &mut self,
        role: SceneRole,
        requested: Option<SceneId>,
        subscribers: &mut Subscribers,
    ) -> Result<Scene, SceneError> {
        let app = self.app.clone();
        let (scenes, is_external) = (app.scenes(), role == SceneRole::ExternalDisplay);
        if is_external {
            if let Some(scene) = requested.and_then(|id| scenes.get(id)).filter(Scene::is_external)
            {
                return Ok(scene);
            }
            let kind = app.scene_registry().kinds.iter().find(|kind| kind.spec.role == role);
            let kind = kind.ok_or(SceneError::Unsupported("the app has no external display"))?;
            return Ok(scenes.create_for_session(kind));
        }
        let mut free = scenes.list();
        free.retain(|scene| !scene.is_external() && !has_system_window(scene));
        let waiting = (free.iter().find(|scene| Some(scene.id()) == requested))
            .or_else(|| free.iter().find(|scene| scene.state().binding.is_wanted))
            .or_else(|| free.iter().find(|scene| scene.state().binding.session.is_none()));
        if let Some(scene) = waiting {
            return Ok(scene.clone());
        }
        // When the user removes a phone's session, the phone creates a new one, and reports the
        // removal only later.
        for replaced in free.iter().filter(|_| !scenes.supports_multiple()) {
            self.forget(replaced, subscribers);
        }
        scenes.find_or_create(scenes.default_kind()?, Value::Null, Reuse::Never)
    }

    fn forget(&mut self, scene: &Scene, subscribers: &mut Subscribers) {
        scene.state().binding = Binding::default();
        self.handle(scene.id(), SceneInput::Discard, None, subscribers);
    }
}

fn has_system_window(scene: &Scene) -> bool {
    scene.state().binding.is_connected && !scene.is_external()
}
