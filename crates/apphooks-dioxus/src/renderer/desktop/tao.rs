//! Windows and macOS, where tao does all that we need. `gtk.rs` has the same functions.

use std::task::Waker;

use apphooks::{
    ActivationToken, AppId, BoxError, Geometry, Monitor, Placement, Point, Scene, Size,
};
use dioxus_desktop::tao::{
    event_loop::EventLoopWindowTarget,
    monitor::MonitorHandle,
    window::{Fullscreen, Window},
};

#[expect(clippy::unnecessary_wraps, reason = "it can fail on Linux")]
pub(super) fn connect(_: &AppId) -> Result<(), BoxError> {
    Ok(())
}

/// A change of monitors wakes the event loop by itself.
pub(super) fn watch_monitors(_: &Waker) {}

pub(super) fn monitors<E>(target: &EventLoopWindowTarget<E>) -> Vec<Monitor> {
    if cfg!(target_os = "macos") {
        let listed = apphooks_window::monitors(1.0);
        return listed.inspect_err(|error| tracing::warn!("{error}")).unwrap_or_default();
    }
    let (mut all, primary) =
        (Vec::from_iter(target.available_monitors()), target.primary_monitor());
    all.sort_by_key(|monitor| Some(monitor) != primary.as_ref());
    let describe = |monitor: &MonitorHandle| {
        let (at, scale) = (monitor.position(), monitor.scale_factor());
        let size = monitor.size().to_logical(scale);
        let name = monitor.name().unwrap_or_default();
        Monitor::new(name, Point::new(at.x, at.y), Size::new(size.width, size.height), scale)
    };
    all.iter().map(describe).collect()
}

pub(super) fn adopt(_: &Window, _: &Scene) {}

pub(super) fn show(window: &Window, placement: &Placement, token: Option<&ActivationToken>) {
    apphooks_window::prepare(window, placement).unwrap_or_else(|error| tracing::warn!("{error}"));
    if let Some(wanted) = &placement.full_screen {
        let monitor = window.available_monitors().find(|it| {
            apphooks_window::is_monitor(
                wanted,
                it.name().as_deref(),
                it.position(),
                it.scale_factor(),
            )
        });
        window.set_fullscreen(Some(Fullscreen::Borderless(monitor)));
    } else if placement.is_maximized {
        window.set_maximized(true);
    }
    window.set_visible(true);
    // On macOS the launch does not take the focus, so the window has to.
    if cfg!(target_os = "macos") && placement.full_screen.is_none() {
        raise(window, token);
    }
}

pub(super) fn create_token() -> Option<ActivationToken> {
    None
}

pub(super) fn raise(window: &Window, token: Option<&ActivationToken>) {
    window.set_visible(true);
    if let Err(error) = apphooks_window::raise(window, token) {
        tracing::debug!("{error}; tao tries in its own way");
        window.set_minimized(false);
        window.set_focus();
    }
}

pub(super) fn geometry(window: &Window) -> Geometry {
    let size = window.inner_size().to_logical(window.scale_factor());
    let mut geometry = Geometry::new(Size::new(size.width, size.height), window.scale_factor());
    geometry.position = window.outer_position().ok().map(|at| Point::new(at.x, at.y));
    geometry.monitor = window.current_monitor().and_then(|monitor| monitor.name());
    geometry.is_maximized = window.is_maximized() || window.fullscreen().is_some();
    geometry
}
