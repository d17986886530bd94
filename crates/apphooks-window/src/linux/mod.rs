pub(crate) mod wayland;
mod x11;

use std::{env, sync::Arc, task::Waker};

use apphooks::{ActivationToken, BoxError, Monitor, Placement};
use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
pub(crate) use x11::X11;

use crate::Window;

pub(crate) fn is_wayland(display: &dyn HasDisplayHandle) -> bool {
    display.display_handle().is_ok_and(|it| matches!(it.as_raw(), RawDisplayHandle::Wayland(_)))
}

pub(crate) fn raise(window: &dyn Window, token: Option<&ActivationToken>) -> Result<(), BoxError> {
    if is_wayland(window) {
        wayland::raise(window, token)
    } else {
        X11::connect()?.raise(window, token)
    }
}

pub(crate) fn create_token(window: &dyn Window) -> Result<Option<ActivationToken>, BoxError> {
    let token = if is_wayland(window) {
        wayland::create_token(window)?
    } else {
        X11::connect()?.create_token()?
    };
    Ok(ActivationToken::new(token))
}

pub(crate) fn prepare(window: &dyn Window, placement: &Placement) -> Result<(), BoxError> {
    let is_plain = placement.position.is_none() && !placement.is_maximized;
    if is_plain || is_wayland(window) { Ok(()) } else { X11::connect()?.prepare(window, placement) }
}

/// Assumes Wayland if the environment names a compositor, as toolkits do.
pub(crate) fn monitors(scale: f64) -> Result<Vec<Monitor>, BoxError> {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") {
        return Ok(Vec::new());
    }
    X11::connect()?.monitors(|_| scale)
}

/// Starts to watch the monitors. On X11, returns the connection that can watch windows too.
pub(crate) fn watch(
    display: &dyn HasDisplayHandle,
    changed: Waker,
) -> Result<Option<Arc<X11>>, BoxError> {
    if is_wayland(display) {
        wayland::watch_monitors(changed).map(|()| None)
    } else {
        X11::connect()?.listen(changed).map(Some)
    }
}
