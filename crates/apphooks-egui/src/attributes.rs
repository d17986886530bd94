//! The winit attributes of a scene's new window.

use apphooks::{ActivationToken, Placement, Scene, Size};
use winit::{
    dpi::LogicalSize,
    window::{WindowAttributes, WindowLevel},
};

pub(crate) fn logical(size: Size) -> LogicalSize<f64> {
    LogicalSize::new(size.width, size.height)
}

pub(crate) fn attributes(
    scene: &Scene,
    placement: &Placement,
    token: Option<&ActivationToken>,
) -> WindowAttributes {
    let kind = scene.kind();
    let mut attributes = WindowAttributes::default()
        .with_visible(false)
        .with_active(placement.full_screen.is_none())
        .with_title(scene.title())
        .with_inner_size(logical(placement.size))
        .with_min_inner_size(logical(kind.min_size))
        .with_maximized(placement.is_maximized)
        .with_resizable(kind.is_resizable)
        .with_decorations(kind.has_decorations)
        .with_transparent(kind.is_transparent)
        .with_window_level(level(scene));
    attributes.position = apphooks_window::position(placement);
    identify(attributes, scene, token)
}

pub(crate) fn level(scene: &Scene) -> WindowLevel {
    if scene.kind().is_always_on_top { WindowLevel::AlwaysOnTop } else { WindowLevel::Normal }
}

/// Ties a new window to the app's desktop entry, and to the click that opened it.
#[cfg(target_os = "linux")]
fn identify(
    attributes: WindowAttributes,
    scene: &Scene,
    token: Option<&ActivationToken>,
) -> WindowAttributes {
    use winit::platform::{
        startup_notify::WindowAttributesExtStartupNotify, wayland::WindowAttributesExtWayland,
    };

    let id = scene.app().manifest().id().as_str();
    // This sets X11's window class too.
    let attributes = attributes.with_name(id, id);
    match token {
        Some(token) => attributes
            .with_activation_token(winit::window::ActivationToken::from_raw(token.as_str().into())),
        None => attributes,
    }
}

#[cfg(not(target_os = "linux"))]
fn identify(
    attributes: WindowAttributes,
    _: &Scene,
    _: Option<&ActivationToken>,
) -> WindowAttributes {
    attributes
}
