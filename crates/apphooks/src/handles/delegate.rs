use crate::{
    Activation, App, Launch, MemoryPressure, NotificationResponse, PresentationRequest, PushState,
    QuitRequest, Scene, SceneEvent, ScreenLock, TimeChange, WillSleep, WillTerminate,
};

/// Receives the app's events as method calls on one object, as an alternative to
/// [`Hooks`](crate::Hooks).
///
/// Implement the methods that you need, and pass the value to
/// [`AppBuilder::delegate`](crate::AppBuilder::delegate). An app can have several delegates.
///
/// ```
/// use apphooks::{App, Delegate, Key, QuitReason, Simulator, WillTerminate};
///
/// const WAS_HIDDEN: Key<bool> = Key::new("was-hidden");
///
/// #[derive(Default)]
/// struct Visibility {
///     was_hidden: bool,
/// }
///
/// impl Delegate for Visibility {
///     fn did_enter_background(&mut self, _: &App) {
///         self.was_hidden = true;
///     }
///
///     fn will_terminate(&mut self, app: &App, _: &WillTerminate) {
///         app.settings().set(WAS_HIDDEN, &self.was_hidden).unwrap();
///     }
/// }
///
/// let declare = || App::builder("org.example.Notes").delegate(Visibility::default());
/// let mut device = Simulator::new(declare);
/// device.launch();
/// device.background();
/// device.quit(QuitReason::User);
/// assert!(device.launch().settings().get_or(WAS_HIDDEN, false));
/// ```
///
/// Delegates are called on the main thread, in the order in which they were added, and before the
/// subscribers of each event. A delegate is not a subscriber, so an event that it has received
/// still waits for the UI in this run. But once your own [`activation`](Self::activation) or
/// [`notification_response`](Self::notification_response) method has received a delivery, the hooks
/// do not receive that delivery again in a later run.
///
/// There is no method for pushes, because a push handler returns a result: use [`App::on_push`].
#[doc(alias("UIApplicationDelegate", "NSApplicationDelegate", "AppDelegate"))]
#[expect(unused_variables, reason = "the names document the defaulted methods")]
pub trait Delegate: 'static {
    /// Called when the modules are configured, and about to start.
    #[doc(alias("willFinishLaunchingWithOptions", "applicationWillFinishLaunching"))]
    fn will_finish_launching(&mut self, app: &App, launch: &Launch) {}
    /// Called when all modules that are not deferred have started.
    #[doc(alias("didFinishLaunchingWithOptions", "applicationDidFinishLaunching"))]
    fn did_finish_launching(&mut self, app: &App, launch: &Launch) {}

    /// Called when the user opens the app: by its icon, a link, a file, a shortcut or a
    /// notification.
    fn activation(&mut self, app: &App, activation: &Activation) {
        app.count_default_method();
    }
    /// Called when the running app is launched again, with nothing to open.
    #[doc(alias = "applicationShouldHandleReopen")]
    fn reopen(&mut self, app: &App, activation: &Activation) {}
    /// Called when the user responds to a notification.
    fn notification_response(&mut self, app: &App, response: &NotificationResponse) {
        app.count_default_method();
    }
    /// Called before a notification is shown while the app is active.
    #[doc(alias = "willPresent")]
    fn will_present(&mut self, app: &App, request: &PresentationRequest) {}
    /// Called when the push registration changes, as when a token arrives or is lost.
    fn push_state(&mut self, app: &App, state: &PushState) {}

    /// Chooses the kind of scene for an activation, by its [name](crate::SceneKind::name).
    ///
    /// The first delegate that returns `Some` decides. This is called as soon as the activation
    /// arrives, which can be before the launch has finished.
    #[doc(alias = "configurationForConnecting")]
    fn scene_kind(&mut self, app: &App, activation: &Activation) -> Option<&'static str> {
        None
    }
    /// Called for each life-cycle event of each scene.
    fn scene_event(&mut self, app: &App, scene: &Scene, event: SceneEvent) {}

    /// Called when the app becomes visible.
    #[doc(alias = "applicationWillEnterForeground")]
    fn will_enter_foreground(&mut self, app: &App) {}
    /// Called when the app gets the input focus.
    #[doc(alias = "applicationDidBecomeActive")]
    fn did_become_active(&mut self, app: &App) {}
    /// Called when the app loses the input focus.
    #[doc(alias = "applicationWillResignActive")]
    fn will_resign_active(&mut self, app: &App) {}
    /// Called when the app is no longer visible.
    #[doc(alias = "applicationDidEnterBackground")]
    fn did_enter_background(&mut self, app: &App) {}

    /// Called when the user asks to quit. Use `request` to veto or defer the quit.
    #[doc(alias = "applicationShouldTerminate")]
    fn quit_requested(&mut self, app: &App, request: &QuitRequest) {}
    /// Called before the app exits, whatever the reason for the quit. Save unsaved work here.
    #[doc(alias = "applicationWillTerminate")]
    fn will_terminate(&mut self, app: &App, event: &WillTerminate) {}

    /// Called when the system is short of memory.
    #[doc(alias = "applicationDidReceiveMemoryWarning")]
    fn memory_warning(&mut self, app: &App, pressure: &MemoryPressure) {}
    /// Called when the clock jumps, or the time zone changes.
    #[doc(alias = "applicationSignificantTimeChange")]
    fn significant_time_change(&mut self, app: &App, change: &TimeChange) {}
    /// Called before the machine sleeps.
    fn will_sleep(&mut self, app: &App, event: &WillSleep) {}
    /// Called when the machine wakes from sleep.
    fn did_wake(&mut self, app: &App) {}
    /// Called when the screen is locked or unlocked.
    fn screen_lock(&mut self, app: &App, lock: &ScreenLock) {}
}
