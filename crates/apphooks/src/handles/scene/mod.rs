//! Scenes: an app's windows, each with its saved state.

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

/// One of the app's windows, together with its saved state.
///
/// The saved state is called the *session*. It has the scene's [value](Self::value),
/// [screens](Self::navigation), [storage](Self::storage) and [geometry](Self::geometry), and is
/// restored in the next run. A scene can exist without a window, and is then *disconnected*.
///
/// Get a scene from [`App::scenes`], which opens and lists them. An adapter also gives each view
/// its scene. A `Scene` is a handle: it is cheap to clone, and works from any thread.
///
/// # Examples
/// A window comes back after a restart, on the same screen and with the same draft:
///
/// ```
/// use apphooks::{App, Key, QuitReason, Route, Simulator};
///
/// const DRAFT: Key<String> = Key::new("draft");
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").route(Route::new("note", "/note/:id"))
/// });
/// device.launch();
/// let scene = device.front_scene();
/// scene.open("/note/7");
/// scene.storage().set(DRAFT, &"Milk".into())?;
/// device.settle();
///
/// device.quit(QuitReason::User);
/// device.launch();
///
/// let restored = device.front_scene();
/// assert_eq!(restored.id(), scene.id());
/// assert_eq!(restored.location(), "/note/7");
/// assert_eq!(restored.storage().get(DRAFT)?.as_deref(), Some("Milk"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("UIScene", "UISceneSession", "UIWindowScene"))]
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
    /// Held while the navigation changes, so that one thread cannot undo another's change.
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
    /// The scene is about to close, so nothing should be sent to it.
    pub(crate) is_closing: bool,
    /// The value came from a link to a secret route, so the scene is not saved.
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

/// Ties a scene to one of the system's sessions, where the system owns the scenes, as iOS does.
#[derive(Default)]
pub(crate) struct Binding {
    /// The system's id of the session. It is saved, so that a later run finds the session's scene.
    pub(crate) session: Option<String>,
    pub(crate) is_connected: bool,
    /// The app wants to show the scene, and has not been able to ask the system yet.
    pub(crate) is_wanted: bool,
    /// Until this time a requested session may still connect. Asking again would open two windows.
    pub(crate) expected_until: Uptime,
    /// A link has changed the screens since the app last asked the system to show this scene.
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

    /// Returns the app that this scene belongs to.
    pub fn app(&self) -> &App {
        &self.0.app
    }

    /// Returns the scene's id, which stays the same across runs.
    pub fn id(&self) -> SceneId {
        self.0.id
    }

    /// Returns what the scene's [`SceneKind`] declares, such as its name, size and menus.
    pub fn kind(&self) -> &SceneSpec {
        &self.0.spec
    }

    /// Returns the hooks for this scene's events.
    pub fn hooks(&self) -> &SceneHooks {
        &self.0.hooks
    }

    /// Returns the value that the scene shows, such as the id of a document.
    ///
    /// Returns `None` if the scene is not of this `kind`, or has no value of type `T`. The value
    /// comes from [`Scenes::open`], from a link's parameters, or from
    /// [`set_value`](Self::set_value).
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

    /// Changes the value that the scene shows, as when a new document gets its name.
    ///
    /// [`Scenes::open`] then finds this scene by the new value.
    ///
    /// # Errors
    /// - [`SceneError::OtherKind`] if the scene is not of this `kind`.
    /// - [`SceneError::Value`] if `value` cannot be saved as JSON, as when it contains a NaN.
    pub fn set_value<T: Serialize>(&self, kind: SceneKind<T>, value: T) -> Result<(), SceneError> {
        if kind.name() != self.kind().name {
            return Err(SceneError::OtherKind { is: self.kind().name, asked: kind.name() });
        }
        let value = registry::to_value(value)?;
        lock(&self.app().scene_registry().sessions).scenes.set_value(self, value);
        self.touch();
        Ok(())
    }

    /// Returns the scene's own storage, whose values last as long as the session.
    #[doc(alias = "SceneStorage")]
    pub fn storage(&self) -> &Storage {
        &self.0.storage
    }

