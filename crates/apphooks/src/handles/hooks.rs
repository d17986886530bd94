use apphooks_hook::{Emitter, Hook};

use super::LaunchScreen;
use crate::{
    Activation, Command, FetchResult, IncomingPush, Launch, MemoryPressure, Monitor, Motion,
    NotificationResponse, Permission, Phase, PresentationRequest, PushState, QuitRequest, Refresh,
    Scene, SceneEvent, ScreenEvent, ScreenLock, StartupProgress, StorageProblem, Target,
    TimeChange, Undelivered, WillSleep, WillTerminate, router::Screen,
};

/// Declares a struct of hooks. Each hook gets an emitter for this crate and a public accessor.
macro_rules! hook_set {
    (
        $(#[$set_doc:meta])* $set:ident {
            $($(#[$doc:meta])* $name:ident: $event:ty = $emitter:expr;)*
        }
    ) => {
        $(#[$set_doc])*
        #[derive(Debug)]
        pub struct $set {
            $(pub(crate) $name: Emitter<$event>,)*
        }

        impl $set {
            $($(#[$doc])* pub fn $name(&self) -> &Hook<$event> {
                self.$name.hook()
            })*

            pub(crate) fn new() -> Self {
                Self { $($name: $emitter,)* }
            }

            #[cfg(any(target_os = "linux", target_os = "macos", windows))]
            pub(crate) fn unread(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
                [$((stringify!($name), self.$name.unread()),)*].into_iter().filter(|(_, count)| *count > 0)
            }

            pub(crate) fn close(&self) {
                $(self.$name.close();)*
            }
        }
    };
}

pub(super) use hook_set;

hook_set! {
    /// The events that an app can subscribe to, with one method for each [`Hook`].
    ///
    /// To handle a hook with a callback, pass its method to
    /// [`AppBuilder::on`](crate::AppBuilder::on), [`Setup::on`](crate::Setup::on) or
    /// [`App::on`](crate::App::on). To poll a hook, read it as a stream or get its current value,
    /// call the method on [`App::hooks`](crate::App::hooks). All hooks close when the app exits.
    ///
    /// ```
    /// use apphooks::{App, Hooks, Phase, Simulator};
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .scheme("notes")
    ///         .on(Hooks::did_enter_background, |app, ()| _ = app.notifications().set_badge(1))
    /// });
    /// let app = device.open("notes://note/7");
    ///
    /// // The link arrived before this subscription, and has waited for it.
    /// let mut links = app.hooks().open().subscribe();
    /// assert_eq!(links.try_recv()?.to_url(), "notes://note/7");
    ///
    /// device.background();
    /// assert_eq!(device.badge(), 1);
    /// assert_eq!(app.hooks().phase().current(), Some(Phase::Background));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Kinds of hook
    ///
    /// The kind of a hook decides what happens to the events that are sent before anyone
    /// subscribes. See also [`Emitter`].
    ///
    /// | Kind | A late subscriber receives |
    /// |---|---|
    /// | queue | All the events that wait, if it is the first subscriber |
    /// | latest | Only the last event, if it is the first subscriber |
    /// | state | The current value |
    /// | live | None of the earlier events |
    #[doc(alias("UIApplicationDelegate", "NSApplicationDelegate"))]
    Hooks {
        /// The modules are configured, and about to start. Kind: state.
        #[doc(alias("willFinishLaunchingWithOptions", "applicationWillFinishLaunching"))]
        will_finish_launching: Launch = Emitter::state(None);
        /// The progress of the modules' start, for a splash screen. Kind: state.
        startup: StartupProgress = Emitter::state(None);
        /// What each window shows in place of its content, in an app with a [launch
        /// screen](crate::AppBuilder::launch_screen). It is `None` when the windows show their
        /// content. Kind: state.
        launch_screen: Option<LaunchScreen> = Emitter::state(Some(None));
        /// All modules that are not deferred have started. Activations follow. Kind: state.
        #[doc(alias("didFinishLaunchingWithOptions", "applicationDidFinishLaunching"))]
        did_finish_launching: Launch = Emitter::state(None);

        /// The user opened the app: by its icon, a link, a file, a shortcut or a notification.
        /// Kind: queue.
        activation: Activation = Emitter::new();
        /// The app was asked to open a link or a file. Kind: queue.
        ///
        /// Each link or file of an activation is one event. The router and its guards have not
        /// checked the event, so treat it as untrusted input.
        ///
        /// The link of a notification or a shortcut goes to the router, and not to this hook. An app
        /// without routes reads it from [`activation`](Self::activation).
        #[doc(alias("onOpenURL", "openURLs"))]
        open: Target = Emitter::new();
        /// The running app was launched again, with nothing to open. Kind: latest.
        #[doc(alias = "applicationShouldHandleReopen")]
        reopen: Activation = Emitter::latest();

        /// A delivery will not reach its handler, for example because it expired or a crash
        /// interrupted it. Each event is also logged. Kind: queue.
        ///
        /// ```
        /// use std::time::Duration;
        ///
        /// use apphooks::{App, Route, Simulator, UndeliveredReason};
        ///
        /// let mut device = Simulator::new(|| {
        ///     let orders = Route::new("orders", "/orders").public();
        ///     App::builder("org.example.Shop").scheme("shop").route(orders)
        /// });
        /// // The link waits, as behind a lock screen, and the app is killed meanwhile.
        /// let _locked = device.launch().router().suspend();
        /// device.open("shop://orders");
        /// device.kill();
        ///
        /// device.advance(Duration::from_hours(2));
        /// let lost = device.launch().hooks().undelivered().subscribe().try_recv()?;
        /// assert_eq!(lost.reason, UndeliveredReason::Expired);
        /// # Ok::<(), apphooks::BoxError>(())
        /// ```
        undelivered: Undelivered = Emitter::new();

        /// The user clicked, answered or dismissed a notification. Kind: queue.
        #[doc(alias("didReceive", "didReceiveNotificationResponse"))]
        notification_response: NotificationResponse = Emitter::new();
        /// A notification is about to be shown while the app is active. Subscribers can choose how
        /// it is shown. Kind: live.
        #[doc(alias("willPresent", "willPresentNotification"))]
        will_present: PresentationRequest = Emitter::live();
        /// The pending or the delivered notifications may have changed. Kind: state.
        notifications_changed: () = Emitter::state(Some(()));
        /// Whether the app may show notifications. Kind: state.
        notification_permission: Permission = Emitter::state(Some(Permission::Undetermined));
        /// The state of the push registration: the token, or why there is none. Kind: state.
        #[doc(alias = "didRegisterForRemoteNotificationsWithDeviceToken")]
        push_state: PushState = Emitter::state(Some(PushState::Unregistered));
        /// A push arrived. Most apps use [`App::on_push`](crate::App::on_push) instead of this
        /// hook. Kind: queue.
        push: IncomingPush = Emitter::new();
        /// A run of a [`Refresh`] ended, with this result. Kind: live.
        refreshed: (Refresh, FetchResult) = Emitter::live();

        /// A life-cycle event of any scene. For a single scene, use [`Scene::hooks`]. Kind: live.
        scene_event: (Scene, SceneEvent) = Emitter::live();
        /// A screen of any scene appeared or disappeared. For a single screen, use
        /// [`Scene::screen_events`]. Kind: live.
        #[doc(alias("onAppear", "onDisappear"))]
        screen_event: (Scene, Screen, ScreenEvent) = Emitter::live();
        /// A command was performed in a scene. A Dioxus component's handler runs after this event.
        /// Kind: live.
        #[doc(alias = "sendAction")]
        command_performed: (Scene, Command) = Emitter::live();
        /// The connected monitors, with the primary monitor first. Kind: state.
        monitors: Vec<Monitor> = Emitter::state(None);
        /// A monitor was plugged in. Kind: live.
        monitor_connected: Monitor = Emitter::live();
        /// A monitor was unplugged. Kind: live.
        monitor_disconnected: Monitor = Emitter::live();
        /// A stored file could not be read or saved. Kind: queue.
        storage_problem: StorageProblem = Emitter::new();

        /// Whether the app is active, visible or in the background. It follows the most active
        /// scene. Kind: state.
        ///
        /// Each step from one phase to the next is also sent on
        /// [`will_enter_foreground`](Self::will_enter_foreground),
        /// [`did_become_active`](Self::did_become_active),
        /// [`will_resign_active`](Self::will_resign_active) or
        /// [`did_enter_background`](Self::did_enter_background).
        #[doc(alias = "scenePhase")]
        phase: Phase = Emitter::state(Some(Phase::Background));
        /// The app became visible. Kind: live.
        #[doc(alias = "applicationWillEnterForeground")]
        will_enter_foreground: () = Emitter::live();
        /// The app got the input focus. Kind: live.
        #[doc(alias = "applicationDidBecomeActive")]
        did_become_active: () = Emitter::live();
        /// The app lost the input focus. Kind: live.
        #[doc(alias = "applicationWillResignActive")]
        will_resign_active: () = Emitter::live();
        /// The app is no longer visible. Kind: live.
        #[doc(alias = "applicationDidEnterBackground")]
        did_enter_background: () = Emitter::live();

        /// The user asked to quit. A subscriber can veto or defer the quit. Kind: live.
        #[doc(alias = "applicationShouldTerminate")]
        quit_requested: QuitRequest = Emitter::live();
        /// The app is about to exit, whatever the reason for the quit. Save unsaved work here.
        /// Kind: live.
        #[doc(alias = "applicationWillTerminate")]
        will_terminate: WillTerminate = Emitter::live();

        /// The system is short of memory. Kind: latest.
        ///
        /// # Platform-specific
        /// - **Linux:** needs the `low-memory-monitor` service.
        #[doc(alias = "applicationDidReceiveMemoryWarning")]
        memory_warning: MemoryPressure = Emitter::latest();
        /// The clock jumped, or the time zone changed. Kind: latest.
        ///
        /// # Platform-specific
        /// - **Linux:** a change of zone is seen if it goes through `systemd-timedated`.
        #[doc(alias = "applicationSignificantTimeChange")]
        significant_time_change: TimeChange = Emitter::latest();
        /// The machine is about to sleep. Kind: live.
        #[doc(alias = "willSleepNotification")]
        will_sleep: WillSleep = Emitter::live();
        /// The machine woke from sleep. Kind: latest.
        #[doc(alias = "didWakeNotification")]
        did_wake: () = Emitter::latest();
        /// Whether the screen is locked. Kind: state.
        ///
        /// # Platform-specific
        /// - **Linux:** follows logind's `LockedHint`, which the screen locker must set.
        #[doc(alias = "isProtectedDataAvailable")]
        screen_lock: ScreenLock = Emitter::state(Some(ScreenLock::Unlocked));
        /// Whether the user prefers reduced animation. The setting is read whenever the app becomes
        /// active. Kind: state.
        ///
        /// # Platform-specific
        /// - **Linux:** needs `xdg-desktop-portal` to be running.
        /// - **Hosted:** the shell sends [`SystemEvent::Motion`](crate::SystemEvent::Motion).
        #[doc(alias("accessibilityReduceMotion", "isReduceMotionEnabled"))]
        motion: Motion = Emitter::state(Some(Motion::Full));
    }
}

/// An argument that names a hook, for [`App::on`](crate::App::on) and similar methods.
///
/// Pass a method of [`Hooks`] such as `Hooks::activation`, or any [`Hook`] or `&Hook`. The trait is
/// sealed.
pub trait HookSource<T>: sealed::Sealed<T> {
    /// Returns the hook that `self` names. A method of [`Hooks`] is called on `hooks`.
    fn into_hook(self, hooks: &Hooks) -> Hook<T>;
}

impl<T> HookSource<T> for &Hook<T> {
    fn into_hook(self, _: &Hooks) -> Hook<T> {
        self.clone()
    }
}

impl<T> HookSource<T> for Hook<T> {
    fn into_hook(self, _: &Hooks) -> Hook<T> {
        self
    }
}

impl<T, F: FnOnce(&Hooks) -> &Hook<T>> HookSource<T> for F {
    fn into_hook(self, hooks: &Hooks) -> Hook<T> {
        self(hooks).clone()
    }
}

mod sealed {
    use super::{Hook, Hooks};

    pub trait Sealed<T> {}

    impl<T> Sealed<T> for &Hook<T> {}
    impl<T> Sealed<T> for Hook<T> {}
    impl<T, F: FnOnce(&Hooks) -> &Hook<T>> Sealed<T> for F {}
}
