//! Which scenes there are, and which of them a value or a link belongs to.

use std::{
    mem,
    path::PathBuf,
    sync::{Arc, Mutex},
    time::Duration,
};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{
    Handlers, Presented, Scene, SceneCommand, State,
    saved::{self, SavedScene, Undrawn},
};
use crate::{
    App, Delivery, FormFactor, Monitor, Notification, SceneId, SceneKind, SceneRole, SceneSpec,
    Storage,
    handles::AppCommand,
    lock,
    port::Folder,
    router::{Destination, Match, Navigation, OpenError},
    store::{Content, CrashCounter, Document, Store, Values},
};

/// Why a scene was not opened or changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The app has no kind of this name.
    #[error("the kind of scene `{0}` is not declared; add it with `.scene(…)`")]
    Undeclared(&'static str),
    /// The scene is of another kind.
    #[error("the scene is of the kind `{is}`, not `{asked}`")]
    #[non_exhaustive]
    OtherKind {
        /// Its kind.
        is: &'static str,
        /// The caller's.
        asked: &'static str,
    },
    /// The value cannot be saved, or a link's parameters do not make one.
    #[error("a scene cannot have this value: {0}")]
    Value(String),
    /// There is no free monitor for an external display.
    #[error("there is no other monitor to show an external display on; connect one")]
    NoMonitor,
    /// This platform cannot do it.
    #[error("{0}")]
    Unsupported(&'static str),
}

pub(crate) fn to_value(value: impl Serialize) -> Result<Value, SceneError> {
    apphooks_core::json::to_storable(value).map_err(|error| SceneError::Value(error.to_string()))
}

/// A [`SceneKind`] of any type.
pub(crate) struct Kind {
    pub(crate) spec: SceneSpec,
    value_of: fn(&Match) -> Result<Value, SceneError>,
}

impl Kind {
    pub(crate) fn new<T: Serialize + DeserializeOwned>(kind: SceneKind<T>) -> Self {
        let value_of = |found: &Match| {
            // A file's real path, so that `..` or a symbolic link finds the same scene.
            let file = found
                .extra::<PathBuf>()
                .map(|path| path.canonicalize().unwrap_or_else(|_| path.clone()));
            if let Some(path) = file
                .and_then(|path| to_value(path).ok())
                .filter(|path| T::deserialize(path).is_ok())
            {
                return Ok(path);
            }
            to_value(found.params::<T>().map_err(|error| SceneError::Value(error.to_string()))?)
        };
        Self { spec: *kind.spec(), value_of }
    }
}

pub(crate) struct Registry {
    /// The first is the default.
    pub(crate) kinds: Vec<Kind>,
    pub(crate) document: Arc<Document>,
    pub(super) sessions: Mutex<Sessions>,
    /// The app's handlers of commands, which serve all scenes.
    pub(crate) handlers: Handlers,
    /// The runs that have ended while they restored their windows.
    pub(super) restore_crashes: CrashCounter,
}

#[derive(Default)]
pub(super) struct Sessions {
    /// The one that was last in front is last.
    pub(super) scenes: Vec<Scene>,
    /// Saved scenes of kinds that this release does not declare.
    pub(super) undeclared: Vec<SavedScene>,
    pub(super) last_id: u64,
    /// They wait for the next window.
    pub(super) banners: Vec<(Notification, Duration)>,
    pub(super) undrawn: Undrawn,
    form_factor: FormFactor,
}

impl Sessions {
    /// The last monitor, other than the primary one, that has no external display.
    fn free_monitor(&self, monitors: &[Monitor]) -> Option<String> {
        let is_free = |name: &&String| {
            self.scenes.iter().all(|scene| scene.state().monitor.as_ref() != Some(name))
        };
        monitors.iter().skip(1).map(|monitor| &monitor.name).rfind(is_free).cloned()
    }
}

impl Registry {
    pub(crate) fn new(kinds: Vec<Kind>, form_factor: FormFactor, store: &Store) -> Arc<Self> {
        let registry = Arc::new(Self {
            kinds,
            document: store.document(Folder::State, "scenes", Content::Values),
            sessions: Mutex::new(Sessions { form_factor, ..Sessions::default() }),
            handlers: Handlers::default(),
            restore_crashes: store.crash_counter("restoring"),
        });
        registry.document.set_source(&registry);
        registry
    }

    pub(crate) fn set_form_factor(&self, form_factor: FormFactor) {
        lock(&self.sessions).form_factor = form_factor;
    }

    pub(crate) fn release(&self) {
        let scenes = mem::take(&mut lock(&self.sessions).scenes);
        scenes.iter().for_each(Scene::release);
        self.handlers.clear();
    }

    pub(crate) fn kind(&self, name: &'static str) -> Result<&Kind, SceneError> {
        self.kinds.iter().find(|kind| kind.spec.name == name).ok_or(SceneError::Undeclared(name))
    }

    pub(crate) fn bring_to_front(&self, scene: &Scene) {
        let scenes = &mut lock(&self.sessions).scenes;
        if let Some(index) =
            scenes.iter().position(|other| other == scene).filter(|index| index + 1 < scenes.len())
        {
            scenes[index..].rotate_left(1);
            self.document.touch(saved::ORDER);
        }
    }

    pub(crate) fn remove(&self, scene: &Scene) {
        lock(&self.sessions).scenes.retain(|other| other != scene);
        self.document.touch(saved::ORDER);
    }
}

/// The app's scenes. It comes from [`App::scenes`].
#[derive(Clone, Copy, Debug)]
pub struct Scenes<'app> {
    pub(crate) app: &'app App,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reuse {
    SameValue,
    Never,
}

