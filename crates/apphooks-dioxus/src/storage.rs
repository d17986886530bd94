//! Signals whose values come back in the next run.

use apphooks::{Key, Storage};
use dioxus::{core::use_drop, prelude::*};
use serde::{Serialize, de::DeserializeOwned};

use crate::{events::use_subscription, window::Window};

/// A signal that lasts as long as this window's session, across runs and crashes.
///
/// `key` is a name or a [`Key`]. A value that cannot be stored is logged, and stays in the signal.
#[track_caller]
pub fn use_scene_storage<T>(key: impl Into<Key<T>>, default: impl Fn() -> T + 'static) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    use_storage(Window::current().scene.storage(), key.into(), default)
}

/// A signal for one of the app's settings. A change in one window shows in the others.
///
/// `key` is a name or a [`Key`]. A value that cannot be stored is logged, and stays in the signal.
#[track_caller]
pub fn use_setting<T>(key: impl Into<Key<T>>, default: impl Fn() -> T + 'static) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    use_storage(&use_hook(|| Window::current().scene.app().settings()), key.into(), default)
}

/// A signal for a value in any storage, also under a [key that is made at run time](Key::named).
///
/// The storage and the key of the first render stay.
///
/// ```
/// # use apphooks::Key;
/// # use apphooks_dioxus::{app, use_storage};
/// # use dioxus::prelude::*;
/// #[component]
/// fn Draft(note: u64) -> Element {
///     let draft = use_storage(&app().storage("drafts"), Key::named(note.to_string()), String::new);
///     rsx! { "{draft}" }
/// }
/// ```
#[track_caller]
pub fn use_storage<T>(
    storage: &Storage,
    key: Key<T, impl AsRef<str>>,
    default: impl Fn() -> T + 'static,
) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    let storage = use_hook(|| CopyValue::new(storage.clone()));
    let name = use_hook(move || CopyValue::new(key.as_ref().to_owned()));
    let load = move || storage.peek().get_or(Key::named(&*name.peek()), default());
    // What the storage and the signal last agreed on tells which of them has changed.
    let mut agreed = use_hook(|| CopyValue::new(load()));
    let mut value = use_signal(|| agreed.peek().clone());

    let mut store = move || {
        if *value.peek() != *agreed.peek() {
            match storage.peek().set(Key::named(&*name.peek()), &*value.peek()) {
                Ok(()) => agreed.set(value.peek().clone()),
                Err(error) => tracing::error!("{error}"),
            }
        }
    };
    use_effect(move || {
        value.read();
        store();
    });
    // No effect runs after these.
    use_drop(store);
    use_subscription(|scene| Some(scene.hooks().disconnect().clone()), move |()| store());

    use_subscription(
        |_| Some(storage.peek().changed().clone()),
        move |changed: std::sync::Arc<str>| {
            if let Some(stored) =
                (*changed == **name.peek()).then(&load).filter(|it| *it != *agreed.peek())
            {
                agreed.set(stored.clone());
                value.set(stored);
            }
        },
    );
    value
}
