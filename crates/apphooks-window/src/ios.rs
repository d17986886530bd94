#![expect(unsafe_code, reason = "toolkits share their views as raw pointers")]

use apphooks::BoxError;
use objc2::MainThreadMarker;
use objc2_ui_kit::{UIApplication, UIView, UIWindowScene};
use raw_window_handle::RawWindowHandle;

use crate::Window;

pub(crate) fn put_in_session(window: &dyn Window, session: &str) -> Result<(), BoxError> {
    let main = MainThreadMarker::new().ok_or("this is not the main thread")?;
    let RawWindowHandle::UiKit(raw) = window.window_handle()?.as_raw() else {
        return Err("the window is not UIKit's".into());
    };
    // SAFETY: the pointer is the view of `window`, which outlives this call on the main thread.
    let view = unsafe { raw.ui_view.cast::<UIView>().as_ref() };
    let window = view.window().ok_or("the view is in no window; show the window first")?;
    let connected = UIApplication::sharedApplication(main).connectedScenes();
    let scene =
        connected.iter().find(|it| it.session().persistentIdentifier().to_string() == session);
    let scene = scene.and_then(|scene| scene.downcast::<UIWindowScene>().ok());
    let scene = scene.ok_or("the system has disconnected the scene's session")?;
    window.setWindowScene(Some(&scene));
    // The toolkit gave the window the size of the main screen, which is too large on a tablet.
    #[expect(deprecated, reason = "its successor needs iOS 26")]
    window.setFrame(objc2_ui_kit::UICoordinateSpace::bounds(&*scene.coordinateSpace()));
    window.makeKeyAndVisible();
    Ok(())
}
