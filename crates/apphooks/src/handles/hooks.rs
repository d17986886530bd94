use apphooks_hook::{Emitter, Hook};

use super::LaunchScreen;
use crate::{
    Activation, Command, FetchResult, IncomingPush, Launch, MemoryPressure, Monitor, Motion,
    NotificationResponse, Permission, Phase, PresentationRequest, PushState, QuitRequest, Refresh,
    Scene, SceneEvent, ScreenEvent, ScreenLock, StartupProgress, StorageProblem, Target,
    TimeChange, Undelivered, WillSleep, WillTerminate, router::Screen,
};

/// Declares a set of hooks: an emitter for the crate and an accessor for apps, for each.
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
    /// The events of an app. All of them close when it exits.
    ///
    /// Each hook is of one of four kinds, which decides what a late subscriber gets. See
    /// [`Emitter`].
    ///
    /// - A *queue* holds its events for the first subscriber.
    /// - A *latest* hook holds only the last.
    /// - A *state* gives every subscriber its current value.
    /// - A *live* hook holds nothing.
    Hooks {
        /// State. The modules are configured, and about to start.
        will_finish_launching: Launch = Emitter::state(None);
        /// State. How far the modules have come, for a splash screen.
        startup: StartupProgress = Emitter::state(None);
        /// State. What each window shows in place of its content, in an app with a
        /// [launch screen](crate::AppBuilder::launch_screen).
        launch_screen: Option<LaunchScreen> = Emitter::state(Some(None));
        /// State. All modules that are not deferred have started. Activations come after this.
        did_finish_launching: Launch = Emitter::state(None);

        /// Queue. The user wants the app: by its icon, a link, a file, a shortcut or a notification.
        activation: Activation = Emitter::new();
        /// Queue. Each link or file of an activation, as it came: no router has judged it.
        open: Target = Emitter::new();
        /// Latest. The running app was launched again, with nothing to open.
        reopen: Activation = Emitter::latest();

        /// Queue. A delivery has expired, was interrupted or was given up. Each is logged too.
        ///
        /// ```
        /// # use apphooks::{App, Hooks, UndeliveredReason};
        /// let builder = App::builder("org.example.Shop").on(Hooks::undelivered, |_, lost| {
        ///     if lost.reason == UndeliveredReason::Interrupted {
        ///         println!("ask the server what became of order {}", lost.delivery.id());
        ///     }
        /// });
        /// ```
        undelivered: Undelivered = Emitter::new();

        /// Queue. The user responded to a notification.
        notification_response: NotificationResponse = Emitter::new();
        /// Live. A notification is about to be shown while the app is in front.
        will_present: PresentationRequest = Emitter::live();
        /// State. The pending or the delivered notifications may have changed.
        notifications_changed: () = Emitter::state(Some(()));
        /// State. Whether the app may show notifications.
        notification_permission: Permission = Emitter::state(Some(Permission::Undetermined));
        /// State. The token for push, or why there is none.
        push_state: PushState = Emitter::state(Some(PushState::Unregistered));
        /// Queue. A push. [`App::on_push`](crate::App::on_push) is the easy way.
        push: IncomingPush = Emitter::new();
        /// Live. A run of this [`Refresh`] has ended.
        refreshed: (Refresh, FetchResult) = Emitter::live();

        /// Live. A step in the life of any scene. Each scene has its own hooks too.
        scene_event: (Scene, SceneEvent) = Emitter::live();
        /// Live. A screen of any scene appeared or disappeared. [`Scene::screen_events`] follows one.
        screen_event: (Scene, Screen, ScreenEvent) = Emitter::live();
        /// Live. A command was performed in this scene. A Dioxus component's handler runs after this.
        command_performed: (Scene, Command) = Emitter::live();
        /// State. The monitors, with the primary one first.
        monitors: Vec<Monitor> = Emitter::state(None);
        /// Live. A monitor was plugged in.
        monitor_connected: Monitor = Emitter::live();
        /// Live. A monitor was unplugged.
        monitor_disconnected: Monitor = Emitter::live();
        /// Queue. A stored document could not be read or saved.
        storage_problem: StorageProblem = Emitter::new();

        /// State. How present the app's most present scene is. The next four hooks are its single steps.
        phase: Phase = Emitter::state(Some(Phase::Background));
        /// Live. The app became visible.
        will_enter_foreground: () = Emitter::live();
        /// Live. The app got the input focus.
        did_become_active: () = Emitter::live();
        /// Live. The app lost the input focus.
        will_resign_active: () = Emitter::live();
        /// Live. The app is no longer visible.
        did_enter_background: () = Emitter::live();

        /// Live. The user wants to quit, which a subscriber can veto or defer.
        quit_requested: QuitRequest = Emitter::live();
        /// Live. The app will exit, for whatever reason. Save here.
        will_terminate: WillTerminate = Emitter::live();

        /// Latest. The system is short of memory.
        ///
        /// # Platform-specific
        /// - **Linux:** needs the `low-memory-monitor` service.
        memory_warning: MemoryPressure = Emitter::latest();
        /// Latest. The clock jumped, or the time zone changed.
        ///
        /// # Platform-specific
        /// - **Linux:** a change of zone is seen if it goes through `systemd-timedated`.
        significant_time_change: TimeChange = Emitter::latest();
        /// Live. The machine is about to sleep.
        will_sleep: WillSleep = Emitter::live();
        /// Latest. The machine woke.
        did_wake: () = Emitter::latest();
        /// State. Whether the screen is locked.
        ///
        /// # Platform-specific
        /// - **Linux:** follows logind's `LockedHint`, which the screen locker must set.
        screen_lock: ScreenLock = Emitter::state(Some(ScreenLock::Unlocked));
        /// State. Whether the user wants less animation. It is read whenever the app becomes active.
        ///
        /// # Platform-specific
        /// - **Linux:** needs `xdg-desktop-portal` to be running.
        /// - **Hosted:** the shell sends [`SystemEvent::Motion`](crate::SystemEvent::Motion).
        motion: Motion = Emitter::state(Some(Motion::Full));
    }
}

/// A hook to subscribe to: a method of [`Hooks`] such as `Hooks::activation`, or any `&Hook`.
pub trait HookSource<T>: sealed::Sealed<T> {
    /// The hook that this stands for, in the app with these `hooks`.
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
