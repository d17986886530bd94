//! The D-Bus methods that a distributor calls, in both versions of the UnifiedPush interface.

use std::{
    collections::HashMap,
    fs,
    path::PathBuf,
    sync::{Arc, Mutex},
};

use zbus::{OwnedVariant, Variant, connection::Builder, fdo};

use super::keys::Registration;
use crate::{
    PushError, PushState, lock,
    platform::linux::{application::deliver, services::Context},
    port::{Folder, Payload, PlatformEvent, Push},
};

const PATH: &str = "/org/unifiedpush/Connector";
const MAX_ENDPOINT: usize = 1000;

type Arguments = HashMap<String, OwnedVariant>;
type Answer = HashMap<&'static str, Variant<'static>>;

#[derive(Clone)]
pub(in crate::platform::linux) struct Connector {
    pub(super) context: Context,
    path: PathBuf,
    /// An error means that the file could not be loaded, and must not be overwritten.
    registration: Arc<Mutex<Result<Option<Registration>, PushError>>>,
    /// A registration that will replace the current one once a distributor accepts it.
    proposed: Arc<Mutex<Option<Registration>>>,
}

impl Connector {
    pub(in crate::platform::linux) fn new(context: &Context) -> Self {
        let path = context.folders.get(Folder::State).join("push-keys.json");
        let loaded = Registration::load(&path)
            .map_err(|error| PushError::System(format!("cannot use {}: {error}", path.display())));
        let registration = Arc::new(Mutex::new(loaded));
        Self { context: context.clone(), path, registration, proposed: Arc::default() }
    }

    pub(in crate::platform::linux) fn export<'a>(&self, builder: Builder<'a>) -> Builder<'a> {
        builder.serve_at(PATH, First(self.clone())).serve_at(PATH, Second(self.clone()))
    }

    pub(super) fn registration(&self) -> Result<Option<Registration>, PushError> {
        lock(&self.registration).clone()
    }

    pub(super) fn store(&self, registration: Option<Registration>) -> Result<(), PushError> {
        let stored = match &registration {
            Some(registration) => registration.save(&self.path),
            None => fs::remove_file(&self.path),
        };
        stored.map_err(|error| {
            PushError::System(format!("cannot update {}: {error}", self.path.display()))
        })?;
        *lock(&self.registration) = Ok(registration);
        Ok(())
    }

    pub(super) fn propose(&self, registration: Option<Registration>) {
        *lock(&self.proposed) = registration;
    }

    /// Stores the proposed registration, if it has this token.
    pub(super) fn confirm(&self, token: &str) -> Result<(), PushError> {
        let taken = lock(&self.proposed).take_if(|proposed| proposed.token == token);
        taken.map_or(Ok(()), |ours| self.store(Some(ours)))
    }

    pub(super) fn report(&self, state: PushState) {
        if let PushState::Failed(error) = &state {
            tracing::info!("{error}");
        }
        self.context.send(PlatformEvent::PushState(state));
    }

    fn with_token(&self, token: &str) -> Option<Registration> {
        let ours = self.registration().ok().flatten().filter(|ours| ours.token == token);
        if ours.is_none() {
            tracing::warn!("dropped a call of a distributor, whose token is not ours");
        }
        ours
    }

    fn new_endpoint(&self, token: &str, endpoint: &str) {
        // The endpoint can come before the answer to the registration.
        if let Err(error) = self.confirm(token) {
            return self.report(PushState::Failed(error));
        }
        match self.with_token(token) {
            // A distributor that is offline sends an empty endpoint, and the real one later.
            Some(_) if endpoint.is_empty() => self.report(PushState::Registering),
            Some(_) if endpoint.len() > MAX_ENDPOINT => {
                tracing::warn!("dropped an endpoint that is over 1,000 bytes")
            }
            Some(ours) => self.report(PushState::Registered(ours.device_token(endpoint.into()))),
            None => {}
        }
    }

    fn unregistered(&self, token: &str) {
        if self.with_token(token).is_some() {
            self.report(PushState::Failed(self.store(None).err().unwrap_or(PushError::Revoked)));
        }
    }

    /// Returns once the push is on disk. A push that can never be decrypted is dropped, not
    /// refused.
    async fn message(&self, token: &str, message: Vec<u8>, id: Option<String>) -> fdo::Result<()> {
        let Some(ours) = self.with_token(token) else { return Ok(()) };
        let bytes = match ours.decrypt(message) {
            Ok(bytes) => bytes,
            Err(error) => {
                tracing::warn!("dropped a push that cannot be decrypted: {error}");
                return Ok(());
            }
        };
        deliver(Payload::Push(Push { id, bytes, is_alert_shown: false }), &self.context).await
    }
}

struct First(Connector);

// `spawn = false` keeps calls in order.
#[zbus::interface(name = "org.unifiedpush.Connector1", spawn = false)]
impl First {
    async fn message(&self, token: &str, message: Vec<u8>, id: String) -> fdo::Result<()> {
        self.0.message(token, message, Some(id)).await
    }

    fn new_endpoint(&self, token: &str, endpoint: &str) {
        self.0.new_endpoint(token, endpoint);
    }

    fn unregistered(&self, token: &str) {
        // An empty token confirms our own request to unregister.
        if !token.is_empty() {
            self.0.unregistered(token);
        }
    }
}

struct Second(Connector);

fn text<'a>(arguments: &'a Arguments, key: &str) -> &'a str {
    arguments.get(key).and_then(|value| value.try_into().ok()).unwrap_or_default()
}

#[zbus::interface(name = "org.unifiedpush.Connector2", spawn = false)]
#[expect(clippy::needless_pass_by_value, reason = "zbus passes them so")]
impl Second {
    async fn message(&self, mut arguments: Arguments) -> fdo::Result<Answer> {
        let message =
            arguments.remove("message").and_then(|bytes| bytes.try_into().ok()).unwrap_or_default();
        let id = Some(text(&arguments, "id").to_owned()).filter(|id| !id.is_empty());
        self.0.message(text(&arguments, "token"), message, id.clone()).await?;
        Ok(id.into_iter().map(|id| ("id", id.into())).collect())
    }

    fn new_endpoint(&self, arguments: Arguments) -> Answer {
        self.0.new_endpoint(text(&arguments, "token"), text(&arguments, "endpoint"));
        Answer::new()
    }

    fn unregistered(&self, arguments: Arguments) -> Answer {
        self.0.unregistered(text(&arguments, "token"));
        Answer::new()
    }
}