impl<'app> Scenes<'app> {
    /// Raises the scene of this kind that shows `value`, or opens one.
    pub fn open<T: Serialize>(self, kind: SceneKind<T>, value: T) -> Result<Scene, SceneError> {
        self.find_or_create(self.registry().kind(kind.name())?, to_value(value)?, Reuse::SameValue)
            .inspect(Scene::show)
    }

    /// Opens another scene, even if one shows `value` already. There is still only one for settings.
    pub fn open_new<T: Serialize>(self, kind: SceneKind<T>, value: T) -> Result<Scene, SceneError> {
        self.find_or_create(self.registry().kind(kind.name())?, to_value(value)?, Reuse::Never)
            .inspect(Scene::show)
    }

    /// All sessions, connected or not, beginning with the one that was last in front.
    pub fn list(self) -> Vec<Scene> {
        lock(&self.registry().sessions).scenes.iter().rev().cloned().collect()
    }

    /// The scene with this id.
    pub fn get(self, id: SceneId) -> Option<Scene> {
        lock(&self.registry().sessions).scenes.iter().find(|scene| scene.id() == id).cloned()
    }

    /// The connected scene that was last in front. An external display never is.
    pub fn front(self) -> Option<Scene> {
        self.list().into_iter().find(|scene| scene.is_connected() && !scene.is_external())
    }

    /// Shows a [banner](Scene::show_banner) in the front scene, or else in the next that opens.
    pub fn show_banner(self, banner: Notification, duration: Duration) {
        lock(&self.registry().sessions).banners.retain(|(other, _)| other.id() != banner.id());
        match self.front() {
            Some(scene) => scene.show_banner(banner, duration),
            None => lock(&self.registry().sessions).banners.push((banner, duration)),
        }
    }

    /// Gives the front scene the banners that have waited for one.
    pub(crate) fn show_waiting_banners(self) {
        // This runs at every turn, and `front` copies the list of scenes.
        if lock(&self.registry().sessions).banners.is_empty() {
            return;
        }
        let Some(scene) = self.front() else { return };
        let waiting = mem::take(&mut lock(&self.registry().sessions).banners);
        for (banner, duration) in waiting {
            scene.show_banner(banner, duration);
        }
    }

    /// What kind of UI the app has here.
    pub fn form_factor(self) -> FormFactor {
        lock(&self.registry().sessions).form_factor
    }

    /// Whether more than one scene can be open here.
    pub fn supports_multiple(self) -> bool {
        matches!(self.form_factor(), FormFactor::Desktop | FormFactor::Tablet)
    }

    /// The monitors, with the primary one first.
    pub fn monitors(self) -> Vec<Monitor> {
        self.app.hooks().monitors().current().unwrap_or_default()
    }

    /// Shows what the router has opened, in the scene that it belongs to.
    pub(crate) fn show(self, destination: Destination) -> Result<(), OpenError> {
        let presented = destination.matched().extra::<Arc<Presented>>().cloned();
        let origin = destination.matched().extra::<SceneId>().and_then(|id| self.get(*id));
        match self.scene_for(destination.matched(), origin.as_ref(), presented.as_deref()) {
            Ok(scene) => {
                scene.begin_navigation();
                if let Some(delivery) = destination.matched().extra::<Delivery>() {
                    self.registry().note_undrawn(*delivery);
                }
                scene.navigate(|navigation| navigation.show(destination));
                if origin.as_ref() != Some(&scene) {
                    self.app.main().post(AppCommand::Scene(SceneCommand::Show(scene, presented)));
                }
            }
            Err(_) if self.form_factor() == FormFactor::Headless => {}
            Err(error) => return Err(OpenError::Screen(error.to_string())),
        }
        Ok(())
    }

