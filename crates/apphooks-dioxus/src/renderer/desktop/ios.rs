//! iOS, where the system owns each window's frame and phase. `gtk.rs` has the same functions.

use std::task::Waker;

use apphooks::{
    ActivationToken, AppId, BoxError, Geometry, Monitor, Orientation, Placement, Point, Scene, Size,
};
use dioxus_desktop::tao::{
    event_loop::EventLoopWindowTarget,
    platform::ios::{ValidOrientations, WindowExtIOS},
    window::Window,
};

#[expect(clippy::unnecessary_wraps, reason = "it can fail on Linux")]
pub(super) fn connect(_: &AppId) -> Result<(), BoxError> {
    Ok(())
}

/// Does nothing, because iOS reports an external display as a scene of its own.
pub(super) fn watch_monitors(_: &Waker) {}

pub(super) fn monitors<E>(target: &EventLoopWindowTarget<E>) -> Vec<Monitor> {
    let screen = target.primary_monitor().map(|screen| {
        let size = screen.size().to_logical(screen.scale_factor());
        let size = Size::new(size.width, size.height);
        Monitor::new("Primary", Point::default(), size, screen.scale_factor())
    });
    Vec::from_iter(screen)
}

pub(super) fn create_token() -> Option<ActivationToken> {
    None
}

/// Puts the window into its `UIScene`. tao does not, and a window without one is invisible.
pub(super) fn adopt(window: &Window, scene: &Scene) {
    // A hidden window may not have its view yet.
    window.set_visible(true);
    apphooks_window::put_in_scene(window, scene).unwrap_or_else(|error| tracing::error!("{error}"));
}

pub(super) fn show(window: &Window, _: &Placement, _: Option<&ActivationToken>) {
    window.set_visible(true);
}

/// Does nothing, because the app has already asked the system to activate the scene.
pub(super) fn raise(_: &Window, _: Option<&ActivationToken>) {}

pub(super) fn geometry(window: &Window) -> Geometry {
    let size = window.inner_size().to_logical(window.scale_factor());
    Geometry::new(Size::new(size.width, size.height), window.scale_factor())
}

#[expect(unsafe_code, reason = "tao shares its view controller as a raw pointer")]
pub(super) fn lock_orientation(window: &Window, orientation: Option<Orientation>) {
    use objc2::{msg_send, runtime::NSObject, runtime::NSObjectProtocol, sel};

    window.set_valid_orientations(match orientation {
        Some(Orientation::Portrait) => ValidOrientations::Portrait,
        Some(Orientation::Landscape) => ValidOrientations::Landscape,
        _ => ValidOrientations::LandscapeAndPortrait,
    });
    // tao notifies UIKit through a method that iOS 16 has replaced with the one below.
    // SAFETY: the controller lives as long as `window`, and the method takes and returns nothing.
    unsafe {
        let controller = window.ui_view_controller().cast::<NSObject>().as_ref();
        let update = sel!(setNeedsUpdateOfSupportedInterfaceOrientations);
        if let Some(controller) = controller.filter(|it| it.respondsToSelector(update)) {
            let () = msg_send![controller, setNeedsUpdateOfSupportedInterfaceOrientations];
        }
    }
}
