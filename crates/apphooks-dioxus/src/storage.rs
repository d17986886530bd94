//! Signals whose values are saved, and restored in the next run.

use apphooks::{Key, Storage};
use dioxus::{core::use_drop, prelude::*};
use serde::{Serialize, de::DeserializeOwned};

use crate::{events::use_subscription, window::Window};

/// Returns a signal that is saved in this window's session, so that it survives a quit or a crash.
///
/// Each window has its own value. `key` is a name or a [`Key`]. If a value cannot be stored, the
/// error is logged and the signal keeps the value.
///
/// ```
/// # use apphooks::{App, QuitReason, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_open_url, use_scene_storage};
/// # use dioxus::prelude::*;
/// fn counter() -> Element {
///     let mut count = use_scene_storage("count", || 0);
///     use_open_url(move |_| count += 1);
///     rsx! { "Links: {count}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// device.open("notes://hello");
/// let mut dom = mount(&device.front_scene(), counter);
/// settle(&mut device, [&mut dom]);
/// drop(dom);
/// device.quit(QuitReason::User);
///
/// device.launch();
/// let dom = mount(&device.front_scene(), counter);
/// assert!(dioxus_ssr::render(&dom).contains("Links: 1"));
/// ```
#[doc(alias = "SceneStorage")]
#[track_caller]
pub fn use_scene_storage<T>(key: impl Into<Key<T>>, default: impl Fn() -> T + 'static) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    use_storage(Window::current().scene.storage(), key.into(), default)
}

/// Returns a signal for one of the app's settings. A change in one window shows in all windows.
///
/// `key` is a name or a [`Key`]. If a value cannot be stored, the error is logged and the signal
/// keeps the value.
///
/// ```
/// # use apphooks::{App, Key, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_setting};
/// # use dioxus::prelude::*;
/// const TEXT_SIZE: Key<u32> = Key::new("text-size");
///
/// fn page() -> Element {
///     let mut size = use_setting(TEXT_SIZE, || 16);
///     rsx! { button { onclick: move |_| size += 2, "Size {size}" } }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// let settings = device.launch().settings();
/// let mut dom = mount(&device.front_scene(), page);
/// assert!(dioxus_ssr::render(&dom).contains("Size 16"));
///
/// settings.set(TEXT_SIZE, &20)?; // as a module or another window would
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Size 20"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("AppStorage", "UserDefaults"))]
#[track_caller]
pub fn use_setting<T>(key: impl Into<Key<T>>, default: impl Fn() -> T + 'static) -> Signal<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned + 'static,
{
    use_storage(&use_hook(|| Window::current().scene.app().settings()), key.into(), default)
}

/// Returns a signal for a value in any storage. The key may be [made at run time](Key::named).
///
/// The hook keeps the storage and the key of the first render, and ignores those of later renders.
///
/// ```
/// # use apphooks::Key;
/// # use apphooks_dioxus::{app, use_storage};
/// # use dioxus::prelude::*;
/// #[component]
/// fn Draft(note: u64) -> Element {
///     let key = Key::named(note.to_string());
///     let draft = use_storage(&app().storage("drafts"), key, String::new);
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
    // The last value that the storage and the signal shared. It shows which of the two has changed.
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
    // No effect runs after an unmount or a disconnect, so both must store the last change.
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