    /// The scene for an activation that has led to no screen.
    pub(crate) fn scene_without_link(self, presented: &Presented) -> Result<Scene, SceneError> {
        if let Some(name) = presented.kind.filter(|_| self.supports_multiple()) {
            return self.find_or_create(self.registry().kind(name)?, Value::Null, Reuse::SameValue);
        }
        let is_usable = |scene: &Scene| {
            scene.kind().role == SceneRole::Application && !scene.state().is_closing
        };
        let front =
            self.list().into_iter().filter(is_usable).min_by_key(|scene| !scene.is_connected());
        front.map_or_else(
            || self.find_or_create(self.default_kind()?, Value::Null, Reuse::SameValue),
            Ok,
        )
    }

    fn scene_for(
        self,
        found: &Match,
        origin: Option<&Scene>,
        presented: Option<&Presented>,
    ) -> Result<Scene, SceneError> {
        let kinds = &self.registry().kinds;
        let chosen = presented
            .and_then(|presented| presented.kind)
            .map(|name| self.registry().kind(name))
            .transpose()?;
        let taker = chosen.or_else(|| {
            found
                .lineage()
                .find_map(|route| kinds.iter().find(|kind| kind.spec.routes.contains(&route)))
        });
        let (kind, value) = match (taker.filter(|_| self.supports_multiple()), origin) {
            (None, Some(origin)) => return Ok(origin.clone()),
            (Some(kind), _) => (kind, Some((kind.value_of)(found)?)),
            (None, None) => (self.default_kind()?, None),
        };

        let fits = |scene: &Scene| {
            let state = scene.state();
            let is_kind = scene.kind().name == kind.spec.name
                || (!self.supports_multiple() && !scene.is_external());
            is_kind && !state.is_closing && value.as_ref().is_none_or(|value| *value == state.value)
        };
        let shows_it = |scene: &Scene| scene.location().segments().eq(found.location().segments());
        let mut fitting = self.list();
        fitting.sort_by_cached_key(|scene| (Some(scene) != origin, !shows_it(scene)));
        if let Some(best) = fitting.into_iter().find(fits) {
            return Ok(best);
        }
        let value = value.unwrap_or_default();
        let is_secret = found.is_secret() && !value.is_null();
        let scene = self.find_or_create(kind, value, Reuse::SameValue)?;
        scene.state().has_secret_value |= is_secret;
        Ok(scene)
    }

    pub(crate) fn find_or_create(
        self,
        kind: &Kind,
        value: Value,
        reuse: Reuse,
    ) -> Result<Scene, SceneError> {
        let (registry, monitors) = (self.registry(), self.monitors());
        let mut sessions = lock(&registry.sessions);
        let is_it = |scene: &&Scene| {
            let state = scene.state();
            let is_wanted = kind.spec.role == SceneRole::Settings
                || (reuse == Reuse::SameValue && state.value == value);
            scene.kind().name == kind.spec.name && !state.is_closing && is_wanted
        };
        if let Some(scene) = sessions
            .scenes
            .iter()
            .rev()
            .find(is_it)
            .filter(|_| sessions.form_factor != FormFactor::Headless)
        {
            return Ok(scene.clone());
        }

        let mut state = State { value, ..State::default() };
        match (sessions.form_factor, kind.spec.role) {
            (FormFactor::Headless, _) => {
                return Err(SceneError::Unsupported("the app runs without a UI"));
            }
            (_, SceneRole::ExternalDisplay) => {
                state.monitor =
                    Some(sessions.free_monitor(&monitors).ok_or(SceneError::NoMonitor)?);
            }
            (FormFactor::Phone, _) if sessions.scenes.iter().any(|scene| !scene.is_external()) => {
                return Err(SceneError::Unsupported(
                    "this device shows one scene; present a screen instead",
                ));
            }
            _ => {}
        }
        Ok(self.create(&mut sessions, kind, state))
    }

    /// An external display for which the system has found a place, so there is nothing to check.
    pub(crate) fn create_for_session(self, kind: &Kind) -> Scene {
        let (monitors, mut sessions) = (self.monitors(), lock(&self.registry().sessions));
        let state = State { monitor: sessions.free_monitor(&monitors), ..State::default() };
        self.create(&mut sessions, kind, state)
    }

    fn create(self, sessions: &mut Sessions, kind: &Kind, state: State) -> Scene {
        let registry = self.registry();
        sessions.last_id = sessions.last_id.wrapping_add(1);
        let id = SceneId::new(sessions.last_id);
        let storage = Storage::new(&registry.document, saved::storage_prefix(id), Values::new());
        let scene = Scene::new(self.app, id, &kind.spec, state, storage, Navigation::default());
        sessions.scenes.push(scene.clone());
        registry.document.touch(saved::ORDER);
        scene.touch();
        scene
    }

    pub(crate) fn default_kind(self) -> Result<&'app Kind, SceneError> {
        self.registry().kinds.first().ok_or(SceneError::Undeclared("main"))
    }

    fn registry(self) -> &'app Registry {
        self.app.scene_registry()
    }
}
