//! Wakes Dioxus's event loop from any thread.
//!
//! That takes one of Dioxus's own events, and their type has no public name. So the shell has
//! Dioxus send one that does nothing, the closing of a window that does not exist, and keeps it.
//! A `VirtualDom`'s waker would not do: it waits for its web view, which may be stalled.

use std::{
    fmt::Debug,
    sync::{Arc, Mutex, PoisonError},
    task::{Wake, Waker},
};

use dioxus_desktop::{
    DesktopService,
    tao::{event_loop::EventLoopProxy, window::WindowId},
};

pub(super) struct LoopWaker<E: 'static>(Mutex<(EventLoopProxy<E>, Option<E>)>);

impl<E: Clone + Debug + Send> LoopWaker<E> {
    pub(super) fn new(proxy: EventLoopProxy<E>) -> (Arc<Self>, Waker) {
        let waker = Arc::new(Self(Mutex::new((proxy, None))));
        (Arc::clone(&waker), waker.into())
    }

    /// Sees each of Dioxus's events. The one that it keeps also stands for the wakes before it.
    pub(super) fn observe(&self, event: &E) {
        let (_, kept) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.is_none() && format!("{event:?}").ends_with(&format!("({:?})", no_window())) {
            *kept = Some(event.clone());
        }
    }
}

impl<E: Clone + Send> Wake for LoopWaker<E> {
    fn wake(self: Arc<Self>) {
        if let (proxy, Some(event)) = &*self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            // A loop that has ended has no use for news.
            proxy.send_event(event.clone()).ok();
        }
    }
}

pub(super) fn ask_for_idle_event(desktop: &DesktopService) {
    desktop.close_window(no_window());
}

#[expect(unsafe_code, reason = "tao has no other id that is free")]
fn no_window() -> WindowId {
    // SAFETY: the id must not be passed to tao. Dioxus only looks for it among its own windows.
    unsafe { WindowId::dummy() }
}
