use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeOwned, Error},
};

use crate::{
    Delivery,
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
}

impl PushMessage {
    /// Describes a push.
    #[doc(hidden)]
    pub fn new(id: String, bytes: Vec<u8>) -> Self {
        Self { id, bytes, delivery: DeliveredBy(None) }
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

    /// Its content, if that is an APNs payload: an object with `aps`.
    ///
    /// The other keys are the [payload](Notification::payload). `link` among them is the link, which
    /// reaches public routes only.
    pub fn notification(&self) -> Option<Notification> {
        Notification::from_apns(&self.id, self.json().ok()?)
    }
}

fn to_base64<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
}

fn from_base64<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
    BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(D::Error::custom)
}
