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

/// A running app. It is cheap to clone, and works from any thread.
///
/// Callbacks and tasks run on the main thread, one at a time, while the [`Runner`](crate::Runner)
/// is driven. After the app has exited, none runs any more.
#[derive(Clone)]
pub struct App {
    shared: Arc<Shared>,
}

/// An [`App`] that does not keep the app's memory alive.
pub(crate) struct WeakApp(Weak<Shared>);

/// What an app is made of.
pub(crate) struct AppParts {
    pub(crate) manifest: Arc<Manifest>,
    pub(crate) policy: Policy,
    pub(crate) router: Router,
    pub(crate) kinds: Vec<Kind>,
}

/// What the app has chosen about its process.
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
    /// Counts the calls of the delegates' default methods, which do not handle a delivery.
    default_methods: AtomicUsize,
}

impl App {
    /// What the app declared to the system: its id, name, schemes and so on.
    pub fn manifest(&self) -> &Manifest {
        &self.shared.manifest
    }

    /// How this run began.
    pub fn launch_info(&self) -> Launch {
        *lock(&self.shared.launch)
    }

    /// How present the app is to its user.
    pub fn phase(&self) -> Phase {
        self.hooks().phase().current().unwrap_or(Phase::Background)
    }

    /// The app's events, to poll or to read as streams.
    pub fn hooks(&self) -> &Hooks {
        &self.shared.hooks
    }

    /// Calls `callback` on the main thread for each event of a hook, until the listener is dropped.
    ///
    /// Callbacks run in the order in which their events were sent, across all hooks.
    ///
    /// ```
    /// # use apphooks::{App, Emitter, Hooks};
    /// # fn example(app: &App) {
    /// let listener = app.on(Hooks::memory_warning, |_, pressure| println!("{pressure:?}"));
    ///
    /// let saved = Emitter::<u64>::new();
    /// app.on(saved.hook(), |_, id| println!("saved note {id}")).detach();
    /// # }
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

    /// The service of type `T` that a module provides. `T` can be a trait object.
    pub fn service<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, ServiceError> {
        let found = self.shared.modules.services.get().map(|(service, _)| service);
        found.ok_or_else(ServiceError::missing::<T>)
    }

    /// How far each module has come, in the order of registration.
    pub fn modules(&self) -> Vec<ModuleInfo> {
        lock(&self.shared.modules.infos).clone()
    }

    /// The router that all links go through.
    pub fn router(&self) -> &Router {
        &self.shared.router
    }

    /// Makes a function of the app and a match into an action or a guard.
    ///
    /// ```
    /// # use apphooks::{App, BoxError, Route, Setup};
    /// fn links(setup: &mut Setup) -> Result<(), BoxError> {
    ///     let quit = setup.app().bind(|app, _| app.quit());
    ///     Ok(setup.route(Route::new("quit", "/quit").action(quit))?)
    /// }
    /// ```
    pub fn bind<T, F>(&self, function: F) -> impl Fn(&Match) -> T + Send + Sync + use<T, F>
    where
        F: Fn(&App, &Match) -> T + Send + Sync,
    {
        let app = self.clone();
        move |found| function(&app, found)
    }

    /// The app's windows.
    pub fn scenes(&self) -> Scenes<'_> {
        Scenes { app: self }
    }

    /// Handles a command in all scenes.
    pub fn handle(&self, handler: Handler) -> Handling {
        self.shared.scenes.handlers.add(handler)
    }

    /// The user's settings, which all scenes share.
    pub fn settings(&self) -> Storage {
        self.shared.store.storage(Folder::Config, "settings")
    }

    /// A further storage, in a file of its own in the [data folder](Self::data_folder).
    ///
    /// The first call with a name reads the file.
    pub fn storage(&self, name: &str) -> Storage {
        self.shared.store.storage(Folder::Data, name)
    }

    /// Saves all storages and scenes now, and blocks until they are on the disk.
    ///
    /// Changes are saved without this, and those of a delivery's handler together with the mark that
    /// it is done. This is for a change that must outlast a loss of power before the app goes on.
    /// After the exit nothing more is saved, because the files may be the next run's.
    pub fn save(&self) -> Result<(), StorageProblem> {
        self.shared.store.save_now()
    }

    /// Shows notifications.
    pub fn notifications(&self) -> Notifications<'_> {
        Notifications { app: self }
    }

    /// Registers for remote push.
    pub fn push(&self) -> RemotePush<'_> {
        RemotePush { app: self }
    }

    /// Opens links and files in other apps.
    pub fn opener(&self) -> Opener<'_> {
        Opener { app: self }
    }

    /// Asks the system what will work here, as things are now.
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

    /// The time of day, which is virtual in the simulator.
    pub fn now(&self) -> jiff::ZonedDateTime {
        self.port().clock.wall().to_zoned_datetime(self.port().clock.zone())
    }

    /// A folder for the app's own files, private to the user. This creates it if need be.
    ///
    /// # Errors
    /// Fails if it cannot be created, and with [`io::ErrorKind::Unsupported`] in a browser.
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
    pub fn request_quit(&self) {
        self.main().post(AppCommand::Lifecycle(Input::Quit(QuitReason::User)));
    }

    /// Quits without asking. [`Hooks::will_terminate`] is still sent, and the modules are stopped.
    ///
    /// # Platform-specific
    /// - **iOS, tvOS, watchOS:** only the system ends an app. This,
    ///   [`request_quit`](Self::request_quit) and [`restart`](Self::restart) only log a warning.
    /// - **Web:** it ends the app in this tab, and closes the tab if the browser allows that.
    pub fn quit(&self) {
        self.main().post(AppCommand::Lifecycle(Input::Quit(QuitReason::App)));
    }

    /// Quits without asking, and starts the program again with its own arguments and no links.
    pub fn restart(&self) {
        self.main().post(AppCommand::Lifecycle(Input::Quit(QuitReason::Restart)));
    }

    /// Holds off exit and sleep until the guard is dropped, or for `limit` from now at most.
    ///
    /// `name` is logged if the limit passes.
    ///
    /// # Platform-specific
    /// - **Linux:** logind delays sleep and shutdown for 5 seconds at most, unless configured
    ///   otherwise.
    pub fn begin_background_task(
        &self,
        name: impl Into<Cow<'static, str>>,
        limit: Duration,
    ) -> BackgroundTask {
        self.main().begin_task(name, limit)
    }

    /// Runs a future on the main thread, until it ends or the app exits. It must not block.
    pub fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.main().spawn(task);
    }

    /// Runs blocking work on a thread of its own, starting now, and resolves to its result.
    ///
    /// A panic in `work` goes on in whoever awaits the result.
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

    /// Resolves after `duration` on the app's clock, which is virtual in the simulator.
    pub fn sleep(&self, duration: Duration) -> impl Future<Output = ()> + Send + use<> {
        self.main().timers.sleep_until(self.main().now() + duration)
    }
}

/// The parts, for this crate.
impl App {
    /// Loads what the app has stored. None of the app's own code runs.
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

    /// Drops the app's callbacks and services, which may hold the app, and writes nothing more.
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
