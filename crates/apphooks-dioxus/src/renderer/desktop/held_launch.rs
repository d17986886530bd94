//! Holds back tao's launch on macOS, until the app wants a window.
//!
//! AppKit says why the app was started only once its loop runs. At tao's launch, Dioxus creates a
//! web view, and wry then activates the app. Without this delay, a start for a notification's
//! button, such as Snooze, would take the focus.
#![expect(unsafe_code, reason = "Objective-C")]

use std::{cell::RefCell, mem, ptr};

use objc2::{
    class, msg_send,
    rc::Retained,
    runtime::{AnyObject, Imp, Sel},
    sel,
};

type DidFinishLaunching = unsafe extern "C-unwind" fn(*const AnyObject, Sel, *const AnyObject);

struct Held {
    delegate: Retained<AnyObject>,
    launch: DidFinishLaunching,
    has_app_kit_launched: bool,
    wants_window: Box<dyn FnMut() -> bool>,
}

thread_local!(static HELD: RefCell<Option<Held>> = const { RefCell::new(None) });

/// Holds back the launch until `wants_window`, which each [`poll`] calls, returns true. Call this
/// after tao has built its event loop.
pub(super) fn hold(wants_window: impl FnMut() -> bool + 'static) {
    // SAFETY: tao has made the application on this thread, and both messages return objects.
    let delegate: Option<Retained<AnyObject>> = unsafe {
        let application: Retained<AnyObject> = msg_send![class!(NSApplication), sharedApplication];
        msg_send![&application, delegate]
    };
    let class = delegate.as_deref().map(AnyObject::class);
    let method = class.and_then(|it| it.instance_method(sel!(applicationDidFinishLaunching:)));
    let Some((delegate, method)) = delegate.zip(method) else {
        return tracing::warn!("tao has no delegate, so a start in the background takes the focus");
    };
    // SAFETY: both functions have the signature that AppKit declares for this method.
    let launch = unsafe {
        let ours = mem::transmute::<DidFinishLaunching, Imp>(did_finish_launching);
        mem::transmute::<Imp, DidFinishLaunching>(method.set_implementation(ours))
    };
    let wants_window = Box::new(wants_window);
    HELD.set(Some(Held { delegate, launch, has_app_kit_launched: false, wants_window }));
}

extern "C-unwind" fn did_finish_launching(_: *const AnyObject, _: Sel, _: *const AnyObject) {
    HELD.with_borrow_mut(|held| held.iter_mut().for_each(|it| it.has_app_kit_launched = true));
    poll();
}

/// Runs the app while the launch is held, and lets tao launch once a window is wanted.
pub(super) fn poll() {
    let Some(mut held) = HELD.take() else { return };
    if !(held.has_app_kit_launched && (held.wants_window)()) {
        return HELD.set(Some(held));
    }
    // SAFETY: it is this object's method, and tao does not read the notification.
    unsafe {
        (held.launch)(
            Retained::as_ptr(&held.delegate),
            sel!(applicationDidFinishLaunching:),
            ptr::null(),
        )
    };
}
