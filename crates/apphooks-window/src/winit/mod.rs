//! What all adapters on winit share. It needs the feature `winit`.
//!
//! These functions log a failure and do not return it, because the app can keep running.

mod desktop;
mod state;

use apphooks::{ActivationToken, Placement, adapter::TokenRequest};
pub use desktop::Desktop;
pub use state::WindowState;
use winit::{
    dpi::LogicalSize,
    window::{Fullscreen, Window},
};

/// Shows a window if it is hidden, and [raises](crate::raise) it.
pub fn raise(window: &Window, token: Option<&ActivationToken>) {
    window.set_visible(true);
    if let Err(error) = crate::raise(window, token) {
        tracing::debug!("{error}; winit tries in its own way");
        window.set_minimized(false);
        window.focus_window();
    }
}

/// Answers a request with a [new token](crate::create_token), where there are tokens.
pub fn answer_token_request(window: &Window, request: TokenRequest) {
    match crate::create_token(window) {
        Ok(Some(token)) => request.answer(token),
        Ok(None) => {}
        Err(error) => tracing::warn!("{error}"),
    }
}

/// Moves a window, hidden or not, to its placement.
pub fn place(window: &Window, placement: &Placement) {
    if !placement.is_maximized {
        window.set_maximized(false);
    }
    // Keep the size of a window that the app has made non-resizable.
    if window.is_resizable() {
        let _now = window
            .request_inner_size(LogicalSize::new(placement.size.width, placement.size.height));
    }
    if let Some(at) = crate::position(placement) {
        window.set_outer_position(at);
    }
    if placement.is_maximized {
        window.set_maximized(true);
    }
    if window.is_visible() == Some(false) {
        prepare(window, placement);
    }
}

/// Applies the rest of a placement, such as full screen, to a hidden window that was created with
/// the placement's size and position.
pub fn prepare(window: &Window, placement: &Placement) {
    crate::prepare(window, placement).unwrap_or_else(|error| tracing::warn!("{error}"));
    #[cfg(target_os = "linux")]
    if !crate::native::is_wayland(window) {
        return;
    }
    if let Some(wanted) = &placement.full_screen {
        let monitor = window.available_monitors().find(|it| {
            crate::is_monitor(wanted, it.name().as_deref(), it.position(), it.scale_factor())
        });
        window.set_fullscreen(Some(Fullscreen::Borderless(monitor)));
    }
}