    /// Returns whether the scene has a window.
    pub fn is_connected(&self) -> bool {
        self.state().link == Connectedness::Connected
    }

    /// Returns whether the scene is active, visible or in the background.
    #[doc(alias("scenePhase", "activationState"))]
    pub fn phase(&self) -> Phase {
        self.hooks().phase().current().unwrap_or(Phase::Background)
    }

    /// Returns the window's title, which at first is the app's name.
    pub fn title(&self) -> String {
        self.hooks().title().current().unwrap_or_default()
    }

    /// Sets the window's title.
    ///
    /// The title is cut to 256 characters. Line breaks and other control characters become spaces.
    pub fn set_title(&self, title: &str) {
        let title = title.chars().take(256).map(|c| if c.is_control() { ' ' } else { c });
        emit_change(&self.hooks().title, title.collect());
    }

    /// Returns the window's size and position, or `None` until the adapter has reported them.
    pub fn geometry(&self) -> Option<Geometry> {
        self.hooks().geometry().current()
    }

    /// Asks the system to resize the window. The system may choose a different size.
    pub fn request_size(&self, size: Size) {
        self.post(SceneCommand::Resize(self.id(), size));
    }

    /// Locks the scene to one orientation, or with `None` lets it rotate again.
    ///
    /// # Errors
    /// [`SceneError::Unsupported`] unless the device is a phone or a tablet.
    #[doc(alias = "supportedInterfaceOrientations")]
    pub fn lock_orientation(&self, orientation: Option<Orientation>) -> Result<(), SceneError> {
        if !self.app().scenes().form_factor().is_mobile() {
            return Err(SceneError::Unsupported("windows here do not turn"));
        }
        self.post(SceneCommand::LockOrientation(self.id(), orientation));
        Ok(())
    }

    /// Brings the scene's window to the front, or opens a window if the scene has none.
    pub fn show(&self) {
        self.post(SceneCommand::Show(self.clone(), None));
    }

    /// Does what the close button does: it performs [`Command::CLOSE`](crate::Command::CLOSE).
    ///
    /// A [`Handler`] for that command can ask the user first. Without a handler, the window
    /// [closes](Self::close).
    ///
    /// # Examples
    /// ```
    /// use apphooks::{Alert, App, Command, Handler, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Pad"));
    /// let app = device.launch();
    /// let _handling = app.handle(Handler::new(Command::CLOSE, |scene| {
    ///     let reply = scene.show_alert(Alert::confirmation("Discard the changes?", "Discard"));
    ///     let closing = scene.clone();
    ///     scene.app().spawn(async move {
    ///         if reply.await.is_ok() {
    ///             closing.close();
    ///         }
    ///     });
    /// }));
    ///
    /// device.front_scene().request_close();
    /// device.answer_alert("Cancel");
    /// assert_eq!(device.windows().len(), 1);
    ///
    /// device.front_scene().request_close();
    /// device.answer_alert("Discard");
    /// assert!(device.windows().is_empty());
    /// ```
    #[doc(alias = "performClose")]
    pub fn request_close(&self) {
        self.perform(crate::Command::CLOSE);
    }

    /// Closes the window without asking the user, and discards the session with its storage.
    ///
    /// The app's last window keeps its session, and [`AfterLastWindow`](crate::AfterLastWindow)
    /// decides whether the app quits. An [attached](Scenes::window) window always keeps its
    /// session.
    #[doc(alias("dismissWindow", "requestSceneSessionDestruction"))]
    pub fn close(&self) {
        self.state().is_closing = true;
        self.post(SceneCommand::Input(self.id(), SceneInput::Close));
    }

    /// Returns a snapshot of the scene's screens. Use [`navigate`](Self::navigate) to change them.
    pub fn navigation(&self) -> Arc<Navigation> {
        self.hooks().navigation().current().unwrap_or_default()
    }

