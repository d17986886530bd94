/// A notification to show to the user. All of its text is plain text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notification {
    id: String,
    title: String,
    body: String,
    link: Option<String>,
}

impl Notification {
    /// A notification. It replaces an earlier one with the same id.
    pub fn new(id: impl Into<String>, title: impl Into<String>) -> Self {
        Self { id: id.into(), title: title.into(), body: String::new(), link: None }
    }

    /// Sets the text below the title.
    #[must_use]
    pub fn with_body(mut self, body: impl Into<String>) -> Self {
        self.body = body.into();
        self
    }

    /// Opens a link, or a path such as `/note/7`, when the user clicks the notification.
    #[must_use]
    pub fn with_link(mut self, link: impl Into<String>) -> Self {
        self.link = Some(link.into());
        self
    }

    /// The id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The text below the title, which may be empty.
    pub fn body(&self) -> &str {
        &self.body
    }

    /// What a click opens.
    pub fn link(&self) -> Option<&str> {
        self.link.as_deref()
    }
}

/// What the user did with a notification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotificationAction {
    /// Clicked or tapped its body.
    Default,
}

/// The user's response to a notification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotificationResponse {
    notification: Notification,
    action: NotificationAction,
}

impl NotificationResponse {
    /// Describes a response.
    pub fn new(notification: Notification, action: NotificationAction) -> Self {
        Self { notification, action }
    }

    /// The notification's id.
    pub fn id(&self) -> &str {
        self.notification.id()
    }

    /// The notification, as it was posted.
    pub fn notification(&self) -> &Notification {
        &self.notification
    }

    /// What the user did.
    pub fn action(&self) -> &NotificationAction {
        &self.action
    }
}
