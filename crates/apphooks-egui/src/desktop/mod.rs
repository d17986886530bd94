//! What winit cannot do for us on Linux: raise a window with another program's token, and tell
//! when a window is minimised or the monitors change.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod other;
#[cfg(target_os = "linux")]
mod wayland;
#[cfg(target_os = "linux")]
mod x11;

use apphooks::{Monitor, Placement, Point, Size};
#[cfg(target_os = "linux")]
pub(crate) use linux::Desktop;
#[cfg(not(target_os = "linux"))]
pub(crate) use other::Desktop;
use winit::{
    event_loop::ActiveEventLoop,
    window::{Fullscreen, Window},
};

fn raise_with_winit(window: &Window) {
    window.set_visible(true);
    window.set_minimized(false);
    window.focus_window();
}

fn fill_with_winit(window: &Window, placement: &Placement) {
    if let Some(wanted) = &placement.full_screen {
        let mut all = window.available_monitors();
        let monitor = all.find(|monitor| monitor.name().as_ref() == Some(&wanted.name));
        window.set_fullscreen(Some(Fullscreen::Borderless(monitor)));
    }
}

fn monitors_of_winit(event_loop: &ActiveEventLoop) -> Vec<Monitor> {
    let (mut all, primary) =
        (Vec::from_iter(event_loop.available_monitors()), event_loop.primary_monitor());
    all.sort_by_key(|monitor| Some(monitor) != primary.as_ref());
    let describe = |monitor: &winit::monitor::MonitorHandle| {
        let (at, scale) = (monitor.position(), monitor.scale_factor());
        let size = monitor.size().to_logical(scale);
        let name = monitor.name().unwrap_or_default();
        Monitor::new(name, Point::new(at.x, at.y), Size::new(size.width, size.height), scale)
    };
    all.iter().map(describe).collect()
}
