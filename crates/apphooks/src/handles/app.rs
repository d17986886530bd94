use std::{
    borrow::Cow,
    fmt, io,
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, AtomicUsize, Ordering},
    },
    time::Duration,
};

use apphooks_core::lifecycle::{HoldId, Input};
use futures_channel::oneshot;

use crate::{
    AppBuilder, BackgroundTask, Capabilities, Dispatcher, Emitter, ExitedError, Handler, Handling,
    HookSource, Hooks, InstallError, Launch, LaunchReason, Listener, Manifest, ModuleInfo,
    Notifications, Phase, PreviousRun, QuitReason, RemotePush, Reply, Scenes, ServiceError,
    Storage, StorageProblem,
    hold::Hold,
    lock,
    module::Services,
    notification::Center,
    platform::{Folder, Job, Platform, create_private_folder},
    push::Pushes,
    reply::Responder,
    router::{Match, Router},
    runner::{Mailbox, Sighting, Timers},
    scene::{Handlers, Kind, Registry},
    store::{Content, Files, Store},
};

/// A running app. It is cheap to clone, and works from any thread.
///
/// Callbacks and tasks run on the main thread, one at a time, while the [`Runner`](crate::Runner)
/// is driven. After the app has exited, none runs any more.
#[derive(Clone)]
pub struct App {
    pub(crate) shared: Arc<Shared>,
}

pub(crate) struct Shared {
    manifest: Arc<Manifest>,
    pub(crate) launch: Mutex<Launch>,
    hooks: Hooks,
    router: Router,
    platform: Arc<dyn Platform>,
    mailbox: Arc<Mailbox>,
    holds: AtomicU64,
    pub(crate) dispatcher: Dispatcher<App>,
    pub(crate) timers: Arc<Timers>,
    pub(crate) services: Services,
    pub(crate) scenes: Registry,
    pub(crate) handlers: Handlers,
    pub(crate) store: Store,
    pub(crate) files: Files,
    pub(crate) center: Center,
    /// Counts the calls of the delegates' default method, which hears nothing.
    pub(crate) responses_passed_over: AtomicUsize,
    pub(crate) pushes: Pushes,
    pub(crate) sightings: Emitter<Sighting>,
    pub(crate) modules: Mutex<Vec<ModuleInfo>>,
}

impl App {
    /// Begins to declare an app. `id` is a reverse-DNS name, such as `org.example.Notes`.
    pub fn builder(id: impl Into<String>) -> AppBuilder {
        AppBuilder::new(id.into())
    }

