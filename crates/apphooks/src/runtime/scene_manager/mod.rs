//! Manages scenes on the main thread: sends inputs to the core's `Sessions`, and acts on the
//! outputs.

mod activations;
mod attached;
mod events;
mod sessions;

use std::{
    collections::{HashMap, VecDeque},
    mem,
};

use activations::Activations;
use apphooks_core::{
    Uptime,
    scene::{Frame, SceneInput, SceneOutput, Sessions},
};
use serde_json::Value;

use super::subscribers::Subscribers;
use crate::{
    Activation, ActivationToken, AfterLastWindow, App, Geometry, Monitor, Phase, Scene, SceneEvent,
    SceneId, SceneRole,
    adapter::{Request, UiEvent},
    emit::emit,
    handles::{
        AppCommand,
        scene::{Connectedness, Reuse, SceneCommand},
    },
};

pub(super) struct SceneManager {
    app: App,
    pub(super) sessions: Sessions,
    /// The scene whose session the system has connected, and whose window has yet to open.
    connecting: Option<Scene>,
    pub(super) requests: VecDeque<Request>,
    /// The tokens for windows that the app may yet attach.
    unused_tokens: HashMap<SceneId, ActivationToken>,
    activations: Activations,
    restoration: Restoration,
    knows_monitors: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Restoration {
    NotYet,
    UnderWay,
    Done,
}

impl SceneManager {
    /// Call this after the modules have added their routes.
    pub(super) fn new(app: &App, policy: AfterLastWindow) -> Self {
        let mut sessions = Sessions::new(policy);
        for scene in app.scenes().list() {
            scene.revalidate();
            sessions.add(scene.id(), scene.kind().role);
        }
        Self {
            app: app.clone(),
            sessions,
            connecting: None,
            requests: VecDeque::new(),
            unused_tokens: HashMap::new(),
            activations: Activations::default(),
            restoration: Restoration::NotYet,
            knows_monitors: false,
        }
    }

    pub(super) fn phase(&self) -> Phase {
        self.sessions.phase()
    }

    pub(super) fn handle_command(&mut self, command: SceneCommand, subscribers: &mut Subscribers) {
        match command {
            SceneCommand::Show(scene, presented) => {
                self.show_for_link(&scene, presented, subscribers)
            }
            SceneCommand::ActionStarted(key) => self.handle_action_start(key),
            SceneCommand::LinkSettled(key) => self.handle_settled_link(key, subscribers),
            SceneCommand::Input(id, input) => {
                self.handle(id, input, None, subscribers);
                if let Some(scene) =
                    self.app.scenes().get(id).filter(|_| input == SceneInput::Close)
                {
                    scene.state().is_closing = false;
                }
            }
            SceneCommand::CreateToken(it) => self.requests.push_back(Request::CreateToken(it)),
            SceneCommand::Resize(id, size) => self.requests.push_back(Request::Resize(id, size)),
            SceneCommand::LockOrientation(id, orientation) => {
                self.requests.push_back(Request::LockOrientation(id, orientation))
            }
        }
    }

    pub(super) fn report(&mut self, event: UiEvent, subscribers: &mut Subscribers) {
        let (id, input) = match event {
            UiEvent::Phase(id, phase) => (id, SceneInput::Phase(phase)),
            UiEvent::CloseRequested(id) => {
                return self.app.scenes().get(id).iter().for_each(Scene::request_close);
            }
            UiEvent::Hidden(id) => (id, SceneInput::Hidden),
            UiEvent::Disconnected(id) => (id, SceneInput::Disconnect),
            UiEvent::Discarded(id) => (id, SceneInput::Discard),
            UiEvent::Geometry(id, geometry) => return self.set_geometry(id, geometry, subscribers),
            UiEvent::Monitors(monitors) => return self.set_monitors(&monitors, subscribers),
        };
        self.handle(id, input, None, subscribers);
    }

    pub(super) fn handle_timeout(&mut self, now: Uptime, subscribers: &mut Subscribers) {
        self.show_overdue_windows(now, subscribers);
        self.sessions.handle_timeout(now);
        self.flush(None, subscribers);
    }

    /// Updates the banners and the alerts, and returns when to call
    /// [`handle_timeout`](Self::handle_timeout).
    pub(super) fn poll_deadline(&self, now: Uptime) -> Option<Uptime> {
        // While an activation waits for its window, another window may still open on top.
        if !self.awaits_window() {
            self.app.scenes().show_waiting_banners();
            self.app.scenes().show_waiting_alerts();
        }
        let banners = self.app.scenes().expire_banners(now).into_iter();
        banners.chain(self.activations.deadline()).chain(self.sessions.poll_deadline()).min()
    }

    pub(super) fn update_covers(&self) {
        self.app.scenes().list().iter().for_each(Scene::update_cover);
    }

    /// Records that restoring did not crash: the restored windows were drawn, or the app quits
    /// normally.
    pub(super) fn end_restoring(&mut self) {
        if self.restoration == Restoration::UnderWay {
            self.restoration = Restoration::Done;
            self.app.scene_registry().end_restoring();
        }
    }

    pub(super) fn terminate(&mut self, subscribers: &mut Subscribers) {
        self.activations.stop_waiting_for_windows();
        self.sessions.handle_termination();
        self.flush(None, subscribers);
    }

    pub(super) fn disconnect_all(&mut self, subscribers: &mut Subscribers) {
        self.sessions.handle_exit();
        self.flush(None, subscribers);
    }

