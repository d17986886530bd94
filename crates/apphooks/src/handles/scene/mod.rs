//! Scenes: the instances of an app's UI.

mod alert;
mod alert_queue;
mod attached;
mod commands;
mod hooks;
mod list;
mod overlay;
mod registry;
mod saved;
mod scene_command;
mod scenes;
mod screens;
mod undo;

use std::{
    any::TypeId,
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex, MutexGuard},
};

pub use alert::{Alert, AlertButton, AlertError, AlertId, ButtonRole, ShownAlert};
use apphooks_core::{
    Uptime,
    scene::{Frame, SceneInput},
};
pub(crate) use commands::Handlers;
pub use commands::{Handler, Handling};
pub use hooks::{Connection, SceneHooks};
pub use registry::SceneError;
pub(crate) use registry::{Kind, Registry};
pub(crate) use scene_command::{Presented, SceneCommand};
pub(crate) use scenes::Reuse;
pub use scenes::Scenes;
pub use screens::ScreenEvent;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
pub use undo::{UndoGroup, UndoStack};

use crate::{
    App, Emitter, Geometry, Link, Orientation, Phase, Placement, SceneId, SceneKind, SceneRole,
    SceneSpec, ServiceError, Size, Storage, UserActivity,
    emit::{emit, emit_change},
    handles::{AppCommand, module::Services},
    lock,
    router::{Location, Navigation, Opening},
};

/// One instance of the app's UI: a window, and the session that outlasts it.
///
/// It is cheap to clone, and works from any thread.
#[derive(Clone)]
pub struct Scene(Arc<Shared>);

struct Shared {
    app: App,
    id: SceneId,
    spec: SceneSpec,
    hooks: SceneHooks,
    storage: Storage,
    services: Services,
    handlers: Handlers,
    undo_stack: UndoStack,
    alerts: Mutex<alert_queue::AlertQueue>,
    screens: Mutex<screens::Screens>,
    /// Held through a change of the navigation, so that two threads do not lose each other's.
    navigating: Mutex<()>,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    value: Value,
    pub(crate) frame: Option<Frame>,
    /// The monitor of an external display.
    pub(crate) monitor: Option<String>,
    pub(crate) link: Connectedness,
    pub(crate) attachment: attached::Attachment,
    pub(crate) binding: Binding,
    /// It is about to go, so nothing should be sent to it.
    pub(crate) is_closing: bool,
    /// Its value is from a link to a secret route, so it is not saved.
    has_secret_value: bool,
    overlay: overlay::Overlay,
    activities: HashMap<String, Emitter<UserActivity>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Connectedness {
    #[default]
    Never,
    Connected,
    Disconnected,
}

/// How a scene stands with a system that owns the sessions.
#[derive(Default)]
pub(crate) struct Binding {
    /// It is saved, so that a session finds its scene in a later run.
    pub(crate) session: Option<String>,
    pub(crate) is_connected: bool,
    /// The app wants it shown, and has not been able to ask yet.
    pub(crate) is_wanted: bool,
    /// Until then a session is on its way, and to ask again would open a second window.
    pub(crate) expected_until: Uptime,
    /// A link has changed its screens since the system was last asked for it.
    pub(crate) has_new_link: bool,
}

impl Scene {
    fn new(
        app: &App,
        id: SceneId,
        spec: &SceneSpec,
        state: State,
        storage: Storage,
        navigation: Navigation,
    ) -> Self {
        let hooks = SceneHooks::new();
        hooks.notification_response.watch_subscribers(app.port().mailbox.waker());
        hooks.push.watch_subscribers(app.scene_registry().push_interest.waker());
        emit(&hooks.title, app.manifest().name().to_owned());
        emit(&hooks.navigation, Arc::new(navigation));
        Self(Arc::new(Shared {
            app: app.clone(),
            id,
            spec: *spec,
            hooks,
            storage,
            services: Services::default(),
            handlers: Handlers::default(),
            undo_stack: UndoStack::default(),
            alerts: Mutex::default(),
            screens: Mutex::default(),
            navigating: Mutex::new(()),
            state: Mutex::new(state),
        }))
    }

    /// The app.
    pub fn app(&self) -> &App {
        &self.0.app
    }

    /// The session's id, which stays the same across runs.
    pub fn id(&self) -> SceneId {
        self.0.id
    }

    /// What its kind declares.
    pub fn kind(&self) -> &SceneSpec {
        &self.0.spec
    }

