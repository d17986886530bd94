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

/// The largest payload that Web Push and APNs carry.
pub const MAX_PUSH_BYTES: usize = 4096;
/// The longest id that a push can have.
pub const MAX_PUSH_ID_BYTES: usize = 256;

/// A message that a server has pushed to the app, already decrypted.
///
/// A handler that is registered with `on_push` receives it. Read the content with
/// [`json`](Self::json), [`text`](Self::text) or [`bytes`](Self::bytes).
///
/// # Examples
///
/// ```
/// use apphooks::{App, FetchResult, PushOptions, Simulator};
///
/// #[derive(serde::Deserialize)]
/// struct Inbox {
///     unread: u32,
/// }
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Mail").on_push(|app, push| {
///         let Ok(inbox) = push.json::<Inbox>() else { return FetchResult::Failed };
///         app.notifications().set_badge(inbox.unread);
///         FetchResult::NewData
///     })
/// });
/// device.launch().push().register(PushOptions::new());
///
/// device.push("message-1", r#"{"unread": 3}"#);
/// assert_eq!(device.badge(), 3);
/// ```
#[doc(alias = "RemoteNotification")]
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

    /// Attaches the app's lookup for the texts of the notification in the push.
    #[doc(hidden)]
    #[must_use]
    pub fn localized(self, manifest: &Manifest) -> Self {
        Self { localizer: manifest.localizer.clone(), ..self }
    }

    pub(crate) fn set_delivery(&mut self, delivery: Delivery) {
        self.delivery = DeliveredBy(Some(delivery));
    }

    /// The id, time of receipt and attempt of the delivery that brought this push. Returns `None`
    /// only for a message that the app has deserialized itself.
    pub fn delivery(&self) -> Option<Delivery> {
        self.delivery.0
    }

    /// The id from the push service, or a generated id if the service gave none.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The content, as the server sent it.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns the content as text, or `None` if it is neither UTF-8 nor UTF-16.
    pub fn text(&self) -> Option<String> {
        text::decode(&self.bytes).ok()
    }

    /// Deserializes the content from JSON.
    ///
    /// # Errors
    /// Fails if the content is neither UTF-8 nor UTF-16, is not JSON, or does not match `T`.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, PayloadError> {
        let text = text::decode(&self.bytes).map_err(PayloadError::new)?;
        serde_json::from_str(&text).map_err(PayloadError::new)
    }

    /// Returns the notification in the push, if the content is an APNs payload or Declarative Web
    /// Push.
    ///
    /// The app's own keys become the notification's [payload](Notification::payload). Its link is
    /// the key `link` for APNs, or `navigate` for Web Push, and reaches public routes only.
    ///
    /// ```
    /// use apphooks::{App, FetchResult, PushOptions, Simulator};
    ///
    /// let (sender, notifications) = std::sync::mpsc::channel();
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
    /// let app = device.launch();
    /// app.push().register(PushOptions::new());
    /// let _listener = app.on_push(move |_, push| {
    ///     sender.send(push.notification()).unwrap();
    ///     FetchResult::NoData
    /// });
    ///
    /// device.push("push-1", r#"{"aps": {"alert": {"title": "Milk"}}, "link": "/note/7"}"#);
    /// let notification = notifications.try_recv()?.unwrap();
    /// assert_eq!((notification.title(), notification.link()), ("Milk", Some("/note/7")));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    #[doc(alias = "aps")]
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
