use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    task::{Wake, Waker},
};

use raw_window_handle::HasDisplayHandle;

use crate::{Error, Window};

/// Wakes an event loop when the monitors change, or when a window is minimised or maximised.
///
/// Toolkits on Linux miss some of these changes. On other systems they do not, and a watcher does
/// nothing. Create one watcher for the event loop, and [add](Self::watch) each window to it.
///
/// ```no_run
/// # fn example(window: &impl apphooks_window::Window, waker: &std::task::Waker) {
/// let watcher = apphooks_window::Watcher::new(window, waker);
/// watcher.watch(window);
/// let seen = watcher.changes();
/// // After the next wake:
/// if watcher.changes() != seen { /* read the window's state and the monitors again */ }
/// # }
/// ```
#[derive(Clone)]
pub struct Watcher {
    counter: Arc<Counter>,
    #[cfg(target_os = "linux")]
    pub(crate) x11: Option<Arc<crate::native::X11>>,
}

struct Counter {
    changes: AtomicU64,
    waker: Waker,
}

impl Wake for Counter {
    fn wake(self: Arc<Self>) {
        self.changes.fetch_add(1, Ordering::AcqRel);
        self.waker.wake_by_ref();
    }
}

impl Watcher {
    /// Starts to watch the monitors of `display`, for as long as the process lives.
    ///
    /// If that fails, the error is logged, and `waker` is never woken.
    pub fn new(display: &(impl HasDisplayHandle + ?Sized), waker: &Waker) -> Self {
        let counter = Arc::new(Counter { changes: AtomicU64::new(0), waker: waker.clone() });
        #[cfg(not(target_os = "linux"))]
        let _ = display;
        Self {
            #[cfg(target_os = "linux")]
            x11: crate::native::watch(&display, Arc::clone(&counter).into())
                .map_err(Error::of("follow the monitors"))
                .unwrap_or_else(|error| {
                    tracing::warn!("{error}");
                    None
                }),
            counter,
        }
    }

    /// Watches a window's state too, for as long as the window exists. A failure is logged.
    ///
    /// On Wayland this does nothing: only the monitors are watched there.
    pub fn watch(&self, window: &(impl Window + ?Sized)) {
        #[cfg(target_os = "linux")]
        let watched = self.x11.as_ref().map_or(Ok(()), |x11| x11.watch(&window));
        #[cfg(not(target_os = "linux"))]
        let watched = window.window_handle().map(drop).map_err(Into::into);
        if let Err(error) = watched.map_err(Error::of("follow a window's state")) {
            tracing::warn!("{error}");
        }
    }

    /// Returns how many changes the watcher has seen. Compare the count with an earlier count to
    /// learn whether anything has changed.
    pub fn changes(&self) -> u64 {
        self.counter.changes.load(Ordering::Acquire)
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").field("changes", &self.changes()).finish_non_exhaustive()
    }
}
