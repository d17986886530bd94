use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::Button;
use crate::{Manifest, ManifestError, manifest::check_buttons};

/// A message that the system shows to the user, outside the app's windows.
///
/// Create it with [`new`](Self::new) and the `with_` methods. Then pass it to `Notifications::post`
/// to show it now, or to `Notifications::schedule` with a [`Trigger`](super::Trigger). What the
/// user does with it comes back as a [`NotificationResponse`](super::NotificationResponse).
///
/// All of its text is plain text, never markup.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Notification, Route, Simulator};
///
/// let mut device =
///     Simulator::new(|| App::builder("org.example.Notes").route(Route::new("note", "/note/:id")));
///
/// let milk = Notification::new("note-7", "Buy milk").with_body("Two litres").with_link("/note/7");
/// device.launch().notifications().post(milk);
/// device.settle();
/// assert_eq!(device.notifications()[0].title(), "Buy milk");
///
/// // A tap opens the link.
/// device.tap_notification("note-7");
/// assert_eq!(device.front_scene().location(), "/note/7");
/// ```
#[doc(alias("UNNotificationContent", "UNMutableNotificationContent", "UNNotificationRequest"))]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notification {
    id: String,
    title: String,
    #[serde(default, skip_serializing_if = "is_default")]
    subtitle: String,
    #[serde(default, skip_serializing_if = "is_default")]
    body: String,
    #[serde(default, skip_serializing_if = "is_default")]
    sound: Sound,
    #[serde(default, skip_serializing_if = "is_default")]
    urgency: Urgency,
    #[serde(default, skip_serializing_if = "is_default")]
    icon: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    badge: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    thread: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    category: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    buttons: Vec<Button>,
    #[serde(default, skip_serializing_if = "is_default")]
    link: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) payload: Value,
    /// Whether the notification came in a push. If so, its link reaches public routes only.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) remote: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The sound that a notification plays. Set it with [`Notification::with_sound`].
#[doc(alias = "UNNotificationSound")]
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sound {
    /// The system's default sound.
    #[default]
    Default,
    /// No sound.
    Silent,
    /// The sound with this name in the system's theme or, on Apple's platforms, in the app's
    /// bundle.
    Named(String),
}

/// How much a notification may interrupt the user. Set it with [`Notification::with_urgency`].
#[doc(alias("UNNotificationInterruptionLevel", "interruptionLevel"))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Urgency {
    /// The notification can wait until the user looks.
    #[doc(alias = "passive")]
    Low,
    /// The default.
    #[default]
    Normal,
    /// The notification is useful only if the user sees it soon.
    #[doc(alias = "timeSensitive")]
    High,
    /// The notification stays until the user responds.
    Critical,
}

/// The error for a payload or a push that cannot be read as the requested type, or for a value that
/// cannot be stored as JSON.
#[derive(thiserror::Error)]
#[error("the payload does not fit its type: {0}")]
pub struct PayloadError(String);

apphooks_hook::debug_as_display!(PayloadError);

impl PayloadError {
    pub(crate) fn new(cause: impl std::error::Error) -> Self {
        Self(cause.to_string())
    }
}

