//! The simulator's stand-in for the scene sessions of a phone or a tablet.

use crate::{
    SceneId, SceneRole,
    port::{Incoming, PlatformEvent, SessionCall, SessionEvent},
};

/// The system's sessions, with the frontmost last. They outlast the app's process.
#[derive(Default)]
pub(super) struct Sessions {
    all: Vec<Session>,
    made: u64,
}

struct Session {
    name: String,
    role: SceneRole,
    is_connected: bool,
}

impl Sessions {
    /// Returns the events that the system sends to bring the app to the front for `cause`.
    pub(super) fn activate(&mut self, cause: Option<Incoming>) -> Vec<PlatformEvent> {
        if let Some(front) = self.all.iter().rfind(|it| it.is_connected && !it.is_external()) {
            let activate = |cause| event(&front.name, SessionEvent::Activate(cause));
            return Vec::from_iter(cause.map(activate));
        }
        if self.all.iter().all(Session::is_external) {
            self.make(SceneRole::Application);
        }
        let mut windows = Vec::from_iter(self.all.iter_mut().filter(|it| !it.is_external()));
        let front = windows.pop();
        let behind = windows.into_iter().map(|session| session.connect(None, Vec::new()));
        behind.chain(front.map(|front| front.connect(None, Vec::from_iter(cause)))).collect()
    }

    pub(super) fn connect_external_display(&mut self) -> PlatformEvent {
        self.make(SceneRole::ExternalDisplay).connect(None, Vec::new())
    }

    /// Carries out the app's request, and returns the system's answering event, if there is one.
    pub(super) fn call(&mut self, call: SessionCall) -> Option<PlatformEvent> {
        match call {
            SessionCall::Open { scene, role, session, .. } => {
                let session =
                    match self.all.iter().position(|it| Some(&it.name) == session.as_ref()) {
                        Some(index) => &mut self.all[index],
                        None => self.make(role),
                    };
                (!session.is_connected).then(|| session.connect(Some(scene), Vec::new()))
            }
            SessionCall::Destroy(name) => {
                self.all.retain(|session| session.name != name);
                None
            }
        }
    }

    /// Applies a change by the user or the system to a session, and returns the event for the app.
    pub(super) fn report(&mut self, name: &str, what: SessionEvent) -> PlatformEvent {
        if let Some(index) = self.all.iter().position(|session| session.name == name) {
            match what {
                SessionEvent::Phase(crate::Phase::Active) => self.all[index..].rotate_left(1),
                SessionEvent::Disconnect if !self.all[index].is_external() => {
                    self.all[index].is_connected = false;
                }
                SessionEvent::Disconnect | SessionEvent::Discard => drop(self.all.remove(index)),
                _ => {}
            }
        }
        event(name, what)
    }

    pub(super) fn disconnect_all(&mut self) {
        self.all.retain(|session| !session.is_external());
        self.all.iter_mut().for_each(|session| session.is_connected = false);
    }

    fn make(&mut self, role: SceneRole) -> &mut Session {
        self.made += 1;
        self.all.push_mut(Session {
            name: format!("session {}", self.made),
            role,
            is_connected: false,
        })
    }
}

impl Session {
    fn is_external(&self) -> bool {
        self.role == SceneRole::ExternalDisplay
    }

    fn connect(&mut self, requested: Option<SceneId>, causes: Vec<Incoming>) -> PlatformEvent {
        self.is_connected = true;
        event(
            &self.name,
            SessionEvent::Connect { role: self.role, requested, causes: Some(causes) },
        )
    }
}

fn event(name: &str, event: SessionEvent) -> PlatformEvent {
    PlatformEvent::Session(name.into(), event)
}
