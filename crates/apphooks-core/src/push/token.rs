use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

/// The address that the app's server needs in order to push to this device.
///
/// After `RemotePush::register`, the token arrives in `PushState::Registered`. Serialize it, and
/// send it to the server.
///
/// # Examples
///
/// ```
/// use apphooks::{App, DeviceToken, PushState, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Mail"));
/// let app = device.launch();
/// device.set_push_state(PushState::Registered(DeviceToken::Apns(vec![0xc0, 0xff, 0xee])));
///
/// let PushState::Registered(token) = app.push().state() else { panic!("not registered") };
/// assert_eq!(serde_json::to_string(&token)?, r#""c0ffee""#);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceToken {
    /// A token on Linux or in a browser. It serializes as a browser's `PushSubscription` does.
    WebPush(WebPushSubscription),
    /// A token on Apple's platforms. It serializes as a string of hexadecimal digits.
    Apns(Vec<u8>),
}

/// The URL to which a server posts a Web Push message, and the keys that encrypt the message.
///
/// It comes in [`DeviceToken::WebPush`]. Anyone who has these values can push to the app, so
/// `Debug` leaves them out.
///
/// # Examples
///
/// ```
/// use apphooks::{DeviceToken, WebPushSubscription};
///
/// let endpoint = "https://push.example.com/42";
/// let subscription = WebPushSubscription::new(endpoint.into(), "a2V5".into(), "YXV0aA".into());
///
/// // Web Push libraries on the server read this form.
/// let json = serde_json::to_value(DeviceToken::WebPush(subscription))?;
/// assert_eq!(json["endpoint"], endpoint);
/// assert_eq!(json["keys"]["p256dh"], "a2V5");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "PushSubscription")]
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WebPushSubscription {
    /// The URL to which the server posts a message.
    pub endpoint: String,
    /// The app's public key, in base64url.
    pub p256dh: String,
    /// The authentication secret, in base64url.
    pub auth: String,
}

impl WebPushSubscription {
    /// Creates a subscription, for example for a test.
    pub fn new(endpoint: String, p256dh: String, auth: String) -> Self {
        Self { endpoint, p256dh, auth }
    }
}

/// Shows no field, because anyone who reads the fields can push to the app.
impl fmt::Debug for WebPushSubscription {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WebPushSubscription").finish_non_exhaustive()
    }
}

impl Serialize for DeviceToken {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::WebPush(WebPushSubscription { endpoint, p256dh, auth }) => {
                let keys = json!({"p256dh": p256dh, "auth": auth});
                json!({"endpoint": endpoint, "expirationTime": null, "keys": keys})
                    .serialize(serializer)
            }
            Self::Apns(bytes) => serializer.collect_str(&fmt::from_fn(|f| {
                bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
            })),
        }
    }
}
