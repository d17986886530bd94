use std::{
    borrow::Cow,
    fmt, io,
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
    sync::{
        Arc, Mutex, Weak,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use apphooks_core::{ledger::Expiry, lifecycle::Input};
use futures_channel::oneshot;

use super::{
    AppCommand, MainThread,
    module::ModuleRegistry,
    notification::Center,
    push::PushFlags,
    scene::{Kind, Registry},
};
use crate::{
    AfterLastWindow, BackgroundTask, Capabilities, Dispatcher, ExitedError, Handler, Handling,
    HookSource, Hooks, Launch, LaunchReason, Listener, Manifest, ModuleInfo, Notifications, Opener,
    Phase, PreviousRun, QuitReason, RemotePush, Reply, Scenes, ServiceError, Storage,
    StorageProblem, lock,
    port::{Folder, NotificationCall, Port, create_private_folder},
    router::{Match, Router},
    store::Store,
};

/// The handle to a running app, through which you reach its hooks, windows, storage and
/// notifications.
///
/// Every callback receives an `&App`. You also get one from [`Runner::app`](crate::Runner::app),
/// from [`Setup::app`](crate::Setup::app) in a module, and from the [`Simulator`](crate::Simulator)
/// in a test. To declare a new app, start with [`App::builder`].
///
/// An `App` is cheap to clone, and works from any thread. Callbacks and tasks run on the main
/// thread, one at a time, while the [`Runner`](crate::Runner) is driven. They stop running when the
/// app exits.
///
/// ```
/// use apphooks::{App, Hooks, Key, Simulator};
///
/// const LAST_LINK: Key<String> = Key::new("last-link");
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").scheme("notes").on(Hooks::open, |app, target| {
///         app.settings().set(LAST_LINK, &target.to_url().into()).unwrap();
///     })
/// });
/// device.open("notes://note/7").quit();
/// device.settle();
/// assert!(!device.is_running());
///
/// // The next run reads what the callback stored.
/// let app = device.launch();
/// assert_eq!(app.settings().get(LAST_LINK)?.as_deref(), Some("notes://note/7"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("UIApplication", "NSApplication", "GApplication"))]
#[derive(Clone)]
pub struct App {
    shared: Arc<Shared>,
}

/// An [`App`] that does not keep the app's memory alive.
pub(crate) struct WeakApp(Weak<Shared>);

/// The parts of the builder's declaration that [`App::new`] needs.
pub(crate) struct AppParts {
    pub(crate) manifest: Arc<Manifest>,
    pub(crate) policy: Policy,
    pub(crate) router: Router,
    pub(crate) kinds: Vec<Kind>,
}

/// The builder's options for how the process behaves.
#[derive(Clone, Copy, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is chosen by itself")]
pub(crate) struct Policy {
    pub(crate) after_last_window: AfterLastWindow,
    pub(crate) wakes_for_notifications: bool,
    pub(crate) has_launch_screen: bool,
    pub(crate) opens_other_links: bool,
    pub(crate) leaves_signals: bool,
    pub(crate) expiry: Expiry,
}

struct Shared {
    manifest: Arc<Manifest>,
    policy: Policy,
    launch: Mutex<Launch>,
    hooks: Hooks,
    dispatcher: Dispatcher<App>,
    router: Router,
    main: Arc<MainThread>,
    store: Arc<Store>,
    modules: ModuleRegistry,
    scenes: Arc<Registry>,
    center: Arc<Center>,
    push_flags: PushFlags,
    #[cfg(feature = "tray")]
    tray: super::tray::TrayState,
    /// Counts calls of `Delegate`'s default methods. Such a call does not mark a delivery as done.
    default_methods: AtomicUsize,
}

impl App {
    /// Returns what the app declared to the system: its id, name, schemes and so on.
    pub fn manifest(&self) -> &Manifest {
        &self.shared.manifest
    }

    /// Returns why the app was launched, and how its previous run ended.
    pub fn launch_info(&self) -> Launch {
        *lock(&self.shared.launch)
    }

    /// Returns whether the app is active, visible or in the background.
    ///
    /// The phase follows the most active scene. [`Hooks::phase`] reports its changes.
    #[doc(alias = "applicationState")]
    pub fn phase(&self) -> Phase {
        self.hooks().phase().current().unwrap_or(Phase::Background)
    }

    /// Returns the app's hooks, to poll or to read as streams. For a callback, use
    /// [`on`](Self::on).
    pub fn hooks(&self) -> &Hooks {
        &self.shared.hooks
    }

    /// Calls `callback` on the main thread for each event of a hook, until the listener is dropped.
    ///
    /// `hook` is a method of [`Hooks`], or a hook of your own. Callbacks run in the order in which
    /// their events were sent, across all hooks. To keep the callback until the app exits, call
    /// [`Listener::detach`].
    ///
    /// ```
    /// use apphooks::{App, Emitter, Hooks, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Mail"));
    /// let app = device.launch();
    ///
    /// // A hook of your own.
    /// let unread = Emitter::<u32>::new();
    /// app.on(unread.hook(), |app, count| _ = app.notifications().set_badge(count)).detach();
    /// unread.send(3)?;
    /// device.settle();
    /// assert_eq!(device.badge(), 3);
    ///
    /// // One of the app's hooks.
    /// let _listener = app.on(Hooks::did_become_active, |app, ()| {
    ///     app.notifications().set_badge(0);
    /// });
    /// device.background();
    /// device.foreground();
    /// assert_eq!(device.badge(), 0);
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    #[track_caller]
    pub fn on<T: Clone + Send + 'static>(
        &self,
        hook: impl HookSource<T>,
        mut callback: impl FnMut(&App, T) + Send + 'static,
    ) -> Listener {
        let hook = hook.into_hook(self.hooks());
        self.shared.dispatcher.on(&hook, move |app, event| callback(app, event))
    }

    /// Returns the service of type `T` that a module provides. `T` can be a trait object.
    ///
    /// See [`Setup::provide`](crate::Setup::provide) for an example.
    ///
    /// # Errors
    /// Returns [`ServiceError::Missing`] if no module has provided a `T`, if the optional module
    /// that provided it has failed, or if the app has exited.
    #[doc(alias("Environment", "EnvironmentObject"))]
    pub fn service<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, ServiceError> {
        let found = self.shared.modules.services.get().map(|(service, _)| service);
        found.ok_or_else(ServiceError::missing::<T>)
    }

    /// Returns the name and the status of each module, in the order of registration.
    pub fn modules(&self) -> Vec<ModuleInfo> {
        lock(&self.shared.modules.infos).clone()
    }

    /// Returns the router, which takes every link to a screen or an action.
    pub fn router(&self) -> &Router {
        &self.shared.router
    }

    /// Wraps a function that needs the app, so that it can be a route's action or guard.
    ///
    /// The router passes only a [`Match`] to actions and guards. The returned closure adds the app.
    ///
    /// ```
    /// use apphooks::{App, BoxError, Route, Setup, Simulator};
    ///
    /// fn links(setup: &mut Setup) -> Result<(), BoxError> {
    ///     let quit = setup.app().bind(|app, _| app.quit());
    ///     Ok(setup.route(Route::new("quit", "/quit").public().action(quit))?)
    /// }
    ///
    /// let declare = || App::builder("org.example.Notes").scheme("notes").module(links);
    /// let mut device = Simulator::new(declare);
    /// let app = device.launch();
    /// app.router().open("/quit");
    /// device.settle();
    /// assert!(!device.is_running());
    /// ```
    pub fn bind<T, F>(&self, function: F) -> impl Fn(&Match) -> T + Send + Sync + use<T, F>
    where
        F: Fn(&App, &Match) -> T + Send + Sync,
    {
        let app = self.clone();
        move |found| function(&app, found)
    }

    /// Returns the handle that lists and opens the app's scenes, which are its windows.
    pub fn scenes(&self) -> Scenes<'_> {
        Scenes { app: self }
    }

    /// Adds a handler for a command in all scenes, until the returned [`Handling`] is dropped.
    pub fn handle(&self, handler: Handler) -> Handling {
        self.shared.scenes.handlers.add(handler)
    }

    /// Returns the storage for the user's settings, which all scenes share.
    ///
    /// See [`App`] for an example.
    #[doc(alias("AppStorage", "UserDefaults", "NSUserDefaults"))]
    pub fn settings(&self) -> Storage {
        self.shared.store.storage(Folder::Config, "settings")
    }

    /// Returns the storage with this name, which has its own file in the [data
    /// folder](Self::data_folder).
    ///
    /// The first call with a name reads the file.
    pub fn storage(&self, name: &str) -> Storage {
        self.shared.store.storage(Folder::Data, name)
    }

    /// Saves all storages and scenes now, and blocks until they are on the disk.
    ///
    /// Most apps never call this, because changes are saved automatically. Call it when a change
    /// must survive a loss of power before the app continues. Inside a delivery's handler, it saves
    /// the changes ahead of the mark that the delivery is done. Without the call, both are saved
    /// together.
    ///
    /// # Errors
    /// Returns [`StorageProblem::NotSaved`] if a file cannot be written, as on a full disk. It also
    /// returns that error for unsaved changes after the app has exited: nothing is written then,
    /// because the next run may be using the files.
    pub fn save(&self) -> Result<(), StorageProblem> {
        self.shared.store.save_now()
    }

    /// Returns the handle that shows and schedules notifications.
    pub fn notifications(&self) -> Notifications<'_> {
        Notifications { app: self }
    }

    /// Returns the handle that registers the app for remote push.
    pub fn push(&self) -> RemotePush<'_> {
        RemotePush { app: self }
    }

    /// Returns the handle that opens links and files in other apps.
    pub fn opener(&self) -> Opener<'_> {
        Opener { app: self }
    }

    /// Asks the system which features work at the moment, such as notifications or push.
    ///
    /// See [`Reply`] for how to read the answer.
    ///
    /// # Errors
    /// The reply is [`ExitedError`] if the app exits before the system answers.
    pub fn capabilities(&self) -> Reply<Capabilities, ExitedError> {
        let mut own = Capabilities::empty();
        let is_resident = self.shared.policy.after_last_window == AfterLastWindow::KeepRunning;
        #[cfg(feature = "tray")]
        let is_resident = is_resident
            || (self.shared.policy.after_last_window == AfterLastWindow::HideToTray
                && self.tray().shown().current() == Some(true));
        own.set(Capabilities::RESIDENT, is_resident && !self.port().profile.is_tab);
        self.main().request(|answer| {
            NotificationCall::Capabilities(answer.map(move |system| Ok(system | own)))
        })
    }

    /// Returns the current date and time in the device's time zone.
    ///
    /// Prefer this to the system's clock, because the simulator can control it in tests.
    pub fn now(&self) -> jiff::ZonedDateTime {
        self.port().clock.wall().to_zoned_datetime(self.port().clock.zone())
    }

    /// Returns a folder for the app's own files that is private to the user, and creates it if
    /// needed.
    ///
    /// # Errors
    /// Fails if the folder cannot be created. In a browser, it always fails with
    /// [`io::ErrorKind::Unsupported`].
    ///
    /// # Platform-specific
    /// - **Linux:** `$XDG_DATA_HOME/<id>`.
    /// - **Windows:** `%LOCALAPPDATA%\<id>\data`.
    /// - **Apple:** `Library/Application Support/<id>/data`.
    /// - **Simulator:** a temporary folder that lasts as long as the simulator.
    pub fn data_folder(&self) -> io::Result<PathBuf> {
        if cfg!(target_family = "wasm") {
            let cause = "a browser has no folders; keep the data in a storage";
            return Err(io::Error::new(io::ErrorKind::Unsupported, cause));
        }
        let folder = self.port().profile.folders.get(Folder::Data);
        create_private_folder(folder).map(|()| folder.into())
    }

    /// Quits on the user's behalf, unless a subscriber of [`Hooks::quit_requested`] vetoes.
    ///
    /// See [`QuitRequest`](crate::QuitRequest) for an example.
    #[doc(alias = "terminate")]
    pub fn request_quit(&self) {
        self.main().post(AppCommand::Lifecycle(Input::Quit(QuitReason::User)));
    }

    /// Quits without sending [`Hooks::quit_requested`], so no subscriber can veto.
    ///
    /// The call returns at once. The app then sends [`Hooks::will_terminate`], stops its modules
    /// and exits.
    ///
    /// # Platform-specific
    /// - **iOS, tvOS, watchOS:** only the system ends an app. This,
    ///   [`request_quit`](Self::request_quit) and [`restart`](Self::restart) only log a warning.
    /// - **Web:** it ends the app in this tab, and closes the tab if the browser allows that.
    pub fn quit(&self) {
        self.main().post(AppCommand::Lifecycle(Input::Quit(QuitReason::App)));
    }

    /// Quits as [`quit`](Self::quit) does, and starts the program again with the same arguments,
    /// but without their links.
    #[doc(alias = "relaunch")]
    pub fn restart(&self) {
        self.main().post(AppCommand::Lifecycle(Input::Quit(QuitReason::Restart)));
    }

    /// Delays the app's exit and the machine's sleep until the returned guard is dropped, or for
    /// `limit` from now at most.
    ///
    /// `name` is logged if the limit passes. See [`BackgroundTask`] for an example.
    ///
    /// # Platform-specific
    /// - **Linux:** logind delays sleep and shutdown for 5 seconds at most, unless configured
    ///   otherwise.
    #[doc(alias = "beginBackgroundTask")]
    pub fn begin_background_task(
        &self,
        name: impl Into<Cow<'static, str>>,
        limit: Duration,
    ) -> BackgroundTask {
        self.main().begin_task(name, limit)
    }

    /// Runs a future on the main thread, until the future ends or the app exits.
    ///
    /// The future must not block. Give blocking work to [`spawn_blocking`](Self::spawn_blocking).
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use apphooks::{App, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Timer"));
    /// let app = device.launch();
    /// app.clone().spawn(async move {
    ///     app.sleep(Duration::from_mins(3)).await;
    ///     app.notifications().set_badge(1);
    /// });
    ///
    /// device.advance(Duration::from_mins(2));
    /// assert_eq!(device.badge(), 0);
    /// device.advance(Duration::from_mins(1));
    /// assert_eq!(device.badge(), 1);
    /// ```
    pub fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.main().spawn(task);
    }

    /// Starts blocking work on a new thread now, and returns a future of its result.
    ///
    /// ```
    /// use apphooks::{App, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Mail"));
    /// let app = device.launch();
    /// let counting = app.spawn_blocking(|| 3 /* query a database */);
    /// app.clone().spawn(async move {
    ///     if let Ok(unread) = counting.await {
    ///         app.notifications().set_badge(unread);
    ///     }
    /// });
    /// device.settle();
    /// assert_eq!(device.badge(), 3);
    /// ```
    ///
    /// # Errors
    /// The future resolves to an error if the system cannot create the thread.
    ///
    /// # Panics
    /// If `work` panics, the panic resumes in the task that awaits the future.
    ///
    /// # Platform-specific
    /// - **Simulator:** the work runs within this call, so that tests are deterministic.
    /// - **Web:** it runs within this call too, because a page has no threads.
    pub fn spawn_blocking<T, F>(&self, work: F) -> impl Future<Output = io::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce() -> T + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        let spawned = self.port().clock.run_blocking(Box::new(move || {
            // The caller need not wait for the result.
            sender.send(panic::catch_unwind(AssertUnwindSafe(work))).ok();
        }));
        async move {
            spawned?;
            let result = receiver.await.map_err(io::Error::other)?;
            Ok(result.unwrap_or_else(|panic| panic::resume_unwind(panic)))
        }
    }

    /// Returns a future that resolves `duration` after this call.
    ///
    /// It follows the app's clock, which is virtual in the simulator. See [`spawn`](Self::spawn)
    /// for an example.
    pub fn sleep(&self, duration: Duration) -> impl Future<Output = ()> + Send + use<> {
        self.main().timers.sleep_until(self.main().now() + duration)
    }
}

