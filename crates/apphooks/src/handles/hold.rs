//! Guards that delay the app's exit or the machine's sleep until they are dropped.

use std::{
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::Arc,
};

use apphooks_core::lifecycle::{HoldId, Input};

use super::{AppCommand, MainThread};

/// A guard that releases its hold on the life cycle when it is dropped.
pub(crate) struct Hold {
    id: HoldId,
    main: Arc<MainThread>,
}

impl Hold {
    pub(crate) fn new(id: HoldId, main: &Arc<MainThread>) -> Self {
        Self { id, main: Arc::clone(main) }
    }
}

// The public guards promise these. A hold only posts one command, which
// a panic cannot leave half done.
impl UnwindSafe for Hold {}
impl RefUnwindSafe for Hold {}

impl Drop for Hold {
    fn drop(&mut self) {
        self.main.post(AppCommand::Lifecycle(Input::Release(self.id)));
    }
}

impl fmt::Debug for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.fmt(f)
    }
}

/// A guard that delays the app's exit and the machine's sleep while some work finishes.
///
/// It comes from [`App::begin_background_task`](crate::App::begin_background_task). The delay ends
/// when the guard is dropped, or when its time limit passes.
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{App, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Photos"));
/// let app = device.launch();
/// let upload = app.begin_background_task("upload", Duration::from_secs(30));
///
/// app.quit();
/// device.settle();
/// assert!(device.is_running());
///
/// drop(upload);
/// device.settle();
/// assert!(!device.is_running());
/// ```
#[doc(alias = "UIBackgroundTaskIdentifier")]
#[derive(Debug)]
#[must_use = "the task ends when this is dropped"]
pub struct BackgroundTask {
    pub(crate) _hold: Hold,
}

/// The event that the machine is about to sleep, from
/// [`Hooks::will_sleep`](crate::Hooks::will_sleep).
///
/// The sleep is delayed until every subscriber has dropped this event, for at most 2 seconds. Begin
/// a [`BackgroundTask`] for longer work.
///
/// ```
/// use apphooks::{App, Simulator, SystemEvent};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Chat"));
/// let mut sleeps = device.launch().hooks().will_sleep().subscribe();
/// device.send(SystemEvent::WillSleep);
///
/// let event = sleeps.try_recv()?;
/// assert!(!device.is_asleep()); // There is time to close connections.
/// drop(event);
/// device.settle();
/// assert!(device.is_asleep());
/// # Ok::<(), apphooks::TryRecvError>(())
/// ```
#[derive(Clone, Debug)]
pub struct WillSleep {
    pub(crate) _hold: Arc<Hold>,
}
