//! `push-keys.json`: the app's registration, and the keys that only it has.

use std::{fs, io, path::Path};

use apphooks_core::{push::MAX_PUSH_BYTES, text};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use serde::{Deserialize, Serialize};
use web_push_native::{
    Auth,
    p256::{
        SecretKey,
        elliptic_curve::{
            rand_core::{OsRng, RngCore},
            sec1::ToEncodedPoint,
        },
    },
};

use crate::{
    BoxError, DeviceToken, WebPushSubscription,
    port::{RealDisk, replace_file},
};

const VERSION: u64 = 1;
/// The salt, the record size, and the sender's key with its length.
const HEADER: usize = 86;
/// The delimiter and the tag.
const SHORTEST_RECORD: usize = 17;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Registration {
    version: u64,
    pub(super) distributor: String,
    pub(super) token: String,
    #[serde(default)]
    pub(super) vapid: Option<String>,
    p256dh: String,
    auth: String,
    secret: String,
}

impl Registration {
    pub(super) fn new(distributor: String) -> Result<Self, BoxError> {
        let random = || {
            let mut bytes = [0; 16];
            OsRng.try_fill_bytes(&mut bytes).map_err(|error| error.to_string())?;
            Ok::<_, String>(BASE64.encode(bytes))
        };
        let (token, auth, secret) = (random()?, random()?, SecretKey::random(&mut OsRng));
        Ok(Self {
            version: VERSION,
            distributor,
            token,
            vapid: None,
            p256dh: BASE64.encode(secret.public_key().to_encoded_point(false)),
            auth,
            secret: BASE64.encode(secret.to_bytes()),
        })
    }

    /// Loads the registration. A damaged file is set aside, so that the app can register again. A
    /// file from a later release is an error.
    pub(super) fn load(path: &Path) -> Result<Option<Self>, BoxError> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read?,
        };
        let json: serde_json::Value =
            text::decode(&bytes).ok().and_then(|text| text.parse().ok()).unwrap_or_default();
        if json["version"].as_u64() > Some(VERSION) {
            return Err("it is from a later release; update the app".into());
        }
        let registration = Self::deserialize(json).ok().filter(|loaded| loaded.keys().is_some());
        if registration.is_none() {
            tracing::error!("{} is damaged; the app must register for push again", path.display());
            fs::rename(path, path.with_added_extension("corrupt"))?;
        }
        Ok(registration)
    }

    pub(super) fn save(&self, path: &Path) -> io::Result<()> {
        replace_file(path, &serde_json::to_vec_pretty(self)?, &RealDisk::Synced)
    }

    pub(super) fn device_token(&self, endpoint: String) -> DeviceToken {
        DeviceToken::WebPush(WebPushSubscription::new(
            endpoint,
            self.p256dh.clone(),
            self.auth.clone(),
        ))
    }

    pub(super) fn decrypt(&self, message: Vec<u8>) -> Result<Vec<u8>, BoxError> {
        if message.len() > MAX_PUSH_BYTES {
            return Err("it is over the limit of 4,096 bytes".into());
        }
        // The library panics at a record size of 0, and accepts a message without a record as
        // genuine.
        let record = message.len().checked_sub(HEADER).filter(|record| *record >= SHORTEST_RECORD);
        let record_size = message
            .get(16..)
            .and_then(|rest| rest.first_chunk())
            .map(|size| u32::from_be_bytes(*size));
        if !record
            .zip(record_size)
            .is_some_and(|(record, size)| record <= size as usize && message[20] == 65)
        {
            return Err("it is not one `aes128gcm` record".into());
        }
        let (secret, auth) = self.keys().ok_or("the keys are damaged")?;
        Ok(web_push_native::decrypt(message, &secret, &auth)?)
    }

    fn keys(&self) -> Option<(SecretKey, Auth)> {
        let secret = SecretKey::from_slice(&BASE64.decode(&self.secret).ok()?).ok()?;
        Some((secret, Auth::from_exact_iter(BASE64.decode(&self.auth).ok()?)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encrypted(registration: &Registration, text: &[u8]) -> Vec<u8> {
        let (secret, auth) = registration.keys().unwrap();
        web_push_native::encrypt(text.to_vec(), &secret.public_key(), &auth).unwrap()
    }

    #[test]
    fn only_a_whole_message_for_these_keys_decrypts() {
        let [ours, other] = ["a", "b"].map(|name| Registration::new(name.into()).unwrap());
        let message = encrypted(&ours, b"Hello");
        assert_eq!(ours.decrypt(message.clone()).unwrap(), b"Hello");
        assert!(other.decrypt(message.clone()).is_err());
        for length in 0..message.len() {
            assert!(ours.decrypt(message[..length].to_vec()).is_err(), "{length}");
        }
        let without_size = [&message[..16], &[0; 4], &message[20..]].concat();
        assert!(ours.decrypt(without_size).is_err());
    }

    #[test]
    fn the_longest_text_is_3993_bytes() {
        let ours = Registration::new("a".into()).unwrap();
        assert!(ours.decrypt(encrypted(&ours, &[b'x'; 3993])).is_ok());
        assert!(ours.decrypt(encrypted(&ours, &[b'x'; 3994])).is_err());
    }
}