impl Notification {
    /// Creates a notification. When posted or scheduled, it replaces an earlier notification with
    /// the same id.
    pub fn new(id: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            subtitle: String::new(),
            body: String::new(),
            sound: Sound::Default,
            urgency: Urgency::Normal,
            icon: None,
            badge: None,
            thread: None,
            category: None,
            buttons: Vec::new(),
            link: None,
            payload: Value::Null,
            remote: false,
        }
    }

    /// Sets the line between the title and the body.
    #[must_use]
    pub fn with_subtitle(mut self, subtitle: impl Into<String>) -> Self {
        self.subtitle = subtitle.into();
        self
    }

    /// Sets the text below the title.
    #[must_use]
    pub fn with_body(mut self, body: impl Into<String>) -> Self {
        self.body = body.into();
        self
    }

    /// Sets the icon: a name in the system's theme, or the absolute path of an image.
    #[must_use]
    pub fn with_icon(mut self, icon: impl Into<String>) -> Self {
        self.icon = Some(icon.into());
        self
    }

    /// Groups the notification with others of the same thread, on systems that group notifications.
    #[doc(alias = "threadIdentifier")]
    #[must_use]
    pub fn with_thread(mut self, thread: impl Into<String>) -> Self {
        self.thread = Some(thread.into());
        self
    }

    /// Gives the notification the buttons of the declared [`Category`](super::Category) with this
    /// id.
    #[doc(alias = "categoryIdentifier")]
    #[must_use]
    pub fn with_category(mut self, category: impl Into<String>) -> Self {
        self.category = Some(category.into());
        self
    }

    /// Gives the notification its own buttons, in place of those of its category.
    ///
    /// Use this for buttons that are known only at run time. The rules of a
    /// [`Category`](super::Category) apply: posting or scheduling fails if the buttons break one.
    ///
    /// ```
    /// use apphooks::{App, Button, Notification, Simulator};
    ///
    /// let times = ["12:30", "13:00"].map(|time| Button::new(time, time));
    /// let poll = Notification::new("poll-4", "When is lunch?").with_buttons(times);
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Chat"));
    /// assert_eq!(poll.buttons(device.launch().manifest())[1].title(), "13:00");
    /// ```
    #[must_use]
    pub fn with_buttons(mut self, buttons: impl IntoIterator<Item = Button>) -> Self {
        self.buttons = buttons.into_iter().collect();
        self
    }

    /// Sets the link, or a path such as `/note/7`, that opens when the user clicks the
    /// notification. The link may name a private route.
    ///
    /// The link goes to the app's router, and not to `Hooks::open`. An app without routes reads
    /// [`link`](Self::link) in `Hooks::notification_response`.
    #[must_use]
    pub fn with_link(mut self, link: impl Into<String>) -> Self {
        self.link = Some(link.into());
        self
    }

    /// Sets the sound.
    #[must_use]
    pub fn with_sound(mut self, sound: Sound) -> Self {
        self.sound = sound;
        self
    }

    /// Sets the urgency.
    #[must_use]
    pub fn with_urgency(mut self, urgency: Urgency) -> Self {
        self.urgency = urgency;
        self
    }

    /// Sets the number that the app's icon gets when the notification is shown. Zero clears the
    /// number.
    #[must_use]
    pub fn with_badge(mut self, count: u32) -> Self {
        self.badge = Some(count);
        self
    }

    /// Removes the badge, so that showing the notification leaves the number on the icon alone.
    pub(crate) fn without_badge(self) -> Self {
        Self { badge: None, ..self }
    }

    /// Attaches a value that comes back with the response, even in a later run.
    ///
    /// The value is stored as JSON, in which NaN and the infinities become `null`. Read it with
    /// [`payload`](Self::payload).
    ///
    /// # Errors
    /// Fails if the value cannot be serialized as JSON, such as a map whose keys are tuples, or if
    /// it is nested more than 100 levels deep.
    ///
    /// # Examples
    ///
    /// ```
    /// use apphooks::Notification;
    ///
    /// let shipped = Notification::new("order", "Your order has shipped").with_payload(&[4, 7])?;
    /// assert_eq!(shipped.payload::<Vec<u32>>()?, [4, 7]);
    /// assert!(shipped.payload::<String>().is_err());
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    #[doc(alias = "userInfo")]
    pub fn with_payload(mut self, payload: &impl Serialize) -> Result<Self, PayloadError> {
        self.payload = crate::json::to_storable(payload).map_err(PayloadError::new)?;
        Ok(self)
    }

    /// The id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The line between the title and the body, which may be empty.
    pub fn subtitle(&self) -> &str {
        &self.subtitle
    }

    /// The text below the title, which may be empty.
    pub fn body(&self) -> &str {
        &self.body
    }

    /// The icon, or `None` if the notification shows the app's icon.
    pub fn icon(&self) -> Option<&str> {
        self.icon.as_deref()
    }

    /// The thread that groups this notification with others.
    pub fn thread(&self) -> Option<&str> {
        self.thread.as_deref()
    }

    /// The id of the notification's category.
    pub fn category(&self) -> Option<&str> {
        self.category.as_deref()
    }

    /// Returns the buttons that the notification shows: its own, or else those that `manifest`
    /// declares for its category.
    pub fn buttons<'a>(&'a self, manifest: &'a Manifest) -> &'a [Button] {
        if self.buttons.is_empty() { manifest.buttons_of(self) } else { &self.buttons }
    }

    /// For `apphooks`: the buttons from [`with_buttons`](Self::with_buttons).
    #[doc(hidden)]
    pub fn own_buttons(&self) -> &[Button] {
        &self.buttons
    }

    /// For `apphooks`: checks the notification's own buttons by the rules for a category.
    ///
    /// # Errors
    /// Fails if two buttons have the same id, there are more than five, more than one asks for a
    /// reply, or a title is blank.
    #[doc(hidden)]
    pub fn check_buttons(&self) -> Result<(), ManifestError> {
        check_buttons("notification", &self.id, &self.buttons)
    }

    /// The link or path that a click opens.
    pub fn link(&self) -> Option<&str> {
        self.link.as_deref()
    }

    /// The sound.
    pub fn sound(&self) -> &Sound {
        &self.sound
    }

    /// The urgency.
    pub fn urgency(&self) -> Urgency {
        self.urgency
    }

    /// The number for the app's icon.
    pub fn badge(&self) -> Option<u32> {
        self.badge
    }

    /// Reads the value that [`with_payload`](Self::with_payload) attached.
    ///
    /// For an APNs push, the payload is an object of the app's own keys, from beside `aps` and
    /// inside it. For Declarative Web Push, the payload is `data`.
    ///
    /// # Errors
    /// Fails if the payload cannot be deserialized as `T`. A missing payload is JSON's `null`, so
    /// read an `Option` if there may be none.
    pub fn payload<T: DeserializeOwned>(&self) -> Result<T, PayloadError> {
        T::deserialize(&self.payload).map_err(PayloadError::new)
    }
}