    fn restore(&mut self, subscribers: &mut Subscribers) {
        let scenes = self.app.scenes();
        let mut saved = scenes.list();
        saved.retain(|scene| {
            let state = scene.state();
            state.link == Connectedness::Disconnected
                && !state.awaits_app()
                && !scene.kind().starts_hidden
        });
        saved.truncate(if scenes.supports_multiple() { usize::MAX } else { 1 });
        if self.is_owned_by_system() || scenes.front().is_some() || saved.is_empty() {
            return;
        }
        self.begin_restoring();
        for scene in saved.iter().rev() {
            self.show(scene, None, subscribers);
        }
    }

    fn begin_restoring(&mut self) {
        if self.restoration == Restoration::NotYet {
            self.restoration = Restoration::UnderWay;
            self.app.scene_registry().begin_restoring();
        }
    }

    /// Opens or raises the scene's window. Returns false if the scene has been discarded.
    fn show(
        &mut self,
        scene: &Scene,
        cause: Option<&Activation>,
        subscribers: &mut Subscribers,
    ) -> bool {
        if self.app.scenes().get(scene.id()).is_none() {
            tracing::warn!(?scene, "a scene that was discarded cannot be shown");
            return false;
        }
        self.sessions.add(scene.id(), scene.kind().role);
        self.app.scene_registry().bring_to_front(scene);
        if !self.awaits_session(scene) {
            self.handle(scene.id(), SceneInput::Show, cause, subscribers);
        }
        true
    }

    fn set_geometry(&mut self, id: SceneId, mut geometry: Geometry, subscribers: &mut Subscribers) {
        let Some(scene) = self.app.scenes().get(id).filter(|_| geometry.is_real()) else { return };
        let (monitors, before) = (self.app.scenes().monitors(), scene.geometry());
        geometry.locate(&monitors);
        if before.as_ref() == Some(&geometry) {
            return;
        }
        if before.is_some_and(|before| before.size != geometry.size) {
            self.handle(id, SceneInput::Resized, None, subscribers);
        }
        let known = scene.state().frame.clone();
        let last = known.unwrap_or_else(|| Frame::unplaced(scene.placement().size));
        let frame = last.after(&geometry, &monitors);
        // A restored window reports the frame that is saved already.
        if scene.state().frame.replace(frame.clone()) != Some(frame) {
            scene.touch();
        }
        emit(&scene.hooks().geometry, geometry);
    }

    fn set_monitors(&mut self, monitors: &[Monitor], subscribers: &mut Subscribers) {
        let app = self.app.clone();
        let before = app.scenes().monitors();
        crate::emit::emit_change(&app.hooks().monitors, monitors.to_vec());
        // The monitors that are present at launch are the user's desktop, and not external
        // displays.
        if !mem::replace(&mut self.knows_monitors, true) {
            return;
        }
        let is_among = |monitor: &Monitor, list: &[Monitor]| {
            list.iter().any(|other| other.name == monitor.name)
        };
        for gone in before.iter().filter(|monitor| !is_among(monitor, monitors)) {
            emit(&app.hooks().monitor_disconnected, gone.clone());
            for scene in app.scenes().list() {
                if scene.state().monitor.as_ref() == Some(&gone.name) {
                    self.handle(scene.id(), SceneInput::Discard, None, subscribers);
                }
            }
        }
        for (index, new) in
            monitors.iter().enumerate().filter(|(_, monitor)| !is_among(monitor, &before))
        {
            emit(&app.hooks().monitor_connected, new.clone());
            let external = app
                .scene_registry()
                .kinds
                .iter()
                .find(|kind| kind.spec.role == SceneRole::ExternalDisplay);
            if let Some(kind) = external.filter(|_| index > 0 && app.scenes().front().is_some())
                && !self.is_owned_by_system()
                && let Ok(scene) = app.scenes().find_or_create(kind, Value::Null, Reuse::Never)
            {
                scene.state().monitor = Some(new.name.clone());
                self.show(&scene, None, subscribers);
            }
        }
    }

    fn handle(
        &mut self,
        id: SceneId,
        input: SceneInput,
        cause: Option<&Activation>,
        subscribers: &mut Subscribers,
    ) {
        self.sessions.handle_input(id, input, self.app.main().now());
        self.flush(cause, subscribers);
    }

    fn flush(&mut self, cause: Option<&Activation>, subscribers: &mut Subscribers) {
        let token = || cause.and_then(Activation::token).cloned();
        while let Some(output) = self.sessions.poll_output() {
            match output {
                SceneOutput::Event(id, event) => {
                    let Some(scene) = self.app.scenes().get(id) else { continue };
                    let is_attached = scene.is_attached();
                    match event {
                        SceneEvent::Connect if is_attached => {}
                        SceneEvent::Connect => {
                            self.app.scene_registry().await_first_frame();
                            self.keep_token(&scene, token());
                            self.requests
                                .push_back(Request::Open { scene: scene.clone(), token: token() });
                        }
                        SceneEvent::Disconnect if is_attached => {
                            scene.state().attachment.has_window = false;
                        }
                        SceneEvent::Disconnect => {
                            self.unused_tokens.remove(&id);
                            self.requests.push_back(Request::Close(id));
                        }
                        SceneEvent::Discard => self.destroy_session(&scene),
                        _ => {}
                    }
                    events::announce(&scene, event, cause, subscribers);
                }
                SceneOutput::Raise(id) => {
                    self.raise_session(id);
                    self.app.scenes().get(id).inspect(|scene| self.keep_token(scene, token()));
                    self.requests.push_back(Request::Raise { id, token: token() });
                }
                SceneOutput::Quit => self.app.request_quit(),
                SceneOutput::Close(id) => self.requests.push_back(Request::Close(id)),
                SceneOutput::CloseLast(id) => self.app.main().post(AppCommand::CloseLast(id)),
                SceneOutput::Hide(id) => self.requests.push_back(Request::Hide(id)),
                other => tracing::error!(?other, "apphooks-core is newer than apphooks"),
            }
        }
    }
}
