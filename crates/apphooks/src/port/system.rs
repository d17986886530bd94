//! The values in which a native shell describes launches, notifications and scenes to a host.

use jiff::Timestamp;

use super::Response;
use crate::{ActivationKind, NotificationAction, PushMessage, SceneId, SceneRole};

/// What a native shell knows about the cause of the launch when the launch has finished.
///
/// Pass it to [`Host::did_finish_launching`](crate::host::Host::did_finish_launching).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Launching {
    /// The user has opened the app, and the shell has already forwarded any link or file.
    ByUser,
    /// A callback may report the cause within a second. Otherwise the user has opened the app.
    ProbablyByUser,
    /// A callback may report the cause within a second. Otherwise the app opens no window.
    ProbablyInBackground,
}

/// Identifies a notification that the system is about to show, or that the user has responded to.
///
/// A native shell creates one with [`local`](Self::local) or [`remote`](Self::remote). It passes
/// the value to [`Host::will_present`](crate::host::Host::will_present), or puts it into a
/// [`SystemResponse`].
///
/// # Example
///
/// ```
/// # use apphooks::{App, NotificationAction, host::*};
/// # struct Phone;
/// # impl Shell for Phone {}
/// # let folder = tempfile::tempdir()?;
/// # let options = HostOptions::new(folder.path());
/// let (runner, host) = App::builder("org.example.Chat").launch_hosted(options, Phone)?;
/// let mut responses = runner.app().hooks().notification_response().subscribe();
///
/// // The system has shown the notification in a push, and the user has tapped it.
/// let payload = br#"{"aps": {"alert": {"title": "Ann"}}}"#.to_vec();
/// let tapped = SystemNotification::remote("push-1", payload);
/// let app = runner.app().clone();
/// host.respond(SystemResponse::new(tapped, NotificationAction::Default), move || app.quit());
/// host.did_finish_launching(Launching::ProbablyByUser);
/// runner.run()?;
///
/// assert_eq!(responses.try_recv()?.notification().title(), "Ann");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "UNNotification")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SystemNotification {
    pub(crate) id: String,
    payload: Option<Vec<u8>>,
}

impl SystemNotification {
    /// Identifies a notification that the shell has shown or booked, by its
    /// [id](crate::Notification::id).
    pub fn local(id: impl Into<String>) -> Self {
        Self { id: id.into(), payload: None }
    }

    /// Identifies the notification in a push, by the system's id for it and the APNs payload as
    /// JSON.
    pub fn remote(id: impl Into<String>, payload: Vec<u8>) -> Self {
        Self { id: id.into(), payload: Some(payload) }
    }

    pub(crate) fn push(&self) -> Option<PushMessage> {
        Some(PushMessage::new(self.id.clone(), self.payload.clone()?))
    }
}

/// Describes what the user did with a notification, as the system reports it to a native shell.
///
/// The shell creates one with [`new`](Self::new), and passes it to
/// [`Host::respond`](crate::host::Host::respond). The app then receives a
/// [`NotificationResponse`](crate::NotificationResponse). A response is dropped if the app does not
/// know the notification, or if the notification has no such button.
///
/// # Example
///
/// ```
/// # use apphooks::{App, Button, Category, NotificationAction, host::*};
/// # struct Phone;
/// # impl Shell for Phone {}
/// # let folder = tempfile::tempdir()?;
/// # let options = HostOptions::new(folder.path());
/// let (runner, host) = App::builder("org.example.Chat")
///     .notification_category(Category::new("message", [Button::new("mute", "Mute")]))
///     .launch_hosted(options, Phone)?;
/// let mut responses = runner.app().hooks().notification_response().subscribe();
///
/// let payload = br#"{"aps": {"alert": "Hi", "category": "message"}}"#.to_vec();
/// let notification = SystemNotification::remote("push-1", payload);
/// let response = SystemResponse::new(notification, NotificationAction::Button("mute".into()));
/// let app = runner.app().clone();
/// host.respond(response, move || app.quit()); // a real shell calls the system's handler here
/// host.did_finish_launching(Launching::ProbablyInBackground);
/// runner.run()?;
///
/// assert_eq!(responses.try_recv()?.action().button(), Some("mute"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "UNNotificationResponse")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SystemResponse {
    notification: SystemNotification,
    action: NotificationAction,
    pub(crate) shown_at: Option<Timestamp>,
}

impl SystemResponse {
    /// Creates the response in which the user has performed `action` on `notification`.
    pub fn new(notification: SystemNotification, action: NotificationAction) -> Self {
        Self { notification, action, shown_at: None }
    }

    /// Sets when the notification was shown.
    ///
    /// With this time, the app receives a response once even if the system reports it twice in a
    /// row, as iOS does for the tap that starts the app.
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

/// Describes a scene that the system has created, and the activations that came with it.
///
/// A native shell creates one with [`new`](Self::new), fills in the fields that apply, and passes
/// it to [`Host::connect_scene`](crate::host::Host::connect_scene).
///
/// # Example
///
/// ```
/// # use apphooks::{ActivationKind, App, Hooks, Target, host::*};
/// # struct Phone;
/// # impl Shell for Phone {}
/// # let folder = tempfile::tempdir()?;
/// let options = HostOptions::new(folder.path()).with_system_scenes();
/// let (runner, host) = App::builder("org.example.Notes")
///     .on(Hooks::activation, |app, _| app.quit())
///     .launch_hosted(options, Phone)?;
/// let mut activations = runner.app().hooks().activation().subscribe();
///
/// // The system has created a scene because the user opened a link.
/// let link = Target::Link("notes://note/7".into());
/// let mut scene = SystemScene::new("session-1");
/// scene.activations.push(ActivationKind::Open(vec![link.clone()]));
/// host.did_finish_launching(Launching::ProbablyInBackground);
/// host.connect_scene(scene);
/// runner.run()?;
///
/// assert_eq!(activations.try_recv()?.targets(), [link]);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "UISceneConnectionOptions")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SystemScene {
    /// The system's id for the session, which stays the same across runs.
    pub session: String,
    /// What the system wants the scene for.
    pub role: SceneRole,
    /// The id of the scene, if the app requested this session with
    /// [`Shell::open_scene`](crate::host::Shell::open_scene).
    pub requested: Option<SceneId>,
    /// The links, files, shortcut and activities that come with the scene.
    pub activations: Vec<ActivationKind>,
    /// The response to a notification that comes with the scene.
    pub response: Option<SystemResponse>,
}

impl SystemScene {
    /// Describes an application scene for `session`, with no activation and no response.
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
