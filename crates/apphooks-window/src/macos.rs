#![expect(unsafe_code, reason = "toolkits share their views as raw pointers")]

use std::ptr::NonNull;

use apphooks::{ActivationToken, BoxError, Monitor, Placement, Size};
use objc2::{MainThreadMarker, rc::Retained};
use objc2_app_kit::{NSApplication, NSView, NSWindow};
use objc2_core_foundation::{CFRetained, CFUUID, CGPoint};
use objc2_core_graphics::{
    CGDirectDisplayID, CGDisplayBounds, CGDisplayCopyDisplayMode, CGDisplayMirrorsDisplay,
    CGDisplayMode, CGDisplayModelNumber, CGError, CGGetOnlineDisplayList, CGMainDisplayID,
};
use raw_window_handle::RawWindowHandle;

pub(crate) use crate::not_linux::create_token;
use crate::{
    Window,
    displays::{self, Display},
};

// The binding in `objc2-color-sync` panics for a display that has just been unplugged.
#[link(name = "ApplicationServices", kind = "framework")]
unsafe extern "C" {
    safe fn CGDisplayCreateUUIDFromDisplayID(id: CGDirectDisplayID) -> Option<NonNull<CFUUID>>;
}

fn native(window: &dyn Window) -> Result<(Retained<NSWindow>, MainThreadMarker), BoxError> {
    let main = MainThreadMarker::new().ok_or("this is not the main thread")?;
    let RawWindowHandle::AppKit(raw) = window.window_handle()?.as_raw() else {
        return Err("the window is not AppKit's".into());
    };
    // SAFETY: the pointer is the view of `window`, which outlives this call on the main thread.
    let view = unsafe { raw.ns_view.cast::<NSView>().as_ref() };
    Ok((view.window().ok_or("the view is in no window")?, main))
}

pub(crate) fn raise(window: &dyn Window, _: Option<&ActivationToken>) -> Result<(), BoxError> {
    let (window, main) = native(window)?;
    if window.isMiniaturized() {
        window.deminiaturize(None);
    }
    #[expect(deprecated, reason = "its successor needs macOS 14")]
    NSApplication::sharedApplication(main).activateIgnoringOtherApps(true);
    window.makeKeyAndOrderFront(None);
    Ok(())
}

/// Positions the window's frame. Toolkits position a new window's content instead, which is lower
/// by the height of the title bar.
pub(crate) fn prepare(window: &dyn Window, placement: &Placement) -> Result<(), BoxError> {
    if let Some(at) = crate::position(placement).filter(|_| !placement.is_maximized) {
        let main_height = CGDisplayBounds(CGMainDisplayID()).size.height;
        let [x, y] = displays::to_app_kit(at.to_logical::<f64>(1.0).into(), main_height);
        native(window)?.0.setFrameTopLeftPoint(CGPoint::new(x, y));
    }
    Ok(())
}

/// Lists sleeping displays too. Toolkits list only active displays, so sleep looks like unplugging.
pub(crate) fn monitors(_: f64) -> Result<Vec<Monitor>, BoxError> {
    const MOST: u32 = 64;
    let (mut ids, mut count) = ([0; MOST as usize], 0);
    // SAFETY: the array has room for `MOST` ids.
    let result = unsafe { CGGetOnlineDisplayList(MOST, ids.as_mut_ptr(), &raw mut count) };
    if result != CGError::Success {
        return Err(format!("Core Graphics answered with the error {}", result.0).into());
    }
    Ok(displays::monitors(ids.into_iter().take(count as usize).filter_map(describe)))
}

fn describe(id: CGDirectDisplayID) -> Option<Display> {
    // SAFETY: the caller of a function with `Create` in its name owns the result.
    let uuid = unsafe { CFRetained::from_raw(CGDisplayCreateUUIDFromDisplayID(id)?) };
    let (bounds, mode) = (CGDisplayBounds(id), CGDisplayCopyDisplayMode(id));
    let width = mode.map_or(0, |mode| CGDisplayMode::pixel_width(Some(&mode)));
    Some(Display {
        model: CGDisplayModelNumber(id),
        uuid: CFUUID::new_string(None, Some(&uuid))?.to_string(),
        origin: [bounds.origin.x, bounds.origin.y],
        size: Size::new(bounds.size.width, bounds.size.height),
        width_in_pixels: width.try_into().unwrap_or(0),
        is_mirror: CGDisplayMirrorsDisplay(id) != 0,
    })
}
