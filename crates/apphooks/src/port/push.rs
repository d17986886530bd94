//! The options and the state of the registration for push.

use crate::{DeviceToken, PushError};

/// The options with which an app registers for Web Push.
///
/// Create them with [`new`](Self::new), and pass them to
/// [`RemotePush::register`](crate::RemotePush::register). Apple's push service ignores them.
///
/// # Example
///
/// ```
/// use apphooks::{App, PushOptions, PushState, Simulator};
///
/// // The public key of the server that sends the app's pushes.
/// const VAPID_KEY: &str = "BP4z9KsN6nGRTbVYI_c7VJSPQTBtkgcy27mlmlMoZIIg\
///                          Dll6e3vCYLocInmYWAmS6TlzAC8wEqKK6PBru3jl7A8";
///
/// let mut device = Simulator::new(|| App::builder("org.example.Chat"));
/// let app = device.launch();
/// app.push().register(PushOptions::new().with_vapid_key(VAPID_KEY));
/// device.settle();
/// assert!(matches!(app.push().state(), PushState::Registered(_)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct PushOptions {
    pub(crate) vapid_key: Option<String>,
    pub(crate) distributor: Option<String>,
    /// Whether to reuse the last run's key. The app may be about to register with that key, and
    /// changing the key twice would change the token twice.
    pub(crate) keeps_vapid_key: bool,
}

impl PushOptions {
    /// Returns options with no VAPID key and no chosen distributor.
    ///
    /// On Linux the app then uses the distributor that `UNIFIEDPUSH_DISTRIBUTOR` names, or else the
    /// one that it used before, or else the only one that is installed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Accepts pushes only from the server that has this public key. A browser requires a key.
    ///
    /// `key` is in base64 or base64url, with or without padding. A malformed key makes the
    /// registration fail with [`PushError::VapidKey`].
    #[doc(alias = "applicationServerKey")]
    pub fn with_vapid_key(mut self, key: &str) -> Self {
        self.vapid_key = Some(key.trim().trim_end_matches('=').replace('+', "-").replace('/', "_"));
        self
    }

    /// Chooses a distributor: the program that receives pushes for all apps on Linux.
    ///
    /// `name` is one of the names from
    /// [`RemotePush::distributors`](crate::RemotePush::distributors).
    pub fn with_distributor(mut self, name: impl Into<String>) -> Self {
        self.distributor = Some(name.into());
        self
    }

    /// Returns the server's public key in base64url, if one was set.
    pub fn vapid_key(&self) -> Option<&str> {
        self.vapid_key.as_deref()
    }

    /// Returns the name of the distributor, if one was chosen.
    pub fn distributor(&self) -> Option<&str> {
        self.distributor.as_deref()
    }
}

/// Whether the app is registered for push, and with which token.
///
/// [`RemotePush::state`](crate::RemotePush::state) returns the current state, and
/// [`Hooks::push_state`](crate::Hooks::push_state) reports each change.
///
/// # Example
///
/// ```
/// use apphooks::{App, PushError, PushOptions, PushState, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Chat"));
/// let app = device.launch();
/// assert_eq!(app.push().state(), PushState::Unregistered);
///
/// app.push().register(PushOptions::new());
/// device.settle();
/// let PushState::Registered(token) = app.push().state() else { panic!("no token") };
/// // Send `token` to the app's server here.
///
/// // The push service can end the registration at any time.
/// device.set_push_state(PushState::Failed(PushError::Revoked));
/// assert_eq!(app.push().state(), PushState::Failed(PushError::Revoked));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PushState {
    /// The app has not registered, or has unregistered.
    Unregistered,
    /// The app has asked for a token, and the system has not answered yet.
    Registering,
    /// The app receives the pushes that are sent to this token.
    #[doc(alias = "didRegisterForRemoteNotificationsWithDeviceToken")]
    Registered(DeviceToken),
    /// The registration has failed or ended. After [`PushError::Revoked`], the earlier token no
    /// longer works.
    #[doc(alias = "didFailToRegisterForRemoteNotifications")]
    Failed(PushError),
}
