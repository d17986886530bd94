//! The code for Windows and macOS, where Tauri exposes all we need. `gtk.rs` has the same
//! functions.

use std::task::Waker;

use apphooks::{ActivationToken, Geometry, Monitor, Placement, Point, Size};
use tauri::{AppHandle, LogicalSize, Runtime, Webview, Window};

use super::Presence;

/// Does nothing. A change of monitors moves or resizes the affected windows, which causes a turn,
/// and each turn reads the monitors.
pub(crate) fn watch_monitors(_: Waker) {}

/// Does nothing. After a crash, Tauri reloads the page on macOS, and the web view shows an error
/// page on Windows.
pub(crate) fn watch_webview<R: Runtime>(_: &Webview<R>) {}

pub(super) fn monitors<R: Runtime>(handle: &AppHandle<R>) -> Vec<Monitor> {
    if cfg!(target_os = "macos") {
        let listed = apphooks_window::monitors(1.0);
        return listed.inspect_err(|error| tracing::warn!("{error}")).unwrap_or_default();
    }
    let listed = handle.available_monitors().and_then(|all| Ok((all, handle.primary_monitor()?)));
    let (mut all, primary) = listed
        .inspect_err(|error| tracing::warn!("cannot list the monitors: {error}"))
        .unwrap_or_default();
    all.sort_by_key(|it| Some(it.position()) != primary.as_ref().map(tauri::Monitor::position));
    let describe = |monitor: &tauri::Monitor| {
        let (name, at) = (monitor.name().cloned().unwrap_or_default(), monitor.position());
        let LogicalSize { width, height } = monitor.size().to_logical(monitor.scale_factor());
        Monitor::new(name, Point::new(at.x, at.y), Size::new(width, height), monitor.scale_factor())
    };
    all.iter().map(describe).collect()
}

/// Does nothing. A window loses the focus when it is hidden or minimised, and Tauri reports that.
#[expect(clippy::unnecessary_wraps, reason = "it can fail on Linux")]
pub(super) fn watch<R: Runtime>(_: &Window<R>, _: impl Fn() + 'static) -> tauri::Result<()> {
    Ok(())
}

pub(super) fn presence<R: Runtime>(window: &Window<R>) -> tauri::Result<Presence> {
    let is_minimized = window.is_minimized()?;
    // macOS also reports a minimised window as invisible.
    let is_hidden = !window.is_visible()? && !is_minimized;
    Ok(Presence { is_hidden, is_minimized, has_focus: window.is_focused()? })
}

pub(super) fn geometry<R: Runtime>(window: &Window<R>) -> tauri::Result<Option<Geometry>> {
    let (scale, at) = (window.scale_factor()?, window.outer_position()?);
    let LogicalSize { width, height } = window.inner_size()?.to_logical(scale);
    let mut geometry = Geometry::new(Size::new(width, height), scale);
    geometry.position = Some(Point::new(at.x, at.y));
    geometry.is_maximized = window.is_maximized()? || window.is_fullscreen()?;
    Ok(Some(geometry))
}

pub(super) fn place<R: Runtime>(
    window: &Window<R>,
    placement: &Placement,
    with_size: bool,
) -> tauri::Result<()> {
    // Move first, so that the size is applied at the scale of the right monitor.
    if let Some(at) = apphooks_window::position(placement) {
        window.set_position(at)?;
    }
    if with_size && window.is_resizable()? {
        window.set_size(LogicalSize::new(placement.size.width, placement.size.height))?;
    }
    if placement.is_maximized { window.maximize() } else { Ok(()) }
}

pub(super) fn raise<R: Runtime>(
    window: &Window<R>,
    token: Option<&ActivationToken>,
) -> tauri::Result<()> {
    window.show()?;
    apphooks_window::raise(window, token).or_else(|error| {
        tracing::debug!("{error}; Tauri tries in its own way");
        window.unminimize().and_then(|()| window.set_focus())
    })
}

pub(super) fn create_token() -> Option<ActivationToken> {
    None
}
