//! The events and calls that only a browser has.

use std::{io, path::PathBuf, task::Waker};

use apphooks_core::history::{Entry, Step};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};

use super::Answer;
use crate::{Activation, Geometry, SceneId};

pub(crate) enum PageEvent {
    /// The browser has moved to another entry of its history. If the app did not create that entry,
    /// the activation is what the entry's address asks for, and `None` means the app's first
    /// screen.
    Moved(Option<Entry>, Option<Activation>),
    Resized(Geometry),
    /// Whether this tab is the leader, which fires schedules and handles pushes.
    Leads(bool),
    /// The user is about to leave the page. Unless the app agrees at once, the browser asks the
    /// user to confirm.
    MayLeave(Answer<bool>),
    /// Another tab of the app has opened a link that belongs to this tab's scene.
    Link(String),
    /// The page is back from the browser's cache, and a later page has used the tab's storage.
    Outdated,
}

pub(crate) enum PageCall {
    History(Step),
    /// Connect this scene to the tab, in place of the tab's current scene.
    Show(SceneId),
    /// Record that the tab shows this scene, so that a reload or a duplicate of the tab shows it
    /// too.
    Remember(SceneId),
    /// Close the tab. The answer comes at once, and says whether the browser has allowed it.
    CloseTab(Answer<bool>),
    SetTitle(String),
    /// Whether to send [`PageEvent::MayLeave`].
    AskBeforeLeaving(bool),
    /// Read a file that came from the launch queue.
    ReadFile(PathBuf, Answer<io::Result<Vec<u8>>>),
}

/// Returns the page's window. The launch has checked that the window exists.
pub(crate) fn window() -> web_sys::Window {
    js_sys::global().unchecked_into()
}

/// Returns the message of a JavaScript exception.
pub(crate) fn describe(error: &JsValue) -> String {
    let message = error.dyn_ref::<js_sys::Error>().map(|error| error.message().into());
    message.or_else(|| error.as_string()).unwrap_or_else(|| "no cause was given".into())
}

/// Wakes a task after the browser has had time to paint and to handle input. A plain wake would
/// give the browser no such time.
pub(crate) fn wake_later(waker: &Waker) {
    let later = waker.clone();
    let wake = Closure::once_into_js(move || later.wake());
    if window().set_timeout_with_callback(wake.unchecked_ref()).is_err() {
        waker.wake_by_ref();
    }
}
