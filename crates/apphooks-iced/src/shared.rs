//! What the free functions of this crate share with the running program.

use std::{
    collections::HashSet,
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
};

use apphooks::{App, Emitter};
use iced_winit::core::window::Id;

use crate::windows::Options;

/// iced can run only once in a process.
static SHARED: OnceLock<Shared> = OnceLock::new();

pub(crate) struct Shared {
    pub(crate) app: App,
    /// Each event makes `update` poll the runner.
    pub(crate) wakes: Emitter<()>,
    pub(crate) wanted: Emitter<String>,
    /// The windows that the app was asked for and has not opened yet. Asking twice would open two.
    asked: Mutex<HashSet<String>>,
    /// The windows that iced has yet to open. An application's window has no id until it opens.
    expected: Mutex<Vec<(Option<Id>, Options)>>,
    /// Set once the app's first windows are open. Events wait for this, as a link may need a
    /// window.
    pub(crate) started: Emitter<()>,
}

impl Shared {
    pub(crate) fn install(app: &App) -> &'static Self {
        SHARED.get_or_init(|| Self {
            app: app.clone(),
            wakes: Emitter::latest(),
            wanted: Emitter::new(),
            asked: Mutex::default(),
            expected: Mutex::default(),
            started: Emitter::state(None),
        })
    }

    pub(crate) fn get() -> Option<&'static Self> {
        SHARED.get()
    }

    pub(crate) fn start_unless_window_is_expected(&self) {
        if self.started.hook().current().is_none() && lock(&self.expected).is_empty() {
            self.started.send(()).ok(); // A state hook is never full.
        }
    }

    pub(crate) fn expect_window(&self, id: Option<Id>, options: Options) {
        lock(&self.expected).push((id, options));
    }

    /// Returns whether the app still has to be asked for this window, and records that it was
    /// asked.
    pub(crate) fn should_ask_for(&self, name: &str) -> bool {
        !lock(&self.expected).iter().any(|(_, options)| options.name == name)
            && lock(&self.asked).insert(name.into())
    }

    pub(crate) fn take_options(&self, id: Id) -> Option<Options> {
        let mut expected = lock(&self.expected);
        let index = expected.iter().position(|(other, _)| other.is_none_or(|other| other == id))?;
        let (_, options) = expected.remove(index);
        lock(&self.asked).remove(&options.name);
        Some(options)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
