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
/// Toolkits on Linux do not wake for all of that. Elsewhere they do, and this does nothing.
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
    /// Begins to watch, for as long as the process lives. A failure is logged, and then nothing
    /// wakes.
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

    /// Adds a window, for as long as it exists.
    pub fn watch(&self, window: &(impl Window + ?Sized)) {
        #[cfg(target_os = "linux")]
        let watched = self.x11.as_ref().map_or(Ok(()), |x11| x11.watch(&window));
        #[cfg(not(target_os = "linux"))]
        let watched = window.window_handle().map(drop).map_err(Into::into);
        if let Err(error) = watched.map_err(Error::of("follow a window's state")) {
            tracing::warn!("{error}");
        }
    }

    /// How many changes it has seen.
    pub fn changes(&self) -> u64 {
        self.counter.changes.load(Ordering::Acquire)
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").field("changes", &self.changes()).finish_non_exhaustive()
    }
}
