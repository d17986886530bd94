use crate::{
    Activation, App, Launch, MemoryPressure, NotificationResponse, PresentationRequest, PushState,
    QuitRequest, Scene, SceneEvent, ScreenLock, TimeChange, WillSleep, WillTerminate,
};

/// The app's [`Hooks`](crate::Hooks) as methods, for those who prefer one object.
///
/// Delegates are called on the main thread, in the order that they were added, and before the
/// subscribers of each event. They are not subscribers themselves, so an event that a delegate has
/// seen still waits for the UI in this run. It is not kept for a later run, though, once an
/// `activation` or `notification_response` method of yours has had it.
///
/// A push has no method here, because its handler gives an answer: use [`App::on_push`].
///
/// ```
/// use apphooks::{App, Delegate, WillTerminate};
///
/// struct Farewell;
///
/// impl Delegate for Farewell {
///     fn will_terminate(&mut self, _: &App, event: &WillTerminate) {
///         println!("quitting: {:?}", event.reason());
///     }
/// }
///
/// let builder = App::builder("org.example.Notes").delegate(Farewell);
/// ```
#[expect(unused_variables, reason = "the names document the defaulted methods")]
pub trait Delegate: 'static {
    /// The modules are configured, and about to start.
    fn will_finish_launching(&mut self, app: &App, launch: &Launch) {}
    /// All modules that are not deferred have started.
    fn did_finish_launching(&mut self, app: &App, launch: &Launch) {}

    /// The user wants the app: by its icon, a link, a file, a shortcut or a notification.
    fn activation(&mut self, app: &App, activation: &Activation) {
        app.count_default_method();
    }
    /// The running app was launched again, with nothing to open.
    fn reopen(&mut self, app: &App, activation: &Activation) {}
    /// The user responded to a notification.
    fn notification_response(&mut self, app: &App, response: &NotificationResponse) {
        app.count_default_method();
    }
    /// A notification is about to be shown while the app is in front.
    fn will_present(&mut self, app: &App, request: &PresentationRequest) {}
    /// The token for push has come, changed or been lost.
    fn push_state(&mut self, app: &App, state: &PushState) {}

    /// Chooses the kind of scene for an activation, by its [name](crate::SceneKind::name).
    ///
    /// The first delegate that answers decides. It is asked as soon as the activation arrives,
    /// which can be before the launch has finished.
    fn scene_kind(&mut self, app: &App, activation: &Activation) -> Option<&'static str> {
        None
    }
    /// A step in the life of a scene.
    fn scene_event(&mut self, app: &App, scene: &Scene, event: SceneEvent) {}

    /// The app became visible.
    fn will_enter_foreground(&mut self, app: &App) {}
    /// The app got the input focus.
    fn did_become_active(&mut self, app: &App) {}
    /// The app lost the input focus.
    fn will_resign_active(&mut self, app: &App) {}
    /// The app is no longer visible.
    fn did_enter_background(&mut self, app: &App) {}

    /// The user wants to quit, which can be vetoed or deferred.
    fn quit_requested(&mut self, app: &App, request: &QuitRequest) {}
    /// The app will exit, for whatever reason. Save here.
    fn will_terminate(&mut self, app: &App, event: &WillTerminate) {}

    /// The system is short of memory.
    fn memory_warning(&mut self, app: &App, pressure: &MemoryPressure) {}
    /// The clock jumped, or the time zone changed.
    fn significant_time_change(&mut self, app: &App, change: &TimeChange) {}
    /// The machine is about to sleep.
    fn will_sleep(&mut self, app: &App, event: &WillSleep) {}
    /// The machine woke.
    fn did_wake(&mut self, app: &App) {}
    /// The screen was locked or unlocked.
    fn screen_lock(&mut self, app: &App, lock: &ScreenLock) {}
}
