//! Values that make the app wait for as long as they exist.

use std::{fmt, sync::Arc};

use apphooks_core::lifecycle::{HoldId, Input};

use super::{AppCommand, MainThread};

/// Tells the life cycle when it is dropped.
pub(crate) struct Hold {
    id: HoldId,
    main: Arc<MainThread>,
}

impl Hold {
    pub(crate) fn new(id: HoldId, main: &Arc<MainThread>) -> Self {
        Self { id, main: Arc::clone(main) }
    }
}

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

/// Holds off exit and sleep until it is dropped or its deadline passes.
///
/// It comes from [`App::begin_background_task`](crate::App::begin_background_task).
#[derive(Debug)]
#[must_use = "the task ends when this is dropped"]
pub struct BackgroundTask {
    pub(crate) _hold: Hold,
}

/// The machine is about to sleep.
///
/// It waits until every subscriber has dropped this event, for at most 2 seconds. Begin a
/// [`BackgroundTask`] for longer work.
#[derive(Clone, Debug)]
pub struct WillSleep {
    pub(crate) _hold: Arc<Hold>,
}
