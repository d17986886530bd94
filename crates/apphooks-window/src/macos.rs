#![expect(unsafe_code, reason = "toolkits share their views as raw pointers")]

use apphooks::{ActivationToken, BoxError, Monitor, Point, Size};
use objc2::MainThreadMarker;
use objc2_app_kit::{NSApplication, NSScreen, NSView};
use raw_window_handle::RawWindowHandle;

use crate::Window;
pub(crate) use crate::not_linux::{create_token, prepare};

fn main_thread() -> Result<MainThreadMarker, BoxError> {
    Ok(MainThreadMarker::new().ok_or("this is not the main thread")?)
}

pub(crate) fn raise(window: &dyn Window, _: Option<&ActivationToken>) -> Result<(), BoxError> {
    let (RawWindowHandle::AppKit(raw), main) = (window.window_handle()?.as_raw(), main_thread()?)
    else {
        return Err("the window is not AppKit's".into());
    };
    // SAFETY: the pointer is the view of `window`, which outlives this call on the main thread.
    let view = unsafe { raw.ns_view.cast::<NSView>().as_ref() };
    let window = view.window().ok_or("the view is in no window")?;
    if window.isMiniaturized() {
        window.deminiaturize(None);
    }
    #[expect(deprecated, reason = "its successor needs macOS 14")]
    NSApplication::sharedApplication(main).activateIgnoringOtherApps(true);
    window.makeKeyAndOrderFront(None);
    Ok(())
}

/// The first screen is the primary one. AppKit counts upward from its bottom, and toolkits
/// downward from its top.
pub(crate) fn monitors(_: f64) -> Result<Vec<Monitor>, BoxError> {
    let screens = NSScreen::screens(main_thread()?);
    let top = screens.firstObject().map_or(0.0, |primary| primary.frame().size.height);
    let describe = |(index, screen): (usize, &NSScreen)| {
        let (frame, scale) = (screen.frame(), screen.backingScaleFactor());
        #[expect(clippy::cast_possible_truncation, reason = "it saturates")]
        let [x, y] = [frame.origin.x, top - frame.origin.y - frame.size.height]
            .map(|points| (points * scale).round() as i32);
        let size = Size::new(frame.size.width, frame.size.height);
        // Two monitors of one model have the same name.
        Monitor::new(format!("{} {index}", screen.localizedName()), Point::new(x, y), size, scale)
    };
    Ok(screens.to_vec().iter().map(AsRef::as_ref).enumerate().map(describe).collect())
}
