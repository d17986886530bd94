//! The main thread's side of scenes: it feeds the core's sessions, and acts on what they say.

use std::{
    collections::VecDeque,
    mem,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use apphooks_core::{
    Uptime,
    scene::{Frame, SceneInput, SceneOutput, Sessions},
};
use serde_json::Value;

use super::{FormFactor, Linked, Scene, registry::Reuse};
use crate::{
    Activation, AfterLastWindow, App, Geometry, Monitor, Orientation, Phase, SceneEvent, SceneId,
    SceneRole, Size,
    adapter::{Request, UiEvent},
    hooks::emit,
    runner::Audience,
};

/// How long an activation's links have to find their scene, before the front one is shown.
const GRACE: Duration = Duration::from_millis(250);

/// An activation on its way to a scene.
pub(crate) struct Visit {
    activation: Activation,
    /// The kind that a delegate chose.
    pub(super) kind: Option<&'static str>,
    has_arrived: AtomicBool,
}

/// From a [`Scene`] or [`Scenes`](super::Scenes), on any thread.
pub(crate) enum Cue {
    Show(Scene, Option<Arc<Visit>>),
    /// All links of this activation have come to an end.
    Concluded(Arc<Visit>),
    Input(SceneId, SceneInput),
    Resize(SceneId, Size),
    LockOrientation(SceneId, Option<Orientation>),
}

pub(crate) struct Director {
    pub(super) app: App,
    pub(super) sessions: Sessions,
    /// The system has connected its session, and its window is yet to open.
    pub(super) connecting: Option<Scene>,
    pub(crate) requests: VecDeque<Request>,
    /// Their links wait for the launch to finish.
    unrouted: VecDeque<Arc<Visit>>,
    /// They have no scene yet. Each has the time at which it gets the front one.
    travelling: VecDeque<(Arc<Visit>, Uptime)>,
    restoration: Restoration,
    knows_monitors: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Restoration {
    NotYet,
    UnderWay,
    Done,
}

impl Director {
    /// Call it once the modules have added their routes.
    pub(crate) fn new(app: &App, policy: AfterLastWindow) -> Self {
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
            unrouted: VecDeque::new(),
            travelling: VecDeque::new(),
            restoration: Restoration::NotYet,
            knows_monitors: false,
        }
    }

    pub(crate) fn phase(&self) -> Phase {
        self.sessions.phase()
    }

    /// The app has taken an activation. Its windows come back first, so that it opens on top.
    pub(crate) fn receive(&mut self, activation: Activation, audience: &mut Audience) {
        let has_links =
            !self.app.router().is_empty() && !activation.links(self.app.manifest()).is_empty();
        let kind = audience.choose_scene_kind(&activation);
        let visit = Arc::new(Visit { activation, kind, has_arrived: AtomicBool::new(false) });
        self.unrouted.push_back(Arc::clone(&visit));
        if self.app.scenes().form_factor() == FormFactor::Headless
            || !visit.activation.is_foreground(self.app.manifest())
        {
            return;
        }
        self.finish_connecting(Some(&visit.activation), audience);
        self.restore(audience);
        if has_links {
            self.travelling.push_back((visit, self.app.platform().now() + GRACE));
        } else {
            self.show_without_link(&visit, audience);
        }
    }

    /// Sends the links of the oldest activation that was received to the router.
    pub(crate) fn route_next(&mut self) {
        let Some(visit) = self.unrouted.pop_front().filter(|_| !self.app.router().is_empty())
        else {
            return;
        };
        let open = |link: crate::Link| self.app.router().open(link.with_extra(Arc::clone(&visit)));
        let openings: Vec<_> =
            visit.activation.links(self.app.manifest()).into_iter().map(open).collect();
        let mailbox = Arc::clone(self.app.mailbox());
        self.app.spawn(async move {
            for opening in openings {
                opening.await;
            }
            mailbox.cue(Cue::Concluded(visit));
        });
    }

    pub(crate) fn cue(&mut self, cue: Cue, audience: &mut Audience) {
        match cue {
            Cue::Show(scene, visit) => {
                // The app opens a scene while a link is on its way: that is the link's action.
                let is_routed = |visit: &&Arc<Visit>| {
                    !self.unrouted.iter().any(|other| Arc::ptr_eq(other, visit))
                };
                let visit = visit.or_else(|| {
                    self.travelling.iter().map(|(visit, _)| visit).find(is_routed).cloned()
                });
                self.show(&scene, visit.as_ref(), audience);
            }
            Cue::Concluded(visit) => {
                if self.travelling.iter().any(|(other, _)| Arc::ptr_eq(other, &visit)) {
                    self.show_without_link(&visit, audience);
                }
            }
            Cue::Input(id, input) => {
                self.handle(id, input, None, audience);
                if let Some(scene) =
                    self.app.scenes().get(id).filter(|_| input == SceneInput::Close)
                {
                    scene.state().is_closing = false;
                }
            }
            Cue::Resize(id, size) => self.requests.push_back(Request::Resize(id, size)),
            Cue::LockOrientation(id, orientation) => {
                self.requests.push_back(Request::LockOrientation(id, orientation))
            }
        }
    }

    pub(crate) fn report(&mut self, event: UiEvent, audience: &mut Audience) {
        let (id, input) = match event {
            UiEvent::Phase(id, phase) => (id, SceneInput::Phase(phase)),
            UiEvent::CloseRequested(id) => {
                return self.app.scenes().get(id).iter().for_each(Scene::request_close);
            }
            UiEvent::Disconnected(id) => (id, SceneInput::Disconnect),
            UiEvent::Discarded(id) => (id, SceneInput::Discard),
            UiEvent::Geometry(id, geometry) => return self.set_geometry(id, geometry, audience),
            UiEvent::Monitors(monitors) => return self.set_monitors(&monitors, audience),
        };
        self.handle(id, input, None, audience);
    }

    /// Does what is due, and returns when to call again.
    pub(crate) fn keep_time(&mut self, now: Uptime, audience: &mut Audience) -> Option<Uptime> {
        while let Some((visit, _)) = self.travelling.pop_front_if(|(_, due)| *due <= now) {
            self.show_without_link(&visit, audience);
        }
        self.sessions.handle_timeout(now);
        self.flush(None, audience);
        // Until then, another window may yet open on top.
        if !self.is_routing() {
            self.app.scenes().show_waiting_banners();
        }
        let banners =
            self.app.scenes().list().into_iter().filter_map(|scene| scene.expire_banners(now));
        banners
            .chain(self.travelling.front().map(|(_, due)| *due))
            .chain(self.sessions.poll_deadline())
            .min()
    }

    /// Whether an activation has yet to find its scene.
    pub(crate) fn is_routing(&self) -> bool {
        !self.travelling.is_empty()
    }

    pub(crate) fn update_covers(&self) {
        self.app.scenes().list().iter().for_each(Scene::update_cover);
    }

    /// The restored windows have been drawn, or the app quits in order: neither is a crash.
    pub(crate) fn end_restoring(&mut self) {
        if self.restoration == Restoration::UnderWay {
            self.restoration = Restoration::Done;
            self.app.shared.scenes.end_restoring();
        }
    }

    pub(crate) fn terminate(&mut self, audience: &mut Audience) {
        self.travelling.clear();
        self.sessions.handle_termination();
        self.flush(None, audience);
    }

    pub(crate) fn disconnect_all(&mut self, audience: &mut Audience) {
        self.sessions.handle_exit();
        self.flush(None, audience);
    }

    fn restore(&mut self, audience: &mut Audience) {
        let scenes = self.app.scenes();
        let mut saved = scenes.list();
        saved.retain(|scene| scene.state().link == Linked::Disconnected);
        saved.truncate(if scenes.supports_multiple() { usize::MAX } else { 1 });
        let is_owned = self.app.platform().scene_owner().is_some();
        if is_owned || scenes.front().is_some() || saved.is_empty() {
            return;
        }
        self.begin_restoring();
        for scene in saved.iter().rev() {
            self.show(scene, None, audience);
        }
    }

    pub(super) fn begin_restoring(&mut self) {
        if self.restoration == Restoration::NotYet {
            self.restoration = Restoration::UnderWay;
            self.app.shared.scenes.begin_restoring();
        }
    }

    fn show_without_link(&mut self, visit: &Arc<Visit>, audience: &mut Audience) {
        self.travelling.retain(|(other, _)| !Arc::ptr_eq(other, visit));
        match self.app.scenes().scene_without_link(visit) {
            Ok(scene) => self.show(&scene, Some(visit), audience),
            Err(error) => tracing::error!("an activation has no scene: {error}"),
        }
    }

    fn show(&mut self, scene: &Scene, visit: Option<&Arc<Visit>>, audience: &mut Audience) {
        if self.app.scenes().get(scene.id()).is_none() {
            return tracing::warn!(?scene, "a scene that was discarded cannot be shown");
        }
        self.sessions.add(scene.id(), scene.kind().role);
        self.app.shared.scenes.bring_to_front(scene);
        if !self.awaits_session(scene) {
            self.handle(scene.id(), SceneInput::Show, visit.map(|it| &it.activation), audience);
        }
        if let Some(visit) = visit.filter(|visit| !visit.has_arrived.swap(true, Ordering::AcqRel)) {
            self.travelling.retain(|(other, _)| !Arc::ptr_eq(other, visit));
            scene.receive(&visit.activation);
        }
    }

    fn set_geometry(&mut self, id: SceneId, mut geometry: Geometry, audience: &mut Audience) {
        let Some(scene) = self.app.scenes().get(id).filter(|_| geometry.is_real()) else { return };
        let (monitors, before) = (self.app.scenes().monitors(), scene.geometry());
        geometry.locate(&monitors);
        if before.as_ref() == Some(&geometry) {
            return;
        }
        if before.is_some_and(|before| before.size != geometry.size) {
            self.handle(id, SceneInput::Resized, None, audience);
        }
        let known = scene.state().frame.clone();
        let last = known.unwrap_or_else(|| Frame::unplaced(scene.placement().size));
        let frame = last.after(&geometry, &monitors);
        scene.state().frame = Some(frame);
        scene.touch();
        emit(&scene.hooks().geometry, geometry);
    }

    fn set_monitors(&mut self, monitors: &[Monitor], audience: &mut Audience) {
        let app = self.app.clone();
        let before = app.scenes().monitors();
        crate::hooks::emit_change(&app.hooks().monitors, monitors.to_vec());
        // Those that are there at launch are the user's desktop, and not a projector.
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
                    self.handle(scene.id(), SceneInput::Discard, None, audience);
                }
            }
        }
        for (index, new) in
            monitors.iter().enumerate().filter(|(_, monitor)| !is_among(monitor, &before))
        {
            emit(&app.hooks().monitor_connected, new.clone());
            let external = app
                .shared
                .scenes
                .kinds
                .iter()
                .find(|kind| kind.spec.role == SceneRole::ExternalDisplay);
            if let Some(kind) = external.filter(|_| index > 0 && app.scenes().front().is_some())
                && app.platform().scene_owner().is_none()
                && let Ok(scene) = app.scenes().find_or_create(kind, Value::Null, Reuse::Never)
            {
                scene.state().monitor = Some(new.name.clone());
                self.show(&scene, None, audience);
            }
        }
    }

    pub(super) fn handle(
        &mut self,
        id: SceneId,
        input: SceneInput,
        cause: Option<&Activation>,
        audience: &mut Audience,
    ) {
        self.sessions.handle_input(id, input, self.app.platform().now());
        self.flush(cause, audience);
    }

    fn flush(&mut self, cause: Option<&Activation>, audience: &mut Audience) {
        let token = || cause.and_then(Activation::token).cloned();
        while let Some(output) = self.sessions.poll_output() {
            match output {
                SceneOutput::Event(id, event) => {
                    let Some(scene) = self.app.scenes().get(id) else { continue };
                    match event {
                        SceneEvent::Connect => self
                            .requests
                            .push_back(Request::Open { scene: scene.clone(), token: token() }),
                        SceneEvent::Disconnect => self.requests.push_back(Request::Close(id)),
                        SceneEvent::Discard => self.destroy_session(&scene),
                        _ => {}
                    }
                    scene.announce(event, cause, audience);
                }
                SceneOutput::Raise(id) => {
                    self.raise_session(id);
                    self.requests.push_back(Request::Raise { id, token: token() });
                }
                SceneOutput::Quit => self.app.request_quit(),
                other => tracing::error!(?other, "apphooks-core is newer than apphooks"),
            }
        }
    }
}