/// Construction, shutdown and accessors for the rest of this crate.
impl App {
    /// Creates the app and loads its stored data. None of the app's own code runs yet.
    pub(crate) fn new(AppParts { manifest, policy, router, kinds }: AppParts, port: Port) -> Self {
        let hooks = Hooks::new();
        let store = Store::open(&port, &manifest, policy.expiry, hooks.storage_problem.clone());
        let dispatcher = Dispatcher::new(port.mailbox.waker());
        let main = MainThread::new(port);
        let shared = Shared {
            scenes: Registry::new(kinds, &main.port, &store),
            center: Center::load(&main, &store, hooks.notifications_changed.clone()),
            launch: Mutex::new(Launch::new(LaunchReason::Undetermined, PreviousRun::None)),
            modules: ModuleRegistry::default(),
            push_flags: PushFlags::default(),
            #[cfg(feature = "tray")]
            tray: super::tray::TrayState::default(),
            default_methods: AtomicUsize::new(0),
            manifest,
            policy,
            hooks,
            dispatcher,
            router,
            main,
            store,
        };
        let app = Self { shared: Arc::new(shared) };
        app.shared.scenes.load(&app);
        app.shared.center.start(&app);
        if policy.opens_other_links {
            app.opener().take_other_links();
        }
        app
    }

