//! Wakes Dioxus's event loop from any thread.
//!
//! The loop wakes only for one of Dioxus's own events, which only a window on the main thread can
//! send. So the waker asks the system for a callback on the main thread, and the callback closes a
//! window that does not exist. A `VirtualDom`'s waker would not work: it waits for its web view,
//! which may be stalled.

use std::{
    cell::RefCell,
    rc::{Rc, Weak},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Wake, Waker},
};

use dioxus_desktop::{
    DesktopContext, DesktopService,
    tao::{event_loop::EventLoopBuilder, window::WindowId},
};

/// Whether a wake is on its way to the main thread. A static, as a process has only one event loop.
static IS_WAKING: AtomicBool = AtomicBool::new(false);

thread_local! {
    static SENDER: RefCell<Weak<DesktopService>> = const { RefCell::new(Weak::new()) };
}

/// Holds the function that gets [`send_idle_event`] called on the main thread.
struct LoopWaker<F>(F);

impl<F: Fn()> Wake for LoopWaker<F> {
    fn wake(self: Arc<Self>) {
        if !IS_WAKING.swap(true, Ordering::AcqRel) {
            self.0();
        }
    }
}

#[cfg(target_os = "linux")]
pub(super) fn waker<E>(_: &mut EventLoopBuilder<E>) -> Waker {
    use gtk::glib::{ControlFlow, Priority, idle_add_full};

    // At GLib's idle priority, a window that is drawn all the time would delay the wake.
    let call = || {
        send_idle_event();
        ControlFlow::Break
    };
    Arc::new(LoopWaker(move || _ = idle_add_full(Priority::DEFAULT, call))).into()
}

#[cfg(target_vendor = "apple")]
pub(super) fn waker<E>(_: &mut EventLoopBuilder<E>) -> Waker {
    Arc::new(LoopWaker(|| dispatch2::DispatchQueue::main().exec_async(send_idle_event))).into()
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "Win32")]
pub(super) fn waker<E>(builder: &mut EventLoopBuilder<E>) -> Waker {
    use dioxus_desktop::tao::platform::windows::EventLoopBuilderExtWindows;
    use windows::Win32::{
        Foundation::{LPARAM, WPARAM},
        System::Threading::GetCurrentThreadId,
        UI::WindowsAndMessaging::{PostThreadMessageW, WM_NULL},
    };

    // Check at every message, because an open menu swallows messages that are for no window.
    builder.with_msg_hook(|_| {
        send_idle_event();
        false
    });
    // SAFETY: it takes no argument.
    let thread = unsafe { GetCurrentThreadId() };
    // SAFETY: the message has no pointer in it, and a thread that has gone is only an error.
    let post = move || unsafe { PostThreadMessageW(thread, WM_NULL, WPARAM(0), LPARAM(0)) };
    // Posting fails only if the thread's queue is full, or if the thread has ended.
    Arc::new(LoopWaker(move || drop(post()))).into()
}

/// Sets the window that sends the wake events. The shell polls the runner afterwards, so earlier
/// wakes are not lost.
pub(super) fn send_through(desktop: &DesktopContext) {
    SENDER.set(Rc::downgrade(desktop));
}

fn send_idle_event() {
    if IS_WAKING.swap(false, Ordering::AcqRel)
        && let Some(desktop) = SENDER.with_borrow(Weak::upgrade)
    {
        desktop.close_window(no_window());
    }
    #[cfg(target_os = "macos")]
    super::held_launch::poll();
}

#[expect(unsafe_code, reason = "tao has no other id that is free")]
fn no_window() -> WindowId {
    // SAFETY: the id must not be passed to tao. Dioxus only looks for it among its own windows.
    unsafe { WindowId::dummy() }
}