    /// The scene's events.
    pub fn hooks(&self) -> &SceneHooks {
        &self.0.hooks
    }

    /// The value that it shows, if it is of this kind and has one.
    pub fn value<T: DeserializeOwned>(&self, kind: SceneKind<T>) -> Option<T> {
        let value = Some(self.state().value.clone()).filter(|_| kind.name() == self.kind().name)?;
        let is_none = value.is_null();
        let read = serde_json::from_value(value);
        read.inspect_err(|error| {
            if !is_none {
                tracing::warn!(
                    kind = kind.name(),
                    "a scene's value does not fit its type: {error}"
                );
            }
        })
        .ok()
    }

    /// Changes the value that it shows, as when a document gets its name.
    pub fn set_value<T: Serialize>(&self, kind: SceneKind<T>, value: T) -> Result<(), SceneError> {
        if kind.name() != self.kind().name {
            return Err(SceneError::OtherKind { is: self.kind().name, asked: kind.name() });
        }
        let value = registry::to_value(value)?;
        lock(&self.app().scene_registry().sessions).scenes.set_value(self, value);
        self.touch();
        Ok(())
    }

    /// Values that last as long as the session.
    pub fn storage(&self) -> &Storage {
        &self.0.storage
    }

    /// Whether it has a window.
    pub fn is_connected(&self) -> bool {
        self.state().link == Connectedness::Connected
    }

    /// How present it is.
    pub fn phase(&self) -> Phase {
        self.hooks().phase().current().unwrap_or(Phase::Background)
    }

    /// The window's title. At first that is the app's name.
    pub fn title(&self) -> String {
        self.hooks().title().current().unwrap_or_default()
    }

    /// Sets the window's title, on one line.
    pub fn set_title(&self, title: &str) {
        let title = title.chars().take(256).map(|c| if c.is_control() { ' ' } else { c });
        emit_change(&self.hooks().title, title.collect());
    }

    /// Where the window is, once the toolkit has said.
    pub fn geometry(&self) -> Option<Geometry> {
        self.hooks().geometry().current()
    }

    /// Asks for another size of the window. The system may choose otherwise.
    pub fn request_size(&self, size: Size) {
        self.post(SceneCommand::Resize(self.id(), size));
    }

    /// Keeps the scene one way up, or with `None` lets it turn again.
    pub fn lock_orientation(&self, orientation: Option<Orientation>) -> Result<(), SceneError> {
        if !self.app().scenes().form_factor().is_mobile() {
            return Err(SceneError::Unsupported("windows here do not turn"));
        }
        self.post(SceneCommand::LockOrientation(self.id(), orientation));
        Ok(())
    }

    /// Brings its window to the front, or gives it one again.
    pub fn show(&self) {
        self.post(SceneCommand::Show(self.clone(), None));
    }

    /// Does what the close button does: it performs [`Command::CLOSE`](crate::Command::CLOSE).
    ///
    /// A handler of that can ask the user first. Without one, the window [closes](Self::close).
    pub fn request_close(&self) {
        self.perform(crate::Command::CLOSE);
    }

    /// Closes the window without asking, which discards the session.
    ///
    /// The last window keeps its session, and follows [`AfterLastWindow`](crate::AfterLastWindow).
    /// An [attached](Scenes::window) window always keeps its session.
    pub fn close(&self) {
        self.state().is_closing = true;
        self.post(SceneCommand::Input(self.id(), SceneInput::Close));
    }

    /// The scene's screens, as they are now.
    pub fn navigation(&self) -> Arc<Navigation> {
        self.hooks().navigation().current().unwrap_or_default()
    }

    /// The location of the top screen, or `/` if there is none.
    pub fn location(&self) -> Location {
        self.navigation().top().map(|top| top.location().clone()).unwrap_or_default()
    }

    /// Changes the screens directly, as in `scene.navigate(Navigation::back)`.
    ///
    /// Only the guards that [hold at all times](crate::Route::guard_always) are asked, afterwards.
    /// `change` must not call `navigate` on the same scene.
    pub fn navigate<R>(&self, change: impl FnOnce(&mut Navigation) -> R) -> R {
        let _navigating = lock(&self.0.navigating);
        let mut navigation = Navigation::clone(&self.navigation());
        let result = change(&mut navigation);
        navigation.recheck_guards(self.app().router());
        self.set_navigation(navigation);
        result
    }

