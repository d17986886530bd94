//! Declares an app, and checks the declaration.

use std::{fmt, sync::Arc, time::Duration};

use apphooks_core::{ManifestDraft, push::Localizer, startup::Graph};
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    AfterLastWindow, App, Category, DeclarationError, Delegate, FetchResult, FileType, HookSource,
    Manifest, Module, Plan, PushMessage, Route, SceneKind, Shortcut,
    handles::{
        AppParts, Policy,
        module::{Registered, Swap},
        scene::Kind,
    },
    router::{ConfigError, Router, RouterBuilder},
};

const MAIN: SceneKind = SceneKind::new("main");

type Subscribe = Box<dyn FnOnce(&App)>;

/// Declares an app: its name, links, routes, scenes, modules and callbacks.
///
/// Get a builder from [`App::builder`], chain the methods that the app needs, and call
/// [`launch`](Self::launch). The chained methods only record their arguments. Nothing is checked,
/// started or written until the launch, so a mistake such as a malformed scheme is reported there.
///
/// # Example
///
/// Declare the app in a function of its own, so that `main` and a test with the
/// [`Simulator`](crate::Simulator) run the same app:
///
/// ```
/// use apphooks::{App, AppBuilder, Route, Simulator};
///
/// fn notes() -> AppBuilder {
///     App::builder("org.example.Notes")
///         .scheme("notes")
///         // Links from outside the app reach public routes only.
///         .route(Route::new("note", "/note/:id").public())
/// }
///
/// // `main` would call `notes().launch()` here.
/// let mut device = Simulator::new(notes);
/// device.open("notes://note/7");
/// assert_eq!(device.front_scene().location(), "/note/7");
/// ```
///
/// # Finding a method
///
/// - **Identity:** [`name`](Self::name), [`icon`](Self::icon).
/// - **What opens the app:** [`scheme`](Self::scheme), [`web_host`](Self::web_host),
///   [`file_type`](Self::file_type), [`shortcut`](Self::shortcut), [`activity`](Self::activity).
/// - **What the app shows:** [`route`](Self::route), [`scene`](Self::scene),
///   [`launch_screen`](Self::launch_screen).
/// - **The app's code:** [`module`](Self::module), [`delegate`](Self::delegate), [`on`](Self::on),
///   [`on_push`](Self::on_push).
/// - **Running:** [`launch`](Self::launch), [`args`](Self::args), [`install`](Self::install).
#[doc(alias("App", "UIApplication"))]
#[must_use]
pub struct AppBuilder {
    pub(super) manifest: ManifestDraft,
    router: RouterBuilder,
    policy: Policy,
    kinds: Vec<Kind>,
    parts: Parts,
}

/// The app's own code: its modules, delegates and callbacks.
#[derive(Default)]
pub(crate) struct Parts {
    pub(crate) modules: Vec<Registered>,
    pub(crate) swaps: Vec<Swap>,
    pub(crate) delegates: Vec<Box<dyn Delegate>>,
    pub(crate) subscriptions: Vec<Subscribe>,
}

/// An [`AppBuilder`] that has passed its checks.
pub(crate) struct Declaration {
    pub(crate) app: AppParts,
    pub(crate) graph: Graph,
    pub(crate) parts: Parts,
}

impl App {
    /// Returns a builder that declares the app with this id.
    ///
    /// `id` is a reverse-DNS name, such as `org.example.Notes`. It names the app's folders, and a
    /// second launch finds the running copy by it, so keep it the same in every release.
    /// [`AppBuilder`] has an example.
    pub fn builder(id: impl Into<String>) -> AppBuilder {
        AppBuilder::new(id.into())
    }
}

impl AppBuilder {
    fn new(id: String) -> Self {
        let mut manifest = ManifestDraft::default();
        manifest.id = id;
        Self {
            manifest,
            router: Router::builder(),
            policy: Policy::default(),
            kinds: Vec::new(),
            parts: Parts::default(),
        }
    }

