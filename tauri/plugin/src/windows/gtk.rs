//! Windows on Linux, where GTK reports more than Tauri exposes. `tao.rs` has the same functions.

use std::task::Waker;

use apphooks::{ActivationToken, Geometry, Monitor, Placement, Point, Size};
use gtk::{gdk, gio, glib, prelude::*};
use tauri::{AppHandle, Runtime, Window};

use super::Presence;

pub(crate) fn watch_monitors(waker: Waker) {
    if let Some(screen) = gdk::Screen::default() {
        screen.connect_monitors_changed(move |_| waker.wake_by_ref());
    }
}

pub(super) fn monitors<R: Runtime>(_: &AppHandle<R>) -> Vec<Monitor> {
    let mut all = named_monitors();
    all.sort_by_key(|(monitor, _)| !monitor.is_primary());
    let describe = |(monitor, name): (gdk::Monitor, String)| {
        let (area, scale) = (monitor.geometry(), monitor.scale_factor());
        let size = Size::new(area.width().into(), area.height().into());
        Monitor::new(name, Point::new(area.x() * scale, area.y() * scale), size, scale.into())
    };
    all.into_iter().map(describe).collect()
}

/// Gives each monitor a unique name. Wayland reports only the model, which two monitors may share.
fn named_monitors() -> Vec<(gdk::Monitor, String)> {
    let display = gdk::Display::default();
    let all = Vec::from_iter((0..).map_while(|index| display.as_ref()?.monitor(index)));
    let name = |(index, monitor): (usize, &gdk::Monitor)| {
        let model = monitor.model().unwrap_or_default();
        match all[..index].iter().filter(|other| other.model() == monitor.model()).count() {
            0 => (monitor.clone(), model.to_string()),
            earlier => (monitor.clone(), format!("{model} ({})", earlier + 1)),
        }
    };
    all.iter().enumerate().map(name).collect()
}

/// Calls `changed` when the window's state changes. Tauri has no event for hiding or minimising.
pub(super) fn watch<R: Runtime>(
    window: &Window<R>,
    changed: impl Fn() + 'static,
) -> tauri::Result<()> {
    window.gtk_window()?.connect_window_state_event(move |_, _| {
        changed();
        glib::Propagation::Proceed
    });
    Ok(())
}

pub(super) fn presence<R: Runtime>(window: &Window<R>) -> tauri::Result<Presence> {
    let native = window.gtk_window()?;
    let is_minimized = has_state(&native, gdk::WindowState::ICONIFIED);
    Ok(Presence { is_hidden: !native.is_visible(), is_minimized, has_focus: native.is_active() })
}

fn has_state(native: &gtk::ApplicationWindow, any_of: gdk::WindowState) -> bool {
    native.window().is_some_and(|window| window.state().intersects(any_of))
}

/// Reads the geometry from GTK. Tauri's sizes include GTK's shadows, so a restored window would
/// grow.
///
/// Returns `None` if the window should be read again.
pub(super) fn geometry<R: Runtime>(window: &Window<R>) -> tauri::Result<Option<Geometry>> {
    let native = window.gtk_window()?;
    let ((width, height), scale, display) =
        (native.size(), native.scale_factor(), native.display());
    let mut geometry = Geometry::new(Size::new(width.into(), height.into()), scale.into());
    if display.backend().is_x11() {
        let (x, y) = native.position();
        // The position comes straight from the X server, but the rest comes from events. With
        // events pending, a maximised window's corner could be mistaken for its normal position.
        if gdk::events_pending() {
            return Ok(None);
        }
        geometry.position = Some(Point::new(x * scale, y * scale));
    }
    let own = native.window().and_then(|window| display.monitor_at_window(&window));
    let named = named_monitors().into_iter().find(|(monitor, _)| Some(monitor) == own.as_ref());
    geometry.monitor = named.map(|(_, name)| name);
    geometry.is_maximized =
        has_state(&native, gdk::WindowState::MAXIMIZED | gdk::WindowState::FULLSCREEN);
    Ok(Some(geometry))
}

pub(super) fn place<R: Runtime>(
    window: &Window<R>,
    placement: &Placement,
    with_size: bool,
) -> tauri::Result<()> {
    let native = window.gtk_window()?;
    if with_size && native.is_resizable() {
        #[expect(clippy::cast_possible_truncation, reason = "it saturates")]
        let (width, height) = (placement.size.width as i32, placement.size.height as i32);
        native.resize(width, height);
        // Tauri shows a window before it tells any plugin, and GTK would resize the window only
        // after the web view is built. Hiding it until then can make a window manager lose it.
        if let Some(shown) = native.window().filter(|_| native.display().backend().is_x11()) {
            shown.resize(width, height);
        }
    }
    if let Some(at) = placement.position {
        native.move_(at.x / native.scale_factor(), at.y / native.scale_factor());
    }
    if placement.is_maximized {
        native.maximize();
    }
    native.display().flush();
    Ok(())
}

pub(super) fn raise<R: Runtime>(
    window: &Window<R>,
    token: Option<&ActivationToken>,
) -> tauri::Result<()> {
    let native = window.gtk_window()?;
    if !native.is_visible() {
        native.show_all();
    }
    // X11 only: GTK may be in the middle of a read from Wayland, so this thread cannot start
    // another.
    if native.display().backend().is_x11() {
        // The window manager must know the window before we ask it to raise the window.
        native.display().sync();
        match apphooks_window::raise(window, token) {
            Ok(()) => return Ok(()),
            Err(error) => tracing::debug!("{error}; GTK tries in its own way"),
        }
    }
    native.deiconify();
    token.inspect(|token| native.set_startup_id(token.as_str()));
    native.present();
    Ok(())
}

/// Creates an activation token. GDK wants the app that will be started, but only the desktop knows
/// which app that is, so `xdg-open` stands in.
pub(super) fn create_token() -> Option<ActivationToken> {
    let flags = gio::AppInfoCreateFlags::SUPPORTS_STARTUP_NOTIFICATION;
    let any_app = gio::AppInfo::create_from_commandline("xdg-open", None, flags).ok()?;
    let context = gdk::Display::default()?.app_launch_context()?;
    ActivationToken::new(context.startup_notify_id(Some(&any_app), &[])?.to_string())
}
