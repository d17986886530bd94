mod delivery;
mod event;

pub(crate) use delivery::{Incoming, Pushes, Sender};
pub use event::IncomingPush;

use crate::{
    App, DeviceToken, ExitedError, Reply,
    hooks::emit_change,
    platform::{Job, News},
    reply::REQUEST_LIMIT,
    runner::Arrival,
};

/// Registers for remote push. The token arrives on [`Hooks::push_state`], and [`App::on_push`]
/// handles the messages.
///
/// [`Hooks::push_state`]: crate::Hooks::push_state
#[derive(Clone, Copy, Debug)]
pub struct RemotePush<'app> {
    pub(crate) app: &'app App,
}

impl RemotePush<'_> {
    /// Asks for a token. Call it at each launch: the token can change, and a repeat does no harm.
    ///
    /// # Platform-specific
    /// - **Linux:** needs a UnifiedPush distributor. The registration lasts across runs.
    /// - **Windows:** fails with [`PushError::Unsupported`].
    pub fn register(self, options: PushOptions) {
        self.app.shared.pushes.mark_decided();
        if options.vapid_key.as_deref().is_some_and(|key| !is_vapid_key(key)) {
            let failure = News::PushState(PushState::Failed(PushError::VapidKey));
            return self.app.mailbox().arrive(Arrival::News(failure));
        }
        if !matches!(self.state(), PushState::Registered(_)) {
            emit_change(&self.app.hooks().push_state, PushState::Registering);
        }
        let task = self.app.begin_background_task("a push registration", REQUEST_LIMIT);
        self.app.platform().perform(Job::RegisterPush(options, task));
    }

    /// For adapters: registers, unless the app has registered or unregistered in this run.
    #[doc(hidden)]
    pub fn register_unless_decided(self) {
        if !self.app.shared.pushes.mark_decided() {
            self.register(PushOptions { keeps_vapid_key: true, ..PushOptions::new() });
        }
    }

    /// Gives up the token. Pushes that are stored are still delivered.
    pub fn unregister(self) -> Reply<(), PushError> {
        self.app.shared.pushes.mark_decided();
        self.app.request(Job::UnregisterPush)
    }

    /// How the registration stands.
    pub fn state(self) -> PushState {
        self.app.hooks().push_state().current().unwrap_or(PushState::Unregistered)
    }

    /// The names of the distributors that the user can choose among. Only Linux has any.
    pub fn distributors(self) -> Reply<Vec<String>, PushError> {
        self.app.request(Job::ListDistributors)
    }
}

/// An uncompressed P-256 point is 65 bytes that begin with 4.
fn is_vapid_key(key: &str) -> bool {
    let is_base64url = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
    key.len() == 87 && key.starts_with('B') && key.chars().all(is_base64url)
}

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

    /// Uses one of the [`distributors`](RemotePush::distributors).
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

/// Why the app gets no push.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PushError {
    /// This platform, or this build, has no push.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The user has no distributor.
    #[error("no UnifiedPush distributor is installed; install one, or run `apphooks push serve`")]
    NoDistributor,
    /// The user must choose among these.
    #[error("there are several distributors ({}); choose one with `with_distributor`", .0.join(", "))]
    SeveralDistributors(Vec<String>),
    /// The distributor with this name is not there, or not any more.
    #[error("the distributor `{0}` is gone; start it, or register with another")]
    DistributorGone(String),
    /// The push service has ended the registration.
    #[error("the push service has ended the registration; register again")]
    Revoked,
    /// The VAPID key is malformed.
    #[error(
        "the VAPID key is not a public P-256 key; it has 87 characters of base64, and begins with `B`"
    )]
    VapidKey,
    /// The system refused, or could not be reached.
    #[error("cannot register for push: {0}")]
    System(String),
    /// The app exited first.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}
