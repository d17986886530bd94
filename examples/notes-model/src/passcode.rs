use std::sync::{Arc, Mutex};

use apphooks::{App, BoxError, Emitter, Hook, Key, Setup, router::Suspension};

use crate::{notebook::lock, or_complain};

const CODE: Key<String> = Key::new("passcode");

/// Locks the windows behind a passcode, and holds links while they are locked. It encrypts nothing.
#[derive(Debug)]
pub struct Passcode {
    app: App,
    /// Suspends the router. It is `Some` for as long as the app is locked.
    suspension: Mutex<Option<Suspension>>,
    changed: Emitter<()>,
}

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let app = setup.app().clone();
    let passcode = Passcode { app, suspension: Mutex::default(), changed: Emitter::live() };
    passcode.lock();
    Ok(setup.provide(Arc::new(passcode))?)
}

impl Passcode {
    /// Returns whether the user has set a passcode.
    pub fn is_set(&self) -> bool {
        !self.code().is_empty()
    }

    /// Sets the passcode. An empty `code` removes the passcode.
    pub fn set(&self, code: &str) {
        or_complain(&self.app, self.app.settings().set(CODE, &code.to_owned()));
    }

    /// Returns whether the windows must ask for the passcode.
    pub fn is_locked(&self) -> bool {
        lock(&self.suspension).is_some()
    }

    /// Returns the hook that emits each time the app is locked or unlocked.
    pub fn changed(&self) -> &Hook<()> {
        self.changed.hook()
    }

    /// Locks the app, if it has a passcode.
    pub fn lock(&self) {
        if self.is_set() {
            lock(&self.suspension).get_or_insert_with(|| self.app.router().suspend());
            for scene in self.app.scenes().list() {
                // An alert or a banner may quote a note.
                scene.withdraw_alerts();
                for banner in scene.hooks().banners().current().unwrap_or_default() {
                    scene.dismiss_banner(banner.id());
                }
            }
            or_complain(&self.app, self.changed.send(()));
        }
    }

    /// Unlocks the app if `code` is right, and returns whether the app is now unlocked. The links
    /// that arrived while it was locked then open in order.
    pub fn unlock(&self, code: &str) -> bool {
        if code == self.code() {
            lock(&self.suspension).take();
            or_complain(&self.app, self.changed.send(()));
        }
        !self.is_locked()
    }

    fn code(&self) -> String {
        self.app.settings().get_or(CODE, String::new())
    }
}
