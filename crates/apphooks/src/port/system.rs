//! The system's names for things, as a native shell passes them to a host.

use jiff::Timestamp;

use super::Response;
use crate::{ActivationKind, NotificationAction, PushMessage, SceneId, SceneRole};

/// What the shell knows of the cause when the launch has finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Launching {
    /// The user has opened the app, and any link or file has been forwarded already.
    ByUser,
    /// A callback may tell the cause within a second. If none does, the user has opened the app.
    ProbablyByUser,
    /// A callback may tell the cause within a second. If none does, no window opens.
    ProbablyInBackground,
}

/// A notification, as the system names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SystemNotification {
    pub(crate) id: String,
    payload: Option<Vec<u8>>,
}

impl SystemNotification {
    /// One that the shell has shown or booked, by its [id](crate::Notification::id).
    pub fn local(id: impl Into<String>) -> Self {
        Self { id: id.into(), payload: None }
    }

    /// The alert of a push, with the system's id for it and its APNs payload as JSON.
    pub fn remote(id: impl Into<String>, payload: Vec<u8>) -> Self {
        Self { id: id.into(), payload: Some(payload) }
    }

    pub(crate) fn push(&self) -> Option<PushMessage> {
        Some(PushMessage::new(self.id.clone(), self.payload.clone()?))
    }
}

/// What the user did with a notification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SystemResponse {
    notification: SystemNotification,
    action: NotificationAction,
    pub(crate) shown_at: Option<Timestamp>,
}

impl SystemResponse {
    /// Describes a response.
    pub fn new(notification: SystemNotification, action: NotificationAction) -> Self {
        Self { notification, action, shown_at: None }
    }

    /// Says when the notification was shown. A response that is then told twice arrives once.
    #[must_use]
    pub fn with_shown_at(mut self, time: Timestamp) -> Self {
        self.shown_at = Some(time);
        self
    }

    pub(crate) fn into_response(self) -> Response {
        let remote = self.notification.push().map(Box::new);
        Response { id: self.notification.id, action: self.action, token: None, remote }
    }
}

/// A scene that the system has made, and what it was made for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SystemScene {
    /// The system's id of the session, which lasts across runs.
    pub session: String,
    /// What the system wants the scene for.
    pub role: SceneRole,
    /// The scene that [`Shell::open_scene`](crate::host::Shell::open_scene) has asked for.
    pub requested: Option<SceneId>,
    /// The links, files, shortcut and activities that come with it.
    pub activations: Vec<ActivationKind>,
    /// The response to a notification that comes with it.
    pub response: Option<SystemResponse>,
}

impl SystemScene {
    /// An application scene that comes with nothing.
    pub fn new(session: impl Into<String>) -> Self {
        Self {
            session: session.into(),
            role: SceneRole::Application,
            requested: None,
            activations: Vec::new(),
            response: None,
        }
    }
}
