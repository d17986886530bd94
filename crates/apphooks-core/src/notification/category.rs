use serde::{Deserialize, Serialize};

/// A named set of buttons that notifications can share.
///
/// Declare it with `AppBuilder::notification_category`. A notification gets the buttons through
/// [`Notification::with_category`](super::Notification::with_category).
///
/// The launch fails unless each category has a unique id and at most five buttons. The buttons need
/// distinct ids and titles that are not blank, and only one may ask for a reply.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Button, Category, Notification, NotificationAction, Simulator};
///
/// let mut device = Simulator::new(|| {
///     let buttons = [Button::new("done", "Done"), Button::new("snooze", "Snooze")];
///     App::builder("org.example.Notes").notification_category(Category::new("reminder", buttons))
/// });
/// let app = device.launch();
/// let mut responses = app.hooks().notification_response().subscribe();
///
/// app.notifications().post(Notification::new("note-7", "Buy milk").with_category("reminder"));
/// device.respond("note-7", NotificationAction::Button("snooze".into()));
/// assert_eq!(responses.try_recv()?.action().button(), Some("snooze"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias = "UNNotificationCategory")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Category {
    id: String,
    buttons: Vec<Button>,
}

impl Category {
    /// Creates a category. Most systems show two or three of its buttons, and Windows accepts at
    /// most five.
    pub fn new(id: impl Into<String>, buttons: impl IntoIterator<Item = Button>) -> Self {
        Self { id: id.into(), buttons: buttons.into_iter().collect() }
    }

    /// The id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The buttons, in order.
    pub fn buttons(&self) -> &[Button] {
        &self.buttons
    }
}

/// A button on a notification.
///
/// Put buttons in a [`Category`], or pass them to
/// [`Notification::with_buttons`](super::Notification::with_buttons). A press arrives as a
/// [`NotificationResponse`](super::NotificationResponse). By default, a press opens no window.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Button, Notification, NotificationAction, Route, Simulator};
///
/// let mut device =
///     Simulator::new(|| App::builder("org.example.Mail").route(Route::new("inbox", "/inbox")));
///
/// let mail = Notification::new("mail-3", "New mail").with_buttons([
///     Button::new("archive", "Archive"),
///     Button::new("reply", "Reply").with_reply("Your answer"),
///     Button::new("all", "Show All").with_link("/inbox"),
/// ]);
/// device.launch().notifications().post(mail);
///
/// device.respond("mail-3", NotificationAction::Button("all".into()));
/// assert_eq!(device.front_scene().location(), "/inbox");
/// ```
#[doc(alias = "UNNotificationAction")]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Button {
    id: String,
    title: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    placeholder: Option<String>,
    #[serde(default, rename = "foreground", skip_serializing_if = "std::ops::Not::not")]
    is_foreground: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    link: Option<String>,
}

impl Button {
    /// Creates a button whose response opens no window.
    pub fn new(id: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            placeholder: None,
            is_foreground: false,
            link: None,
        }
    }

    /// Makes the button ask for a line of text, with `placeholder` as the hint in the field.
    ///
    /// The text arrives in [`NotificationAction::Reply`](super::NotificationAction::Reply). On a
    /// system without text fields in notifications, the button stays a plain button.
    #[doc(alias = "UNTextInputNotificationAction")]
    #[must_use]
    pub fn with_reply(mut self, placeholder: impl Into<String>) -> Self {
        self.placeholder = Some(placeholder.into());
        self
    }

    /// Makes the button bring the app to the front and open the notification's link, as a tap does.
    #[must_use]
    pub fn with_foreground(mut self) -> Self {
        self.is_foreground = true;
        self
    }

    /// Makes the button bring the app to the front and open `link` in place of the notification's
    /// link.
    #[must_use]
    pub fn with_link(mut self, link: impl Into<String>) -> Self {
        self.link = Some(link.into());
        self.with_foreground()
    }

    /// The id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The text on the button.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The hint in the text field, if the button asks for a reply.
    pub fn reply_placeholder(&self) -> Option<&str> {
        self.placeholder.as_deref()
    }

    /// Whether a press brings the app to the front.
    pub fn is_foreground(&self) -> bool {
        self.is_foreground
    }

    /// The link that the button opens in place of the notification's link.
    pub fn link(&self) -> Option<&str> {
        self.link.as_deref()
    }
}
