//! Hooks that return a state as a signal. A change re-renders only the components that read it.

use std::{rc::Rc, sync::Arc};

use apphooks::{
    Geometry, Hook, HookSource, Hooks, Monitor, Permission, Phase, Scene, SceneRole,
    StartupProgress, router::Navigation,
};
use dioxus::prelude::*;

use crate::{app, events::use_subscription, use_event, window::Window};

/// Like `use_memo`, but also calls `compute` again after each event of `hook`.
///
/// Use it to show data that is not in a signal, such as that of a service.
///
/// ```
/// # use apphooks::{App, Key, Simulator};
/// # use apphooks_dioxus::{app, mount, settle, use_watch};
/// # use dioxus::prelude::*;
/// const UNREAD: Key<u32> = Key::new("unread");
///
/// fn badge() -> Element {
///     let mail = app().storage("mail");
///     let unread = use_watch(mail.changed().clone(), move || mail.get_or(UNREAD, 0));
///     rsx! { "{unread} unread" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Inbox"));
/// let mail = device.launch().storage("mail");
/// let mut dom = mount(&device.front_scene(), badge);
/// mail.set(UNREAD, &3)?;
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("3 unread"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[track_caller]
pub fn use_watch<E: Clone + Send + 'static, T: PartialEq + 'static>(
    hook: impl HookSource<E>,
    mut compute: impl FnMut() -> T + 'static,
) -> Memo<T> {
    let mut changes = use_signal(|| ());
    use_event(hook, move |_| changes.set(()));
    use_memo(move || {
        changes.read();
        compute()
    })
}

/// Returns a state hook's value, converted by `read`, as a signal. The signal is not written if
/// `is_same` holds for the old and the new value.
#[track_caller]
pub(crate) fn use_state<S: Clone + Send + 'static, T: 'static>(
    choose: fn(&Scene) -> &Hook<S>,
    read: fn(Option<S>) -> T,
    is_same: fn(&T, &T) -> bool,
) -> ReadSignal<T> {
    let window = Window::current();
    let mut value = use_signal(|| read(choose(&window.scene).current()));
    use_subscription(
        |scene| Some(choose(scene).clone()),
        move |state| {
            let new = read(Some(state));
            if !is_same(&value.peek(), &new) {
                value.set(new);
            }
        },
    );
    use_hook(|| value.into())
}

/// Returns a signal for a value that has no hook. `compute` runs again at each
/// [`Window::check_watches`].
#[track_caller]
pub(crate) fn use_polled<T: PartialEq + 'static>(
    compute: impl Fn() -> T + 'static,
) -> ReadSignal<T> {
    let window = Window::current();
    let mut value = use_signal(&compute);
    // As a callback it runs in this component's scope, which owns the signal.
    let check = use_callback(move |()| {
        let now = compute();
        if *value.peek() != now {
            value.set(now);
        }
    });
    let (value, _) = use_hook(|| {
        let check: Rc<dyn Fn()> = Rc::new(move || check(()));
        window.watch(&check);
        (ReadSignal::from(value), check)
    });
    value
}

fn phase(phase: Option<Phase>) -> Phase {
    phase.unwrap_or(Phase::Background)
}

/// Returns a signal for whether the app is active, visible or in the background.
///
/// The app's phase follows its most active scene. [`use_scene_phase`] has the phase of this window.
#[doc(alias = "scenePhase")]
#[track_caller]
pub fn use_app_phase() -> ReadSignal<Phase> {
    use_state(|scene| scene.app().hooks().phase(), phase, PartialEq::eq)
}

/// Returns a signal for whether this window is active, visible or in the background.
///
/// ```
/// # use apphooks::{App, Phase, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_scene_phase};
/// # use dioxus::prelude::*;
/// fn game() -> Element {
///     let phase = use_scene_phase();
///     rsx! { if phase() == Phase::Active { "Playing" } else { "Paused" } }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Game"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), game);
/// assert!(dioxus_ssr::render(&dom).contains("Playing"));
///
/// device.lose_focus();
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Paused"));
/// ```
#[doc(alias = "scenePhase")]
#[track_caller]
pub fn use_scene_phase() -> ReadSignal<Phase> {
    use_state(|scene| scene.hooks().phase(), phase, PartialEq::eq)
}

/// Returns a signal for the progress of the modules' startup. It is `None` until they begin to
/// start.
#[track_caller]
pub fn use_startup_progress() -> ReadSignal<Option<StartupProgress>> {
    use_state(|scene| scene.app().hooks().startup(), |progress| progress, PartialEq::eq)
}

/// Returns a signal for whether the app may show notifications.
#[track_caller]
pub fn use_notification_permission() -> ReadSignal<Permission> {
    let read = |now: Option<Permission>| now.unwrap_or(Permission::Undetermined);
    use_state(|scene| scene.app().hooks().notification_permission(), read, PartialEq::eq)
}

/// Returns a signal for the monitors, with the primary monitor first.
#[doc(alias("UIScreen", "NSScreen"))]
#[track_caller]
pub fn use_monitors() -> ReadSignal<Vec<Monitor>> {
    use_state(|scene| scene.app().hooks().monitors(), Option::unwrap_or_default, PartialEq::eq)
}

/// Returns a signal for this window's size, scale, position and monitor. It is `None` until they
/// are known.
#[track_caller]
pub fn use_geometry() -> ReadSignal<Option<Geometry>> {
    use_state(|scene| scene.hooks().geometry(), |geometry| geometry, PartialEq::eq)
}

/// Returns a signal for this window's navigation: its tabs, their stacks of screens, and its
/// modals.
#[track_caller]
pub fn use_navigation() -> ReadSignal<Arc<Navigation>> {
    use_state(|scene| scene.hooks().navigation(), Option::unwrap_or_default, Arc::ptr_eq)
}

/// Returns a memo of the scenes that have a window, with the frontmost scene first.
///
/// Open a scene with `app().scenes().open(KIND, value)`, and close it with [`Scene::close`].
#[track_caller]
pub fn use_scenes() -> Memo<Vec<Scene>> {
    use_watch(Hooks::scene_event, || {
        app().scenes().list().into_iter().filter(Scene::is_connected).collect()
    })
}

/// Returns a memo of the scene on an external display, or of `None` if there is no such scene.
#[track_caller]
pub fn use_external_display() -> Memo<Option<Scene>> {
    let scenes = use_scenes();
    use_memo(move || {
        scenes().into_iter().find(|scene| scene.kind().role == SceneRole::ExternalDisplay)
    })
}