    /// Sets the name that users see. The default is the last part of the id.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.manifest.name = Some(name.into());
        self
    }

    /// Sets the icon: a name in the system's theme, or the absolute path of an image.
    pub fn icon(mut self, icon: impl Into<String>) -> Self {
        self.manifest.icon = Some(icon.into());
        self
    }

    /// Declares a custom URL scheme whose links the app opens, such as `notes` for
    /// `notes://note/1`.
    ///
    /// The host of such a link is the first segment of its path, so that link matches the route
    /// `/note/:id`. The system sends these links to the app only after [`install`](Self::install),
    /// or the app's package, has registered the scheme.
    #[doc(alias("CFBundleURLSchemes", "deep_link"))]
    pub fn scheme(mut self, scheme: impl Into<String>) -> Self {
        self.router = self.router.scheme(scheme);
        self
    }

    /// Declares a custom URL scheme whose links all have the same `host`.
    ///
    /// Unlike with [`scheme`](Self::scheme), the host is not part of the path:
    ///
    /// ```
    /// # use apphooks::{App, Route, Simulator};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .scheme_with_host("notes", "app")
    ///         .route(Route::new("note", "/note/:id").public())
    /// });
    /// device.open("notes://app/note/7");
    /// assert_eq!(device.front_scene().location(), "/note/7");
    /// ```
    pub fn scheme_with_host(mut self, scheme: impl Into<String>, host: impl Into<String>) -> Self {
        self.router = self.router.scheme_with_host(scheme, host);
        self
    }

    /// Declares a host whose `https` links the app opens.
    ///
    /// `*.example.com` stands for every host below `example.com`, but not for `example.com` itself.
    ///
    /// # Platform-specific
    /// - **Linux, Windows:** the system sends all web links to the browser. The app receives them
    ///   only as command-line arguments, or when the app opens them itself.
    #[doc(alias("universal_link", "applinks"))]
    pub fn web_host(mut self, host: impl Into<String>) -> Self {
        self.router = self.router.web_host(host);
        self
    }

    /// Declares a host whose `http` and `https` links the app opens. See
    /// [`web_host`](Self::web_host).
    ///
    /// With the host `*` the app opens every web link, and [`install`](Self::install) offers the
    /// app as a browser. Only the user can make it the default browser.
    pub fn http_host(mut self, host: impl Into<String>) -> Self {
        self.router = self.router.http_host(host);
        self
    }

    /// Declares the app's command-line flags that take no value, so that a file or a web link can
    /// follow them.
    ///
    /// The argument after any other flag may be that flag's value, so apphooks does not open it.
    ///
    /// ```
    /// # use apphooks::{App, FileType, Hooks, Simulator, Target};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Pad")
    ///         .file_type(FileType::new("text/markdown").with_extension("md"))
    ///         .switches(["--verbose", "-v", "-q"]) // this covers `-vq` too
    /// });
    /// let app = device.launch_with_args(["--verbose", "a.md"], "/docs");
    ///
    /// let activation = app.hooks().activation().subscribe().try_recv()?;
    /// assert_eq!(activation.targets(), [Target::File("/docs/a.md".into())]);
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    pub fn switches(mut self, flags: impl IntoIterator<Item: Into<String>>) -> Self {
        self.manifest.switches.extend(flags.into_iter().map(Into::into));
        self
    }

    /// Sends user activities of `activity_type` to the route that is named `route`.
    ///
    /// The values of the [`UserActivity`](crate::UserActivity) become the route's parameters.
    ///
    /// ```
    /// use apphooks::{ActivationKind, App, Route, Simulator, UserActivity};
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .route(Route::new("note", "/note/:id").public())
    ///         .activity("org.example.Notes.view", "note")
    /// });
    /// let activity = UserActivity::new("org.example.Notes.view").with_info("id", "7");
    /// device.activate(ActivationKind::UserActivity(activity));
    /// assert_eq!(device.front_scene().location(), "/note/7");
    /// ```
    #[doc(alias("onContinueUserActivity", "NSUserActivityTypes"))]
    pub fn activity(mut self, activity_type: impl Into<String>, route: impl Into<String>) -> Self {
        self.manifest.activities.push((activity_type.into(), route.into()));
        self
    }

    /// Declares a type of file that the app opens.
    ///
    /// Command-line arguments that name files then become [targets](crate::Activation::targets) of
    /// the activation. [`switches`](Self::switches) has an example.
    #[doc(alias("CFBundleDocumentTypes", "file_association"))]
    pub fn file_type(mut self, file_type: FileType) -> Self {
        self.manifest.file_types.push(file_type);
        self
    }

    /// Adds an entry to the menu of the app's launcher icon.
    ///
    /// ```
    /// # use apphooks::{App, Route, Shortcut, Simulator};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .route(Route::new("new", "/new"))
    ///         .shortcut(Shortcut::new("new", "New Note").with_link("/new"))
    /// });
    /// device.choose_shortcut("new");
    /// assert_eq!(device.front_scene().location(), "/new");
    /// ```
    #[doc(alias = "UIApplicationShortcutItems")]
    pub fn shortcut(mut self, shortcut: Shortcut) -> Self {
        self.manifest.shortcuts.push(shortcut);
        self
    }

    /// Runs every launch as a process of its own. By default a second launch hands its arguments to
    /// the running copy, and exits.
    ///
    /// The copies share their settings, storages and reminders: the last write of each key wins,
    /// and only one copy shows each reminder. The next run restores the scenes that were saved
    /// last.
    pub fn multiple_instances(mut self) -> Self {
        self.manifest.has_multiple_instances = true;
        self
    }

    /// Adds a route, which maps links to a screen or an action. [`AppBuilder`] has an example.
    pub fn route(mut self, route: Route) -> Self {
        self.router = self.router.route(route);
        self
    }

    /// Configures the router's other options, such as its interceptors and fallbacks.
    ///
    /// ```
    /// # use apphooks::{App, Route, Simulator};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .scheme("notes")
    ///         .route(Route::new("missing", "/missing").public())
    ///         .router(|router| router.not_found("/missing"))
    /// });
    /// device.open("notes://no/such/page");
    /// assert_eq!(device.front_scene().location(), "/missing");
    /// ```
    pub fn router(mut self, configure: impl FnOnce(RouterBuilder) -> RouterBuilder) -> Self {
        self.router = configure(self.router);
        self
    }

    /// Sends a link to another app, such as the browser, if this app opens the link and no route
    /// matches it.
    ///
    /// This suits links such as `https://example.org/help` or `mailto:ann@example.com`, and applies
    /// before the router's fallbacks. It never applies to the app's own schemes or to `file:` URLs.
    /// Nor does it apply to a link from outside or from the system, because the system could send
    /// that link straight back.
    ///
    /// ```
    /// # use apphooks::{App, Simulator, Target};
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes").open_other_links());
    /// device.launch().router().open("https://example.org/help");
    /// device.settle();
    /// assert_eq!(device.opened(), [Target::Link("https://example.org/help".into())]);
    /// ```
    #[doc(alias = "openURL")]
    pub fn open_other_links(mut self) -> Self {
        self.policy.opens_other_links = true;
        self
    }

    /// Shows a launch screen in the app's windows until the modules have started.
    ///
    /// The launch screen shows the modules' progress, and the app's views are created only
    /// afterwards. Closing a window meanwhile quits the app.
    ///
    /// If a module fails to start, the launch screen shows the error and a button that restarts the
    /// app. Links that are waiting then open after the restart. An app without a window exits
    /// instead, and an error in [`Module::configure`] is still returned by
    /// [`launch`](Self::launch).
    #[doc(alias("UILaunchScreen", "splash_screen"))]
    pub fn launch_screen(mut self) -> Self {
        self.policy.has_launch_screen = true;
        self
    }

    /// Adds a kind of scene, which describes one type of window.
    ///
    /// The kind that is added first opens at launch. An app that adds none gets one named `main`.
    ///
    /// ```
    /// # use apphooks::{App, SceneKind, Simulator};
    /// const LIBRARY: SceneKind = SceneKind::new("library");
    /// const EDITOR: SceneKind<u32> = SceneKind::new("editor"); // each has a note's id
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes").scene(LIBRARY).scene(EDITOR)
    /// });
    /// device.launch();
    /// assert_eq!(device.front_scene().kind().name, "library");
    /// ```
    pub fn scene<T: Serialize + DeserializeOwned>(mut self, kind: SceneKind<T>) -> Self {
        self.kinds.push(Kind::new(kind));
        self
    }

    /// Sets what happens when the user closes the last window. By default the app quits.
    #[doc(alias = "applicationShouldTerminateAfterLastWindowClosed")]
    pub fn after_last_window(mut self, policy: AfterLastWindow) -> Self {
        self.policy.after_last_window = policy;
        self
    }

    /// Stops apphooks from handling SIGTERM, SIGINT, SIGHUP and Ctrl+C, for an app that has its own
    /// signal handlers.
    ///
    /// Call [`App::quit`] from the app's handlers. A signal that ends the process counts as a
    /// crash.
    pub fn leave_signals(mut self) -> Self {
        self.policy.leaves_signals = true;
        self
    }

    /// Declares a category: a set of buttons that a notification can refer to by the category's id.
    #[doc(alias = "setNotificationCategories")]
    pub fn notification_category(mut self, category: Category) -> Self {
        self.manifest.categories.push(category);
        self
    }

    /// Translates the notification in a push that has a `loc-key`, a `title-loc-key` or a
    /// `subtitle-loc-key`.
    ///
    /// `lookup` receives the key, and returns a format string in the user's language. In the
    /// format, `%@` is the next of the push's `loc-args`, `%2$@` is the second, and `%%` is a
    /// percent sign. If `lookup` returns `None`, the notification shows its plain text, or the key
    /// if it has no text. `lookup` can be called on any thread, and before the modules have
    /// started.
    ///
    /// ```
    /// # use apphooks::{App, PushOptions, Simulator};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Chess").localize_pushes(|key| match key {
    ///         "INVITATION" => Some("%@ invites you to a game".into()),
    ///         _ => None,
    ///     })
    /// });
    /// device.launch().push().register(PushOptions::new());
    /// device.background();
    ///
    /// device.push("1", r#"{"aps": {"alert": {"loc-key": "INVITATION", "loc-args": ["Ann"]}}}"#);
    /// assert_eq!(device.notifications()[0].body(), "Ann invites you to a game");
    /// ```
    ///
    /// # Platform-specific
    /// - **Apple:** the system shows the notification itself, with the texts from the bundle's
    ///   `Localizable.strings`.
    pub fn localize_pushes(
        mut self,
        lookup: impl Fn(&str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.manifest.localizer = Localizer::new(lookup);
        self
    }

    /// Lets scheduled notifications fire while the app is closed.
    ///
    /// The app sets a system timer for its next scheduled notification. If the app is closed at
    /// that time, the timer starts it without a window.
    ///
    /// # Platform-specific
    /// - **Linux:** writes a systemd user timer while any notification is pending.
    /// - **Windows, Apple:** not needed, because the system stores and shows scheduled
    ///   notifications.
    pub fn wake_for_notifications(mut self) -> Self {
        self.policy.wakes_for_notifications = true;
        self
    }

    /// Sets the age at which a link, a file, a shortcut or an activity from an earlier run expires.
    /// The default is an hour.
    ///
    /// A delivery that is still waiting when the app ends is opened by the next run. If the
    /// delivery has expired by then, it goes to [`Hooks::undelivered`](crate::Hooks::undelivered)
    /// instead. Nothing expires within the run that received it.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use apphooks::{App, Route, Simulator};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .scheme("notes")
    ///         .route(Route::new("note", "/note/:id").public())
    ///         .links_expire_after(Duration::from_mins(5))
    /// });
    /// let lock_screen = device.launch().router().suspend();
    /// device.open("notes://note/7"); // the link waits behind the lock screen
    /// device.kill();
    ///
    /// device.advance(Duration::from_mins(6));
    /// let undelivered = device.launch().hooks().undelivered().subscribe().try_recv();
    /// assert!(undelivered.is_ok());
    /// assert_ne!(device.front_scene().location(), "/note/7");
    /// ```
    pub fn links_expire_after(mut self, age: Duration) -> Self {
        self.policy.expiry.links = age;
        self
    }

    /// Sets the age at which a notification response, a push or a due reminder from an earlier run
    /// expires. The default is 30 days.
    ///
    /// See [`links_expire_after`](Self::links_expire_after).
    pub fn notifications_expire_after(mut self, age: Duration) -> Self {
        self.policy.expiry.notifications = age;
        self
    }

    /// Adds a module: a part of the app that is set up at launch, and stopped at exit.
    ///
    /// A module starts after the modules that it needs. The order of these calls matters only among
    /// modules that do not need each other. [`module_with`](Self::module_with) has an example.
    pub fn module(self, module: impl Module) -> Self {
        self.module_with(module, |plan| plan)
    }

    /// Adds a module, and lets `amend` change the module's [`Plan`].
    ///
    /// A module that is a plain function has no other way to name the modules that it needs.
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// use apphooks::{App, BoxError, Setup, Simulator};
    ///
    /// struct Database;
    ///
    /// fn storage(setup: &mut Setup) -> Result<(), BoxError> {
    ///     Ok(setup.provide(Arc::new(Database))?)
    /// }
    ///
    /// fn search(setup: &mut Setup) -> Result<(), BoxError> {
    ///     let database = setup.service::<Database>()?;
    ///     Ok(())
    /// }
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .module_with(search, |plan| plan.needs_fn(storage)) // so `storage` runs first
    ///         .module(storage)
    /// });
    /// assert!(device.try_launch().is_ok());
    /// ```
    pub fn module_with(mut self, module: impl Module, amend: impl FnOnce(Plan) -> Plan) -> Self {
        let plan = amend(module.plan());
        self.parts.modules.push(Registered::new(module, plan));
        self
    }

    /// Replaces the service of type `T` that a module provides, as a test does with a fake.
    ///
    /// If no module provides a `T`, the launch fails with
    /// [`ServiceError::UnusedSwap`](crate::ServiceError::UnusedSwap).
    ///
    /// ```
    /// # use std::sync::Arc;
    /// # use apphooks::{App, BoxError, Setup, Simulator};
    /// struct Server(&'static str);
    ///
    /// fn network(setup: &mut Setup) -> Result<(), BoxError> {
    ///     Ok(setup.provide(Arc::new(Server("example.org")))?)
    /// }
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes").module(network).swap_service(Arc::new(Server("fake")))
    /// });
    /// assert_eq!(device.launch().service::<Server>()?.0, "fake");
    /// # Ok::<(), BoxError>(())
    /// ```
    pub fn swap_service<T: ?Sized + Send + Sync + 'static>(mut self, service: Arc<T>) -> Self {
        self.parts.swaps.push(Swap::new(service));
        self
    }

    /// Adds a delegate. Delegates are called in the order in which they were added.
    #[doc(alias("UIApplicationDelegateAdaptor", "NSApplicationDelegateAdaptor"))]
    pub fn delegate(mut self, delegate: impl Delegate) -> Self {
        self.parts.delegates.push(Box::new(delegate));
        self
    }

    /// Calls `callback` on the main thread for each event of `hook`, for as long as the app runs.
    ///
    /// The callback subscribes before any module is configured. To subscribe later, or only for a
    /// while, use [`App::on`].
    ///
    /// ```
    /// # use apphooks::{App, Hooks, Simulator};
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes").on(Hooks::did_enter_background, |app, ()| app.quit())
    /// });
    /// device.launch();
    /// device.background();
    /// assert!(!device.is_running());
    /// ```
    pub fn on<T: Clone + Send + 'static>(
        mut self,
        hook: impl HookSource<T> + 'static,
        callback: impl FnMut(&App, T) + Send + 'static,
    ) -> Self {
        self.parts.subscriptions.push(Box::new(|app| app.on(hook, callback).detach()));
        self
    }

    /// Calls `handler` on the main thread for each push, for as long as the app runs.
    ///
    /// `handler` returns a [`FetchResult`], or a future of one. See [`App::on_push`].
    #[doc(alias = "didReceiveRemoteNotification")]
    pub fn on_push<F>(
        mut self,
        handler: impl FnMut(&App, PushMessage) -> F + Send + 'static,
    ) -> Self
    where
        F: IntoFuture<Output = FetchResult, IntoFuture: Send> + 'static,
    {
        self.parts.subscriptions.push(Box::new(|app| app.on_push(handler).detach()));
        self
    }

    pub(crate) fn check(mut self) -> Result<Declaration, DeclarationError> {
        if self.kinds.is_empty() {
            self = self.scene(MAIN);
        }
        let nodes: Vec<_> = self.parts.modules.iter().map(Registered::node).collect();
        let (manifest, router) = (Arc::new(self.checked_manifest()?), self.router.build()?);
        Ok(Declaration {
            app: AppParts { manifest, policy: self.policy, router, kinds: self.kinds },
            graph: Graph::new(&nodes)?,
            parts: self.parts,
        })
    }

    pub(super) fn checked_manifest(&self) -> Result<Manifest, DeclarationError> {
        let mut draft = self.manifest.clone();
        draft.scenes = self.kinds.iter().map(|kind| kind.spec).collect();
        if draft.scenes.is_empty() {
            draft.scenes.push(*MAIN.spec());
        }
        let (schemes, hosts, http_hosts) = self.router.origins();
        (draft.hosts, draft.http_hosts) = (hosts.into(), http_hosts.into());
        for scheme in schemes {
            let scheme = scheme.parse().map_err(ConfigError::Scheme)?;
            if !draft.schemes.contains(&scheme) {
                draft.schemes.push(scheme);
            }
        }
        Ok(draft.check()?)
    }
}

impl fmt::Debug for AppBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AppBuilder").field("id", &self.manifest.id).finish_non_exhaustive()
    }
}
