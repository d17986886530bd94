//! Opens and lists the app's scenes, and finds the scene for a value or a link.

use std::{mem, sync::Arc, time::Duration};

use apphooks_core::Uptime;
use serde::Serialize;
use serde_json::Value;

use super::{
    Kind, Presented, Registry, Scene, SceneCommand, SceneError, State,
    registry::{Sessions, to_value},
    saved,
};
use crate::{
    App, Delivery, FormFactor, Monitor, Notification, SceneId, SceneKind, SceneRole, Storage,
    handles::AppCommand,
    lock,
    router::{Destination, Match, Navigation, OpenError},
    store::Values,
};

/// Opens, lists and finds the app's [`Scene`]s. Get it from [`App::scenes`].
///
/// Declare each kind of scene with [`AppBuilder::scene`](crate::AppBuilder::scene). The first kind
/// opens at launch.
///
/// # Examples
/// Each document has one window:
///
/// ```
/// use apphooks::{App, SceneKind, Simulator};
///
/// const LIST: SceneKind = SceneKind::new("list");
/// const EDITOR: SceneKind<u64> = SceneKind::new("editor");
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scene(LIST).scene(EDITOR));
/// let app = device.launch();
///
/// let editor = app.scenes().open(EDITOR, 7)?;
/// device.settle();
/// assert_eq!(editor.value(EDITOR), Some(7));
/// assert_eq!(app.scenes().front().as_ref(), Some(&editor));
///
/// // The same value finds the same scene.
/// assert_eq!(app.scenes().open(EDITOR, 7)?, editor);
/// assert_eq!(app.scenes().list().len(), 2);
/// # Ok::<(), apphooks::SceneError>(())
/// ```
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
    /// Brings the scene of this kind that shows `value` to the front, or opens a new scene for it.
    ///
    /// The scene is returned at once, and its window follows on the main thread. See [`Scenes`] for
    /// an example.
    ///
    /// # Errors
    /// - [`SceneError::Undeclared`] if the app has not declared `kind`.
    /// - [`SceneError::Value`] if `value` cannot be saved as JSON, as when it contains a NaN.
    /// - [`SceneError::NoMonitor`] if `kind` is an external display, and no monitor is free.
    /// - [`SceneError::Unsupported`] if the app runs without a UI, or a phone would need a second
    ///   scene that is not an external display.
    #[doc(alias("openWindow", "requestSceneSessionActivation"))]
    pub fn open<T: Serialize>(self, kind: SceneKind<T>, value: T) -> Result<Scene, SceneError> {
        self.find_or_create(self.registry().kind(kind.name())?, to_value(value)?, Reuse::SameValue)
            .inspect(Scene::show)
    }

    /// Opens a new scene, even if another scene shows `value` already.
    ///
    /// A kind with the role [`SceneRole::Settings`] still has at most one scene, which is brought
    /// to the front.
    ///
    /// # Errors
    /// The same as for [`open`](Self::open).
    pub fn open_new<T: Serialize>(self, kind: SceneKind<T>, value: T) -> Result<Scene, SceneError> {
        self.find_or_create(self.registry().kind(kind.name())?, to_value(value)?, Reuse::Never)
            .inspect(Scene::show)
    }

    /// Returns all scenes, with or without a window. The scene that was last in front is first.
    #[doc(alias = "openSessions")]
    pub fn list(self) -> Vec<Scene> {
        lock(&self.registry().sessions).scenes.iter().rev().cloned().collect()
    }

    /// Returns the scene with this id, or `None` if there is no such scene.
    pub fn get(self, id: SceneId) -> Option<Scene> {
        lock(&self.registry().sessions).scenes.get(id).cloned()
    }

    /// Returns the frontmost scene that has a window. External displays are left out.
    #[doc(alias = "keyWindow")]
    pub fn front(self) -> Option<Scene> {
        let sessions = lock(&self.registry().sessions);
        sessions.scenes.iter().rfind(|scene| scene.is_connected() && !scene.is_external()).cloned()
    }

    /// Checks all windows' screens against the guards that [hold at all
    /// times](crate::Route::guard_always).
    ///
    /// Call this when a guard's answer may have changed, as after the user signs in or out.
    pub fn recheck_guards(self) {
        // A scene without a window is checked when it gets one.
        self.list().iter().filter(|scene| scene.is_connected()).for_each(Scene::prepare_screens);
    }

    /// Shows a [banner](Scene::show_banner) in the front scene.
    ///
    /// If the app has no window, the banner waits for the next window that opens.
    pub fn show_banner(self, banner: Notification, duration: Duration) {
        lock(&self.registry().sessions).banners.retain(|(other, _)| other.id() != banner.id());
        match self.front() {
            Some(scene) => scene.show_banner(banner, duration),
            None => lock(&self.registry().sessions).banners.push((banner, duration)),
        }
    }

    /// Moves the banners that were waiting for a window to the front scene.
    pub(crate) fn show_waiting_banners(self) {
        if lock(&self.registry().sessions).banners.is_empty() {
            return;
        }
        let Some(scene) = self.front() else { return };
        let waiting = mem::take(&mut lock(&self.registry().sessions).banners);
        for (banner, duration) in waiting {
            scene.show_banner(banner, duration);
        }
    }

    /// Removes the expired banners, and returns when the next banner expires.
    pub(crate) fn expire_banners(self, now: Uptime) -> Option<Uptime> {
        let ids = mem::take(&mut lock(&self.registry().sessions).with_banners);
        let next_of = |id| Some((id, self.get(id)?.expire_banners(now)?));
        let left = Vec::from_iter(ids.into_iter().filter_map(next_of));
        lock(&self.registry().sessions).with_banners.extend(left.iter().map(|(id, _)| *id));
        left.into_iter().map(|(_, next)| next).min()
    }

    /// Returns what kind of device the app runs on, or that it runs without a UI.
    #[doc(alias = "userInterfaceIdiom")]
    pub fn form_factor(self) -> FormFactor {
        lock(&self.registry().sessions).form_factor
    }

    /// Returns whether several scenes can be open at once, as on a desktop or a tablet.
    #[doc(alias("supportsMultipleWindows", "supportsMultipleScenes"))]
    pub fn supports_multiple(self) -> bool {
        matches!(self.form_factor(), FormFactor::Desktop | FormFactor::Tablet)
    }

    /// Returns the monitors that the adapter last reported, with the primary monitor first.
    pub fn monitors(self) -> Vec<Monitor> {
        self.app.hooks().monitors().current().unwrap_or_default()
    }

    /// Shows a screen that the router has opened, in the scene that the screen belongs to.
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
                    scene.state().binding.has_new_link = true;
                    self.app.main().post(AppCommand::Scene(SceneCommand::Show(scene, presented)));
                }
            }
            Err(_) if self.form_factor() == FormFactor::Headless => {}
            Err(error) => return Err(OpenError::Screen(error.to_string())),
        }
        Ok(())
    }

    /// Returns the scene for an activation that did not open a screen.
    pub(crate) fn scene_without_link(self, presented: &Presented) -> Result<Scene, SceneError> {
        if let Some(name) = presented.kind.filter(|_| self.supports_multiple()) {
            return self.find_or_create(self.registry().kind(name)?, Value::Null, Reuse::SameValue);
        }
        self.front_or_default()
    }

    /// Returns the frontmost ordinary scene, preferring scenes with a window, or else creates one.
    pub(crate) fn front_or_default(self) -> Result<Scene, SceneError> {
        self.last_in_front().map_or_else(
            || self.find_or_create(self.default_kind()?, Value::Null, Reuse::SameValue),
            Ok,
        )
    }

    pub(crate) fn last_in_front(self) -> Option<Scene> {
        let is_usable = |scene: &Scene| {
            let state = scene.state();
            scene.kind().role == SceneRole::Application && !state.is_closing && !state.awaits_app()
        };
        let rank = |scene: &Scene| (!scene.is_attached(), !scene.is_connected());
        self.list().into_iter().filter(is_usable).min_by_key(rank)
    }

    /// Creates a scene that is not listed, so that an app without scenes can perform commands.
    #[cfg(feature = "tray")]
    pub(crate) fn unlisted(self) -> Result<Scene, SceneError> {
        let (id, spec) = (SceneId::new(0), &self.default_kind()?.spec);
        let document = &self.registry().document;
        let storage = Storage::new(document, saved::storage_prefix(id), Values::new());
        Ok(Scene::new(self.app, id, spec, State::default(), storage, Navigation::default()))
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
            let is_kind = scene.kind().name == kind.spec.name
                || (!self.supports_multiple() && !scene.is_external());
            is_kind && scene.state().takes_links()
        };
        let shows_it = |scene: &Scene| scene.location().segments().eq(found.location().segments());
        let candidates = match &value {
            Some(value) => lock(&self.registry().sessions).scenes.with_value(value),
            None => self.list(),
        };
        let fitting = candidates.into_iter().filter(fits);
        if let Some(best) = fitting.min_by_key(|scene| (Some(scene) != origin, !shows_it(scene))) {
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
        let candidates = match reuse {
            _ if sessions.form_factor == FormFactor::Headless => Vec::new(),
            _ if kind.spec.role == SceneRole::Settings => {
                sessions.scenes.iter().rev().cloned().collect()
            }
            Reuse::SameValue => sessions.scenes.with_value(&value),
            Reuse::Never => Vec::new(),
        };
        let is_it =
            |scene: &Scene| scene.kind().name == kind.spec.name && scene.state().takes_links();
        if let Some(scene) = candidates.into_iter().find(is_it) {
            return Ok(scene);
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

    /// Creates an external display's scene. The system has placed it, so no check is needed.
    pub(crate) fn create_for_session(self, kind: &Kind) -> Scene {
        let (monitors, mut sessions) = (self.monitors(), lock(&self.registry().sessions));
        let state = State { monitor: sessions.free_monitor(&monitors), ..State::default() };
        self.create(&mut sessions, kind, state)
    }

    pub(super) fn create(self, sessions: &mut Sessions, kind: &Kind, state: State) -> Scene {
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