    /// Closes the store, and drops the callbacks and services, which may hold clones of the app.
    pub(crate) fn close(&self) {
        let Shared { main, store, hooks, dispatcher, modules, scenes, .. } = &*self.shared;
        main.close();
        store.close();
        hooks.close();
        #[cfg(feature = "tray")]
        self.shared.tray.is_shown.close();
        dispatcher.close();
        modules.services.clear();
        scenes.release();
    }

    pub(crate) fn downgrade(&self) -> WeakApp {
        WeakApp(Arc::downgrade(&self.shared))
    }

    pub(crate) fn set_launch_info(&self, launch: Launch) {
        *lock(&self.shared.launch) = launch;
    }

    /// Runs the callbacks that are due. Call it on the main thread only.
    pub(crate) fn dispatch(&self) {
        self.shared.dispatcher.dispatch(&mut self.clone());
    }

    pub(crate) fn count_default_method(&self) {
        self.shared.default_methods.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn take_default_method_count(&self) -> usize {
        self.shared.default_methods.swap(0, Ordering::Relaxed)
    }

    pub(crate) fn main(&self) -> &Arc<MainThread> {
        &self.shared.main
    }

    pub(crate) fn port(&self) -> &Port {
        &self.shared.main.port
    }

    pub(crate) fn store(&self) -> &Arc<Store> {
        &self.shared.store
    }

    pub(crate) fn module_registry(&self) -> &ModuleRegistry {
        &self.shared.modules
    }

    pub(crate) fn scene_registry(&self) -> &Registry {
        &self.shared.scenes
    }

    pub(crate) fn center(&self) -> &Center {
        &self.shared.center
    }

    #[cfg(feature = "tray")]
    pub(crate) fn tray_state(&self) -> &super::tray::TrayState {
        &self.shared.tray
    }

    pub(super) fn push_flags(&self) -> &PushFlags {
        &self.shared.push_flags
    }
}

impl WeakApp {
    pub(crate) fn upgrade(&self) -> Option<App> {
        self.0.upgrade().map(|shared| App { shared })
    }
}

impl fmt::Debug for App {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "App({})", self.manifest().id())
    }
}
