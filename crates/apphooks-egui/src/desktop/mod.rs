//! What winit cannot do for us on Linux: raise a window with another program's token, and tell
//! when a window is minimised.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod other;
#[cfg(target_os = "linux")]
mod wayland;
#[cfg(target_os = "linux")]
mod x11;

#[cfg(target_os = "linux")]
pub(crate) use linux::Desktop;
#[cfg(not(target_os = "linux"))]
pub(crate) use other::Desktop;

fn raise_with_winit(window: &winit::window::Window) {
    window.set_visible(true);
    window.set_minimized(false);
    window.focus_window();
}