    pub(crate) fn new(
        manifest: Arc<Manifest>,
        router: Router,
        kinds: Vec<Kind>,
        platform: Arc<dyn Platform>,
        mailbox: Arc<Mailbox>,
    ) -> Self {
        let hooks = Hooks::new();
        hooks.notification_response.watch_subscribers(mailbox.waker());
        let problems = hooks.storage_problem.clone();
        let files = Files { platform: Arc::clone(&platform), problems, runner: mailbox.waker() };
        let shared = Shared {
            scenes: Registry::new(kinds, files.document(Folder::State, "scenes", Content::Values)),
            center: Center::load(&files, hooks.notifications_changed.clone()),
            responses_passed_over: AtomicUsize::new(0),
            pushes: Pushes::load(&files),
            handlers: Handlers::default(),
            sightings: Emitter::live(),
            store: Store::default(),
            launch: Mutex::new(Launch::new(LaunchReason::Undetermined, PreviousRun::None)),
            files,
            manifest,
            hooks,
            router,
            platform,
            holds: AtomicU64::new(0),
            dispatcher: Dispatcher::new(mailbox.waker()),
            timers: Arc::new(Timers::new(mailbox.waker())),
            services: Services::default(),
            modules: Mutex::default(),
            mailbox,
        };
        let app = Self { shared: Arc::new(shared) };
        app.platform().attach(&app);
        app.shared.scenes.load(&app);
        app.shared.center.start(&app);
        app.shared.pushes.start(&app);
        app
    }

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
        let found = self.shared.services.get().map(|(service, _)| service);
        found.ok_or_else(ServiceError::missing::<T>)
    }

    /// How far each module has come, in the order of registration.
    pub fn modules(&self) -> Vec<ModuleInfo> {
        lock(&self.shared.modules).clone()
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
        self.shared.handlers.add(handler)
    }

    /// The user's settings, which all scenes share.
    pub fn settings(&self) -> Storage {
        self.shared.store.storage(self, Folder::Config, "settings")
    }

    /// A further storage, in a file of its own in the [data folder](Self::data_folder).
    ///
    /// The first call with a name reads the file.
    pub fn storage(&self, name: &str) -> Storage {
        self.shared.store.storage(self, Folder::Data, name)
    }

    /// Saves all storages and scenes now, and blocks until they are on the disk.
    ///
    /// Changes are saved without this. It is for one that must be safe before the app goes on.
    /// After the exit nothing more is saved, because the files may be the next run's.
    pub fn save(&self) -> Result<(), StorageProblem> {
        self.shared.store.save_now(self)
    }

    /// Shows notifications.
    pub fn notifications(&self) -> Notifications<'_> {
        Notifications { app: self }
    }

    /// Registers for remote push.
    pub fn push(&self) -> RemotePush<'_> {
        RemotePush { app: self }
    }

    /// Asks the system what will work here, as things are now.
    pub fn capabilities(&self) -> Reply<Capabilities, ExitedError> {
        self.request(Job::Capabilities)
    }

    /// The time of day, which is virtual in the simulator.
    pub fn now(&self) -> jiff::ZonedDateTime {
        self.platform().wall().to_zoned_datetime(self.platform().zone())
    }

    /// A folder for the app's own files, private to the user. This creates it if need be.
    ///
    /// # Platform-specific
    /// - **Linux:** `$XDG_DATA_HOME/<id>`.
    /// - **Windows:** `%LOCALAPPDATA%\<id>\data`.
    /// - **Apple:** `Library/Application Support/<id>/data`.
    /// - **Simulator:** a temporary folder that lasts as long as the simulator.
    pub fn data_folder(&self) -> io::Result<PathBuf> {
        let folder = self.platform().folder(Folder::Data);
        create_private_folder(&folder).map(|()| folder)
    }

    /// Registers the app with the system. See [`AppBuilder::install`].
    pub fn install(&self) -> Result<(), InstallError> {
        self.platform().install()
    }

    /// Undoes [`install`](Self::install). The app's data stays.
    pub fn uninstall(&self) -> Result<(), InstallError> {
        self.platform().uninstall()
    }

    /// Quits on the user's behalf, unless a subscriber of [`Hooks::quit_requested`] vetoes.
    pub fn request_quit(&self) {
        self.mailbox().command(Input::Quit(QuitReason::User));
    }

    /// Quits without asking. [`Hooks::will_terminate`] is still sent, and the modules are stopped.
    pub fn quit(&self) {
        self.mailbox().command(Input::Quit(QuitReason::App));
    }

    /// Quits without asking, and starts the program again with its own arguments and no links.
    pub fn restart(&self) {
        self.mailbox().command(Input::Quit(QuitReason::Restart));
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
        let (hold, deadline) = (self.new_hold(), self.platform().now() + limit);
        self.mailbox().command(Input::BeginTask { id: hold.id, name: name.into(), deadline });
        BackgroundTask { _hold: hold }
    }

    /// Runs a future on the main thread, until it ends or the app exits. It must not block.
    pub fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.mailbox().spawn(Box::pin(task));
    }

    /// Runs blocking work on a thread of its own, starting now, and resolves to its result.
    ///
    /// A panic in `work` goes on in whoever awaits the result.
    ///
    /// # Platform-specific
    /// - **Simulator:** the work runs within this call, so that tests are deterministic.
    pub fn spawn_blocking<T, F>(&self, work: F) -> impl Future<Output = io::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce() -> T + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        let spawned = self.platform().run_blocking(Box::new(move || {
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
        self.shared.timers.sleep_until(self.platform().now() + duration)
    }

    pub(crate) fn platform(&self) -> &dyn Platform {
        &*self.shared.platform
    }

    pub(crate) fn mailbox(&self) -> &Arc<Mailbox> {
        &self.shared.mailbox
    }

    /// Gives the platform a job, and holds off exit for a moment while it is under way.
    pub(crate) fn request<T, E: From<ExitedError>>(
        &self,
        job: impl FnOnce(Responder<T, E>) -> Job,
    ) -> Reply<T, E> {
        let (responder, reply) = Reply::new(self);
        self.platform().perform(job(responder));
        reply
    }

    pub(crate) fn new_hold(&self) -> Hold {
        Hold::new(HoldId::App(self.shared.holds.fetch_add(1, Ordering::Relaxed)), self.mailbox())
    }
}

impl fmt::Debug for App {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "App({})", self.manifest().id())
    }
}
