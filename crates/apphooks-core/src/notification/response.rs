use apphooks_router::Link;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Button, Notification, PayloadError};
use crate::{Delivery, Manifest, delivery::DeliveredBy};

/// What the user did with a notification. [`NotificationResponse::action`] returns it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NotificationAction {
    /// The user clicked or tapped the notification's body.
    #[doc(alias = "UNNotificationDefaultActionIdentifier")]
    Default,
    /// The user pressed the button with this id.
    Button(String),
    /// The user sent a reply.
    #[doc(alias = "UNTextInputNotificationResponse")]
    Reply {
        /// The id of the button that asked for the reply.
        button: String,
        /// What the user typed.
        text: String,
    },
    /// The user closed the notification. Not every system reports this.
    #[doc(alias = "UNNotificationDismissActionIdentifier")]
    Dismiss,
}

impl NotificationAction {
    /// The id of the button that was pressed, or that asked for the reply.
    pub fn button(&self) -> Option<&str> {
        match self {
            Self::Button(button) | Self::Reply { button, .. } => Some(button),
            Self::Default | Self::Dismiss => None,
        }
    }
}

/// The user's response to a notification: a tap, a button, a reply or a dismissal.
///
/// `Hooks::notification_response` sends it. A response has the whole notification, even if an
/// earlier run posted that notification.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Notification, NotificationAction, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Shop"));
/// let shipped = Notification::new("shipped", "Your order has shipped").with_payload(&1042)?;
/// device.launch().notifications().post(shipped);
/// device.kill();
///
/// // The tap starts the app again.
/// let app = device.tap_notification("shipped");
/// let response = app.hooks().notification_response().subscribe().try_recv()?;
/// assert_eq!(response.action(), &NotificationAction::Default);
/// assert_eq!(response.payload::<u32>()?, 1042);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "UNNotificationResponse")]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NotificationResponse {
    notification: Box<Notification>,
    action: NotificationAction,
    #[serde(skip)]
    pub(crate) delivery: DeliveredBy,
}

impl NotificationResponse {
    /// Describes a response.
    #[doc(hidden)]
    pub fn new(notification: Notification, action: NotificationAction) -> Self {
        Self { notification: Box::new(notification), action, delivery: DeliveredBy(None) }
    }

    /// The notification's id.
    pub fn id(&self) -> &str {
        self.notification.id()
    }

    /// Reads the notification's [payload](Notification::payload).
    ///
    /// # Errors
    /// Fails if the payload cannot be deserialized as `T`. A missing payload is JSON's `null`, so
    /// read an `Option` if there may be none.
    pub fn payload<T: DeserializeOwned>(&self) -> Result<T, PayloadError> {
        self.notification.payload()
    }

    /// The notification, as it was posted.
    pub fn notification(&self) -> &Notification {
        &self.notification
    }

    /// What the user did.
    #[doc(alias = "actionIdentifier")]
    pub fn action(&self) -> &NotificationAction {
        &self.action
    }

    /// The id, time of receipt and attempt of the delivery that brought this response. Returns
    /// `None` for a dismissal, which is never persisted.
    pub fn delivery(&self) -> Option<Delivery> {
        self.delivery.0
    }

    /// Whether the response brings the app to the front. `manifest` has the categories' buttons.
    #[doc(hidden)]
    pub fn is_foreground(&self, manifest: &Manifest) -> bool {
        self.action == NotificationAction::Default
            || self.button(manifest).is_some_and(Button::is_foreground)
    }

    pub(crate) fn link(&self, manifest: &Manifest) -> Option<Link> {
        if let Some(own) = self.button(manifest).and_then(Button::link) {
            return Some(Link::new(own).deep());
        }
        let link = self.notification.link().filter(|_| self.is_foreground(manifest))?;
        Some(if self.notification.remote { Link::outside(link) } else { Link::new(link).deep() })
    }

    fn button<'a>(&'a self, manifest: &'a Manifest) -> Option<&'a Button> {
        let mut buttons = self.notification.buttons(manifest).iter();
        buttons.find(|button| Some(button.id()) == self.action.button())
    }
}
