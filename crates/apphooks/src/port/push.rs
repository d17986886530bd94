//! What an app and a platform say of the registration for push.

use crate::{DeviceToken, PushError};

/// How to register for Web Push. Apple's push has no options.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct PushOptions {
    pub(crate) vapid_key: Option<String>,
    pub(crate) distributor: Option<String>,
    /// The app may be about to name the key of its last run, and should not get two new tokens.
    pub(crate) keeps_vapid_key: bool,
}

impl PushOptions {
    /// No VAPID key, and the distributor that was used before, or else the only one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes pushes only from the server with this public key, in base64.
    pub fn with_vapid_key(mut self, key: &str) -> Self {
        self.vapid_key = Some(key.trim().trim_end_matches('=').replace('+', "-").replace('/', "_"));
        self
    }

    /// Uses one of the [`distributors`](crate::RemotePush::distributors).
    pub fn with_distributor(mut self, name: impl Into<String>) -> Self {
        self.distributor = Some(name.into());
        self
    }

    /// The server's public key, in base64url.
    pub fn vapid_key(&self) -> Option<&str> {
        self.vapid_key.as_deref()
    }

    /// The distributor that was chosen.
    pub fn distributor(&self) -> Option<&str> {
        self.distributor.as_deref()
    }
}

/// How the registration for push stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PushState {
    /// The app has not asked, or has given up its token.
    Unregistered,
    /// The system has not answered yet.
    Registering,
    /// Pushes to this token arrive.
    Registered(DeviceToken),
    /// The registration has failed or ended. After [`PushError::Revoked`], the earlier token is dead.
    Failed(PushError),
}