    /// Returns the location of the top screen, or `/` if the scene has no screen.
    pub fn location(&self) -> Location {
        self.navigation().top().map(|top| top.location().clone()).unwrap_or_default()
    }

    /// Changes the screens directly, without opening a link, and returns what `change` returns.
    ///
    /// Only the guards that [hold at all times](crate::Route::guard_always) are checked, after the
    /// change. `change` must not call `navigate` on the same scene, which would deadlock.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, Route, Simulator, router::Navigation};
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .route(Route::new("list", "/"))
    ///         .route(Route::new("note", "/note/:id"))
    /// });
    /// device.launch();
    /// let scene = device.front_scene();
    /// scene.open("/note/7");
    /// device.settle();
    ///
    /// let went_back = scene.navigate(Navigation::back);
    /// assert!(went_back);
    /// assert_eq!(scene.location(), "/");
    /// ```
    pub fn navigate<R>(&self, change: impl FnOnce(&mut Navigation) -> R) -> R {
        let _navigating = lock(&self.0.navigating);
        let mut navigation = Navigation::clone(&self.navigation());
        let result = change(&mut navigation);
        navigation.recheck_guards(self.app().router());
        self.set_navigation(navigation);
        result
    }

    /// Opens a link through the router, and shows its screen in this scene.
    ///
    /// If a kind of scene lists the link's route in [`SceneKind::routes`], the screen opens in a
    /// scene of that kind instead. See [`Scene`] for an example.
    ///
    /// The link opens even if you drop the [`Opening`]. Await it for the
    /// [`Outcome`](crate::router::Outcome), which says whether the link opened, was cancelled by a
    /// guard, or failed.
    pub fn open(&self, link: impl Into<Link>) -> Opening {
        self.app().router().open(link.into().with_extra(self.id()))
    }

    /// Gives this scene its own service of type `T`, until the scene is discarded.
    ///
    /// # Examples
    /// ```
    /// use std::sync::Arc;
    ///
    /// use apphooks::{App, Simulator};
    ///
    /// struct Account(&'static str);
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Mail"));
    /// let (app, scene) = (device.launch(), device.front_scene());
    /// scene.provide(Arc::new(Account("work")));
    ///
    /// assert_eq!(scene.service::<Account>()?.0, "work");
    /// assert!(app.service::<Account>().is_err());
    /// # Ok::<(), apphooks::ServiceError>(())
    /// ```
    pub fn provide<T: ?Sized + Send + Sync + 'static>(&self, service: Arc<T>) {
        self.0.services.insert(TypeId::of::<T>(), Box::new(service), 0);
    }

    /// Returns this scene's service of type `T`, or the app's if the scene has none.
    ///
    /// # Errors
    /// [`ServiceError::Missing`] if neither the scene nor a module has provided a `T`.
    pub fn service<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, ServiceError> {
        self.0.services.get().map_or_else(|| self.app().service(), |(service, _)| Ok(service))
    }

    /// Returns the changes that the user can undo in this scene.
    #[doc(alias = "undoManager")]
    pub fn undo_stack(&self) -> &UndoStack {
        &self.0.undo_stack
    }

    /// Returns the system's id of the session, where the system owns the scenes. For adapters.
    ///
    /// # Platform-specific
    /// - **iOS:** the `persistentIdentifier` of the `UISceneSession` that the window belongs in.
    /// - **Web:** each tab has a different id here, while two tabs may have the same
    ///   [`id`](Self::id).
    #[doc(alias = "persistentIdentifier")]
    pub fn system_session(&self) -> Option<String> {
        self.state().binding.session.clone()
    }

    /// Returns where to open the window, given the monitors that were last reported. For adapters.
    ///
    /// # Platform-specific
    /// - **iOS:** the system places the window. The placement has no position, and has the size of
    ///   the display. Do not set the window's position or size.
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

    /// Gives the scene the first screens of its kind, unless it has screens already.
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

    /// Gives a scene with a window its first screens, or checks its screens against the guards.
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

    /// Drops everything that the app has stored in the scene, since closures may hold the scene.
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
