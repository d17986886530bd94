//! Signals whose values come back in the next run.

use apphooks::{Key, Scene, Storage};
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
    use_stored(|scene| scene.storage().clone(), key.into(), default)
}

/// A signal for one of the app's settings. A change in one window shows in the others.
///
/// `key` is a name or a [`Key`]. A value that cannot be stored is logged, and stays in the signal.
#[track_caller]
pub fn use_setting<T>(key: impl Into<Key<T>>, default: impl Fn() -> T + 'static) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    use_stored(|scene| scene.app().settings(), key.into(), default)
}

#[track_caller]
fn use_stored<T>(
    choose: fn(&Scene) -> Storage,
    key: Key<T>,
    default: impl Fn() -> T + 'static,
) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    let window = Window::current();
    let storage = use_hook(|| CopyValue::new(choose(&window.scene)));
    let load = move || storage.peek().get_or(key, default());
    // What the storage and the signal last agreed on tells which of them has changed.
    let mut agreed = use_hook(|| CopyValue::new(load()));
    let mut value = use_signal(|| agreed.peek().clone());

    let mut store = move || {
        if *value.peek() != *agreed.peek() {
            match storage.peek().set(key, &value.peek()) {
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
        move |name: std::sync::Arc<str>| {
            if let Some(stored) =
                (*name == *key.name()).then(&load).filter(|it| *it != *agreed.peek())
            {
                agreed.set(stored.clone());
                value.set(stored);
            }
        },
    );
    value
}
