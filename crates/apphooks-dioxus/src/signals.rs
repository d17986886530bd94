//! Hooks that follow a state. Only the components that read one render again, when it changes.

use std::{rc::Rc, sync::Arc};

use apphooks::{
    Geometry, Hook, HookSource, Hooks, Monitor, Permission, Phase, Scene, SceneRole,
    StartupProgress, router::Navigation,
};
use dioxus::prelude::*;

use crate::{app, events::use_subscription, use_event, window::Window};

/// Like `use_memo`, but computes again after each event of `hook` too.
///
/// This is how a component follows a service: `use_watch(notes.changed(), move || notes.all())`.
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

/// Follows a state hook through `read`. Values that `is_same` are no change.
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

/// Follows a value that has no hook, by computing it again after whatever may have changed it.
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

/// How present the app is to its user.
#[track_caller]
pub fn use_app_phase() -> ReadSignal<Phase> {
    use_state(|scene| scene.app().hooks().phase(), phase, PartialEq::eq)
}

/// How present this window is.
#[track_caller]
pub fn use_scene_phase() -> ReadSignal<Phase> {
    use_state(|scene| scene.hooks().phase(), phase, PartialEq::eq)
}

/// How far the modules have come, once they have begun to start.
#[track_caller]
pub fn use_startup_progress() -> ReadSignal<Option<StartupProgress>> {
    use_state(|scene| scene.app().hooks().startup(), |progress| progress, PartialEq::eq)
}

/// Whether the app may show notifications.
#[track_caller]
pub fn use_notification_permission() -> ReadSignal<Permission> {
    let read = |now: Option<Permission>| now.unwrap_or(Permission::Undetermined);
    use_state(|scene| scene.app().hooks().notification_permission(), read, PartialEq::eq)
}

/// The monitors, with the primary one first.
#[track_caller]
pub fn use_monitors() -> ReadSignal<Vec<Monitor>> {
    use_state(|scene| scene.app().hooks().monitors(), Option::unwrap_or_default, PartialEq::eq)
}

/// This window's size, scale, position and monitor, once it has them.
#[track_caller]
pub fn use_geometry() -> ReadSignal<Option<Geometry>> {
    use_state(|scene| scene.hooks().geometry(), |geometry| geometry, PartialEq::eq)
}

/// This window's screens.
#[track_caller]
pub fn use_navigation() -> ReadSignal<Arc<Navigation>> {
    use_state(|scene| scene.hooks().navigation(), Option::unwrap_or_default, Arc::ptr_eq)
}

/// The scenes that have a window, beginning with the one in front.
///
/// Open one with `app().scenes().open(KIND, value)`, and dismiss one with [`Scene::close`].
#[track_caller]
pub fn use_scenes() -> Memo<Vec<Scene>> {
    use_watch(Hooks::scene_event, || {
        app().scenes().list().into_iter().filter(Scene::is_connected).collect()
    })
}

/// The scene on an external display, while there is one.
#[track_caller]
pub fn use_external_display() -> Memo<Option<Scene>> {
    let scenes = use_scenes();
    use_memo(move || {
        scenes().into_iter().find(|scene| scene.kind().role == SceneRole::ExternalDisplay)
    })
}
