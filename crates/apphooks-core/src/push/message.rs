use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeOwned, Error},
};

use super::{Localizer, alert};
use crate::{
    Delivery, Manifest,
    delivery::DeliveredBy,
    notification::{Notification, PayloadError},
    text,
};

/// The most that Web Push and APNs carry.
pub const MAX_PUSH_BYTES: usize = 4096;
/// The longest id that a push can have.
pub const MAX_PUSH_ID_BYTES: usize = 256;

/// What a server has pushed, decrypted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PushMessage {
    id: String,
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    bytes: Vec<u8>,
    #[serde(skip)]
    delivery: DeliveredBy,
    #[serde(skip)]
    localizer: Localizer,
}

impl PushMessage {
    /// Describes a push.
    #[doc(hidden)]
    pub fn new(id: String, bytes: Vec<u8>) -> Self {
        Self { id, bytes, delivery: DeliveredBy(None), localizer: Localizer::default() }
    }

    /// Gives it the app's lookup for the texts of its alert.
    #[doc(hidden)]
    #[must_use]
    pub fn localized(self, manifest: &Manifest) -> Self {
        Self { localizer: manifest.localizer.clone(), ..self }
    }

    pub(crate) fn set_delivery(&mut self, delivery: Delivery) {
        self.delivery = DeliveredBy(Some(delivery));
    }

    /// Its time of receipt and its attempt. Only a push that the app has deserialized has none.
    pub fn delivery(&self) -> Option<Delivery> {
        self.delivery.0
    }

    /// The id that the push service gave it, or else one of this app's.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its content, as it was sent.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its content, if that is text.
    pub fn text(&self) -> Option<String> {
        text::decode(&self.bytes).ok()
    }

    /// Its content, read as JSON.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, PayloadError> {
        let text = text::decode(&self.bytes).map_err(PayloadError::new)?;
        serde_json::from_str(&text).map_err(PayloadError::new)
    }

    /// Its alert, if it is an APNs payload or Declarative Web Push.
    ///
    /// The app's own keys are the [payload](Notification::payload). The link is `link` among them,
    /// or Web Push's `navigate`, and reaches public routes only.
    pub fn notification(&self) -> Option<Notification> {
        alert::read(&self.id, self.json().ok()?, &self.localizer)
    }
}

fn to_base64<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
}

fn from_base64<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
    BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(D::Error::custom)
}
