use std::{env, ffi::OsString, fmt, path::Path, process, sync::Arc, time::Duration};

use apphooks_core::{
    Invocation, ManifestDraft, packaging::EXPORT_VARIABLE, push::Localizer, startup::Graph,
};
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    AfterLastWindow, App, Category, DeclarationError, Delegate, FetchResult, FileType, HookSource,
    LaunchError, Manifest, Module, Plan, PushMessage, Route, Runner, SceneKind, Shortcut,
    handles::{
        AppParts, Policy,
        module::{Registered, Swap},
        scene::Kind,
    },
    platform::{self, Startup},
    router::{ConfigError, Router, RouterBuilder},
};

const MAIN: SceneKind = SceneKind::new("main");

type Subscribe = Box<dyn FnOnce(&App)>;

/// Declares an app. Nothing is checked, started or written before [`launch`](Self::launch).
///
/// Put it in a function of its own, so that `main` and the [`Simulator`](crate::Simulator) run the
/// same app.
#[must_use]
pub struct AppBuilder {
    pub(super) manifest: ManifestDraft,
    router: RouterBuilder,
    policy: Policy,
    kinds: Vec<Kind>,
    parts: Parts,
}

/// The app's own code.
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
    /// Begins to declare an app. `id` is a reverse-DNS name, such as `org.example.Notes`.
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

    /// Opens links of a custom scheme, such as `notes` for `notes://note/1`.
    pub fn scheme(mut self, scheme: impl Into<String>) -> Self {
        self.router = self.router.scheme(scheme);
        self
    }

    /// Opens links of a custom scheme that name `host`, which is not part of the path.
    pub fn scheme_with_host(mut self, scheme: impl Into<String>, host: impl Into<String>) -> Self {
        self.router = self.router.scheme_with_host(scheme, host);
        self
    }

    /// Opens `https` links on a host, or with `*.example.com` on all hosts below one.
    ///
    /// # Platform-specific
    /// - **Linux, Windows:** the system sends all web links to the browser. These arrive only as
    ///   arguments, or when the app opens them.
    pub fn web_host(mut self, host: impl Into<String>) -> Self {
        self.router = self.router.web_host(host);
        self
    }

    /// Like [`web_host`](Self::web_host), for both `http` and `https`.
    ///
    /// With `*` the app opens every web link, and [`install`](Self::install) offers it as a
    /// browser. Only the user makes it the default.
    pub fn http_host(mut self, host: impl Into<String>) -> Self {
        self.router = self.router.http_host(host);
        self
    }

    /// Names the app's flags that take no value, so that a file or a web link can follow them.
    ///
    /// The argument after any other flag is left to the app, since it may be the flag's value.
    ///
    /// ```
    /// // `pad --verbose /docs/a.md` and `pad -vq /docs/a.md` open the file.
    /// let builder = apphooks::App::builder("org.example.Pad").switches(["--verbose", "-v", "-q"]);
    /// ```
    pub fn switches(mut self, flags: impl IntoIterator<Item: Into<String>>) -> Self {
        self.manifest.switches.extend(flags.into_iter().map(Into::into));
        self
    }

    /// Continues user activities of a type at the route of this name. Their values are its parameters.
    pub fn activity(mut self, activity_type: impl Into<String>, route: impl Into<String>) -> Self {
        self.manifest.activities.push((activity_type.into(), route.into()));
        self
    }

    /// Opens files of a type. Arguments that name files then become targets of the activation.
    pub fn file_type(mut self, file_type: FileType) -> Self {
        self.manifest.file_types.push(file_type);
        self
    }

    /// Adds an entry to the menu of the app's launcher icon.
    pub fn shortcut(mut self, shortcut: Shortcut) -> Self {
        self.manifest.shortcuts.push(shortcut);
        self
    }

    /// Lets every launch be a process of its own, instead of handing over to the first.
    ///
    /// The copies share their settings, storages and reminders: the last write of each key wins,
    /// and one copy shows each reminder. The scenes that come back are those that were saved last.
    pub fn multiple_instances(mut self) -> Self {
        self.manifest.has_multiple_instances = true;
        self
    }

    /// Adds a route.
    pub fn route(mut self, route: Route) -> Self {
        self.router = self.router.route(route);
        self
    }

    /// Sets up the router further: its interceptors, fallbacks and so on.
    pub fn router(mut self, configure: impl FnOnce(RouterBuilder) -> RouterBuilder) -> Self {
        self.router = configure(self.router);
        self
    }

    /// Opens the app's own links in another app when no route takes them, such as
    /// `https://example.org/help` or `mailto:ann@example.com`.
    ///
    /// This comes before the router's fallbacks. It never applies to a link from outside or from
    /// the system, which could come straight back, nor to the app's own schemes and `file:` URLs.
    ///
    /// ```
    /// # use apphooks::{App, Simulator, Target};
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes").open_other_links());
    /// device.launch().router().open("https://example.org/help");
    /// device.settle();
    /// assert_eq!(device.opened(), [Target::Link("https://example.org/help".into())]);
    /// ```
    pub fn open_other_links(mut self) -> Self {
        self.policy.opens_other_links = true;
        self
    }

    /// Fills the windows with a launch screen until the modules have started.
    ///
    /// It shows their progress, and the app's views are created only afterwards. If a start fails,
    /// it shows the error and a button that restarts the app, and the links that wait are kept for
    /// that run. Closing a window meanwhile quits the app.
    ///
    /// An app without a window still exits on a failed start. An error in
    /// [`Module::configure`] still comes from [`launch`](Self::launch).
    pub fn launch_screen(mut self) -> Self {
        self.policy.has_launch_screen = true;
        self
    }

    /// Adds a kind of scene. The first opens at launch. An app with none has one named `main`.
    pub fn scene<T: Serialize + DeserializeOwned>(mut self, kind: SceneKind<T>) -> Self {
        self.kinds.push(Kind::new(kind));
        self
    }

    /// Sets what closing the last window does. The default is to quit.
    pub fn after_last_window(mut self, policy: AfterLastWindow) -> Self {
        self.policy.after_last_window = policy;
        self
    }

    /// Leaves SIGTERM, SIGINT, SIGHUP and Ctrl+C to the app, which has handlers of its own.
    ///
    /// Have those call [`App::quit`]. A signal that ends the process counts as a crash.
    pub fn leave_signals(mut self) -> Self {
        self.policy.leaves_signals = true;
        self
    }

    /// Declares buttons that notifications can have.
    pub fn notification_category(mut self, category: Category) -> Self {
        self.manifest.categories.push(category);
        self
    }

    /// Supplies the texts for pushed alerts that have a `loc-key`, a `title-loc-key` or a
    /// `subtitle-loc-key`.
    ///
    /// `lookup` returns the key's format in the user's language. In that, `%@` is the next of the
    /// alert's `loc-args`, `%2$@` the second, and `%%` a percent sign. Without a format, the alert's
    /// plain text is shown, or else the key. `lookup` can be called on any thread, and before the
    /// modules have started.
    ///
    /// ```
    /// let builder = apphooks::App::builder("org.example.Chess").localize_pushes(|key| match key {
    ///     "INVITATION" => Some("%@ invites you to a game".into()),
    ///     _ => None,
    /// });
    /// ```
    ///
    /// # Platform-specific
    /// - **Apple:** the system shows such an alert itself, from the bundle's `Localizable.strings`.
    pub fn localize_pushes(
        mut self,
        lookup: impl Fn(&str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.manifest.localizer = Localizer::new(lookup);
        self
    }

    /// Lets the app hand its next scheduled notification to a timer of the system, which starts it
    /// without a window if it is closed then.
    ///
    /// # Platform-specific
    /// - **Linux:** writes a systemd user timer while any notification is pending.
    /// - **Windows, Apple:** not needed. The system holds the notifications themselves.
    pub fn wake_for_notifications(mut self) -> Self {
        self.policy.wakes_for_notifications = true;
        self
    }

    /// Sets how long a link, a file, a shortcut or an activity that an earlier run has left is
    /// still opened. The default is an hour.
    ///
    /// An older one goes to [`Hooks::undelivered`](crate::Hooks::undelivered).
    ///
    /// ```
    /// # use std::time::Duration;
    /// let builder = apphooks::App::builder("org.example.Notes")
    ///     .links_expire_after(Duration::from_mins(5))
    ///     .notifications_expire_after(Duration::from_hours(24));
    /// ```
    pub fn links_expire_after(mut self, age: Duration) -> Self {
        self.policy.expiry.links = age;
        self
    }

    /// Like [`links_expire_after`](Self::links_expire_after), for responses to notifications,
    /// pushes and reminders that are due. The default is 30 days.
    pub fn notifications_expire_after(mut self, age: Duration) -> Self {
        self.policy.expiry.notifications = age;
        self
    }

    /// Adds a module. The order only matters among modules that do not need each other.
    pub fn module(self, module: impl Module) -> Self {
        self.module_with(module, |plan| plan)
    }

    /// Adds a module, and amends its plan. This is how a plain function names what it needs.
    ///
    /// ```
    /// # use apphooks::{App, BoxError, Setup};
    /// # fn storage(_: &mut Setup) -> Result<(), BoxError> { Ok(()) }
    /// # fn search(_: &mut Setup) -> Result<(), BoxError> { Ok(()) }
    /// let builder = App::builder("org.example.Notes")
    ///     .module(storage)
    ///     .module_with(search, |plan| plan.needs_fn(storage).optional());
    /// ```
    pub fn module_with(mut self, module: impl Module, amend: impl FnOnce(Plan) -> Plan) -> Self {
        let plan = amend(module.plan());
        self.parts.modules.push(Registered::new(module, plan));
        self
    }

    /// Puts `service` in place of the `T` that a module provides, as a test does with a fake.
    ///
    /// The launch fails if no module provides a `T`.
    pub fn swap_service<T: ?Sized + Send + Sync + 'static>(mut self, service: Arc<T>) -> Self {
        self.parts.swaps.push(Swap::new(service));
        self
    }

    /// Adds a delegate, after those added so far.
    pub fn delegate(mut self, delegate: impl Delegate) -> Self {
        self.parts.delegates.push(Box::new(delegate));
        self
    }

    /// Calls `callback` on the main thread for each event of a hook. See [`App::on`].
    pub fn on<T: Clone + Send + 'static>(
        mut self,
        hook: impl HookSource<T> + 'static,
        callback: impl FnMut(&App, T) + Send + 'static,
    ) -> Self {
        self.parts.subscriptions.push(Box::new(|app| app.on(hook, callback).detach()));
        self
    }

    /// Calls `handler` on the main thread for each push. See [`App::on_push`].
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

    /// This process's arguments without links, files and our own flags, for a parser such as clap.
    ///
    /// They begin with the program. Parse them before [`launch`](Self::launch), so that `--help`
    /// is not handed to a running copy.
    pub fn args(&self) -> Result<Vec<OsString>, DeclarationError> {
        Ok(this_invocation(&self.checked_manifest()?).command_line().args().to_vec())
    }

    /// Launches the app, and configures its modules on this thread.
    ///
    /// If a copy is already running, that one gets this launch's arguments, folder and activation
    /// token, and **this process exits** with status 0 once that copy has handled them or
    /// written them to disk.
    ///
    /// # Platform-specific
    /// - **Web:** each tab is a copy of the app, and none hands over. A page launches one app, once.
    pub fn launch(self) -> Result<Runner, LaunchError> {
        self.try_launch()?.map_or_else(|| process::exit(0), Ok)
    }

    /// Like [`launch`](Self::launch), but returns `None` where that exits.
    pub fn try_launch(self) -> Result<Option<Runner>, LaunchError> {
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let called = std::time::Instant::now();
        #[cfg(not(target_family = "wasm"))]
        if let Some(path) = env::var_os(EXPORT_VARIABLE) {
            return super::export::write(self.check()?, Path::new(&path)).map(|()| None);
        }
        let declaration = self.check()?;
        let AppParts { manifest, policy, .. } = &declaration.app;
        let start = platform::start(Startup {
            #[cfg(not(target_family = "wasm"))]
            invocation: this_invocation(manifest),
            #[cfg(target_family = "wasm")]
            has_hash_routes: declaration.app.router.has_hash_routes(),
            manifest: Arc::clone(manifest),
            wakes_for_notifications: policy.wakes_for_notifications,
            leaves_signals: policy.leaves_signals,
        })?;
        let runner = start.map(|start| Runner::new(declaration, start)).transpose()?;
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let runner = runner.map(|runner| runner.with_control(called));
        Ok(runner)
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

fn this_invocation(manifest: &Manifest) -> Invocation {
    let folder = platform::working_folder();
    Invocation::read(manifest, env::args_os().collect(), folder, Path::exists)
}

impl fmt::Debug for AppBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AppBuilder").field("id", &self.manifest.id).finish_non_exhaustive()
    }
}