    /// Opens a link through the router: in this scene, unless another kind takes its route.
    pub fn open(&self, link: impl Into<Link>) -> Opening {
        self.app().router().open(link.into().with_extra(self.id()))
    }

    /// Gives this scene its own service of type `T`, until it is discarded.
    pub fn provide<T: ?Sized + Send + Sync + 'static>(&self, service: Arc<T>) {
        self.0.services.insert(TypeId::of::<T>(), Box::new(service), 0);
    }

    /// This scene's service of type `T`, or else the app's.
    pub fn service<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, ServiceError> {
        self.0.services.get().map_or_else(|| self.app().service(), |(service, _)| Ok(service))
    }

    /// What the user can undo in this scene.
    pub fn undo_stack(&self) -> &UndoStack {
        &self.0.undo_stack
    }

    /// For adapters: the system's id of the scene's session, where the system owns the scenes.
    ///
    /// On iOS it is the `persistentIdentifier` of the `UISceneSession` that the window belongs in.
    /// In a browser it differs from tab to tab, which the scene's [`id`](Self::id) need not.
    pub fn system_session(&self) -> Option<String> {
        self.state().binding.session.clone()
    }

    /// For adapters: where to open the window, on the monitors that were last reported.
    ///
    /// # Platform-specific
    /// - **iOS:** the system decides. It has no position, and the size of the screen. Set neither.
    pub fn placement(&self) -> Placement {
        let monitors = self.app().scenes().monitors();
        if self.app().port().profile.sizes_windows() {
            return Placement::left_to_system(self.kind(), &monitors);
        }
        let state = self.state();
        match monitors.iter().find(|monitor| Some(&monitor.name) == state.monitor.as_ref()) {
            Some(monitor) => Placement::filling(monitor),
            None => Placement::of(self.kind(), state.frame_on(&monitors).as_ref(), &monitors),
        }
    }

    /// Gives a scene without screens those that its kind begins with.
    pub(crate) fn begin_navigation(&self) {
        let (spec, router) = (self.kind(), self.app().router());
        if !self.navigation().tabs().is_empty() {
            return;
        }
        let paths =
            spec.tabs.iter().map(|tab| tab.root).chain(spec.root.filter(|_| spec.tabs.is_empty()));
        let resolve = |path| {
            router
                .resolve(path)
                .inspect_err(|error| tracing::error!(kind = spec.name, "{error}"))
                .ok()
        };
        let mut roots: Vec<_> = paths.filter_map(resolve).collect();
        if roots.is_empty()
            && self.app().manifest().scenes().first().is_some_and(|first| first.name == spec.name)
        {
            roots.extend(router.resolve("/"));
        }
        if !roots.is_empty() {
            self.navigate(|navigation| *navigation = Navigation::new(roots));
        }
    }

    /// Gives a scene with a window its first screens, or asks the guards about those that it has.
    pub(crate) fn prepare_screens(&self) {
        self.begin_navigation();
        // Nothing is drawn yet, and the guards may need what their modules are still loading.
        if self.app().shows_launch_screen() {
            return;
        }
        let _navigating = lock(&self.0.navigating);
        let mut navigation = Navigation::clone(&self.navigation());
        if navigation.recheck_guards(self.app().router()) {
            self.set_navigation(navigation);
        }
    }

    fn set_navigation(&self, navigation: Navigation) {
        emit(&self.hooks().navigation, Arc::new(navigation));
        self.update_screens();
        self.touch();
    }

    /// Drops all that the app has put here, which may hold this scene.
    pub(crate) fn release(&self) {
        self.hooks().close();
        let _closed_unlocked = std::mem::take(&mut self.state().activities);
        let _alerts = std::mem::take(&mut *lock(&self.0.alerts));
        let _screens = std::mem::take(&mut *lock(&self.0.screens));
        self.0.services.clear();
        self.0.handlers.clear();
        self.0.undo_stack.clear();
    }

    pub(crate) fn is_external(&self) -> bool {
        self.kind().role == SceneRole::ExternalDisplay
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0.state)
    }

    fn post(&self, command: SceneCommand) {
        self.app().main().post(AppCommand::Scene(command));
    }

    pub(crate) fn touch(&self) {
        self.app().scene_registry().document.touch(saved::scene_key(self.id()));
    }
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Scene {}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scene({} {})", self.kind().name, self.id())
    }
}
