//! An alert's text and buttons, and its errors.

use crate::ExitedError;

/// A dialog with a question or a message, which blocks its window until the user answers.
///
/// Each button has a value of type `T`, and the pressed button's value is the answer. Create an
/// alert with [`new`](Self::new), [`notice`](Self::notice) or [`confirmation`](Self::confirmation).
/// Show it with [`Scene::show_alert`](crate::Scene::show_alert), or with
/// [`Scenes::show_alert`](crate::Scenes::show_alert) for whichever window is in front.
///
/// # Examples
/// ```
/// use apphooks::{Alert, App, Simulator};
///
/// enum Choice {
///     Save,
///     Discard,
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad"));
/// let (app, scene) = (device.launch(), device.front_scene());
/// app.spawn(async move {
///     let alert = Alert::new("Save the changes?")
///         .with_button("Save", Choice::Save)
///         .with_destructive_button("Discard", Choice::Discard)
///         .with_cancel_button("Cancel");
///     match scene.show_alert(alert).await {
///         Ok(Choice::Save) => scene.set_title("Saved"),
///         Ok(Choice::Discard) => scene.close(),
///         Err(_) => {}
///     }
/// });
///
/// device.answer_alert("Save");
/// assert_eq!(device.front_scene().title(), "Saved");
/// ```
#[doc(alias("confirmationDialog", "UIAlertController", "NSAlert", "dialog"))]
#[derive(Clone, Debug)]
#[must_use]
pub struct Alert<T = ()> {
    pub(super) title: String,
    pub(super) message: String,
    /// A cancel button has no value.
    pub(super) buttons: Vec<(AlertButton, Option<T>)>,
}

impl Alert {
    /// Creates an alert with a single button, "OK".
    pub fn notice(title: impl Into<String>) -> Self {
        Self::new(title).with_button("OK", ())
    }

    /// Creates an alert with two buttons: `action` and "Cancel".
    ///
    /// The reply is `Ok(())` if the user confirms, and [`AlertError::Cancelled`] if the user
    /// cancels.
    pub fn confirmation(title: impl Into<String>, action: impl Into<String>) -> Self {
        Self::new(title).with_button(action, ()).with_cancel_button("Cancel")
    }
}

impl<T> Alert<T> {
    /// Creates an alert without buttons. If you add none, it shows "OK" as its cancel button.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), message: String::new(), buttons: Vec::new() }
    }

    /// Sets the text below the title.
    pub fn with_message(mut self, message: impl Into<String>) -> Self {
        self.message = message.into();
        self
    }

    /// Adds a button that answers with `value`.
    pub fn with_button(self, title: impl Into<String>, value: T) -> Self {
        self.with(title.into(), ButtonRole::Normal, Some(value))
    }

    /// Adds a button for a destructive choice, such as "Delete", that answers with `value`.
    ///
    /// The button is drawn to stand out, and does not have the focus when the alert opens.
    pub fn with_destructive_button(self, title: impl Into<String>, value: T) -> Self {
        self.with(title.into(), ButtonRole::Destructive, Some(value))
    }

    /// Adds a button that answers with [`AlertError::Cancelled`]. Escape presses it.
    pub fn with_cancel_button(self, title: impl Into<String>) -> Self {
        self.with(title.into(), ButtonRole::Cancel, None)
    }

    fn with(mut self, title: String, role: ButtonRole, value: Option<T>) -> Self {
        self.buttons.push((AlertButton { title, role }, value));
        self
    }
}

/// Why an [`Alert`] has no answer.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AlertError {
    /// The user pressed the alert's cancel button.
    #[error("the user cancelled the alert")]
    Cancelled,
    /// The app [withdrew](crate::Scene::withdraw_alerts) the alert, or closed the alert's scene.
    #[error("the alert was withdrawn before the user answered")]
    Withdrawn,
    /// Nothing can draw the alert. Either the app runs without a UI, as under
    /// [`Runner::run`](crate::Runner::run), or the window is attached and the app does not draw
    /// alerts in it.
    #[error(
        "nothing draws alerts in this app; ask in the toolkit's own UI, or post a notification"
    )]
    NoUi,
    /// There are 64 alerts in the queue already.
    #[error("64 alerts are waiting already; await one before you show the next")]
    Full,
    /// The app exited before the user answered.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

apphooks_hook::debug_as_display!(AlertError);

/// The text and buttons of an [`Alert`], for the code that draws it.
///
/// It arrives on [`SceneHooks::alert`](crate::SceneHooks::alert). Report the button that the user
/// presses with [`Scene::answer_alert`](crate::Scene::answer_alert).
///
/// # Examples
/// ```
/// use apphooks::{Alert, AlertError, App, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Files"));
/// device.launch();
/// let scene = device.front_scene();
/// let mut reply = scene.show_alert(Alert::confirmation("Empty the trash?", "Empty"));
///
/// // An adapter draws this.
/// let shown = scene.hooks().alert().current().flatten().unwrap();
/// assert_eq!(shown.buttons[0].title, "Empty");
///
/// // The user presses Escape.
/// scene.answer_alert(shown.id, shown.escape_button().unwrap());
/// assert_eq!(reply.try_take(), Some(Err(AlertError::Cancelled)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShownAlert {
    /// The id, which distinguishes this alert from an earlier alert with the same text.
    pub id: AlertId,
    /// The alert's title.
    pub title: String,
    /// The text below the title, which may be empty.
    pub message: String,
    /// The buttons, in the order in which they were added. There is at least one.
    pub buttons: Vec<AlertButton>,
}

impl ShownAlert {
    /// Returns the index of the button to focus at first: the first button that is not destructive.
    pub fn default_button(&self) -> Option<usize> {
        self.buttons.iter().position(|button| button.role != ButtonRole::Destructive)
    }

    /// Returns the index of the button that Escape presses.
    ///
    /// Escape presses the cancel button. In an alert with a single button, it presses that button
    /// unless the button is destructive.
    pub fn escape_button(&self) -> Option<usize> {
        let cancel = self.buttons.iter().position(|button| button.role == ButtonRole::Cancel);
        cancel.or(self.default_button().filter(|_| self.buttons.len() == 1))
    }
}

/// Identifies a [`ShownAlert`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AlertId(pub(super) u64);

/// A button of a [`ShownAlert`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlertButton {
    /// The text on the button.
    pub title: String,
    /// Whether the button is ordinary, destructive or cancels.
    pub role: ButtonRole,
}

/// Whether an [`AlertButton`] is ordinary, destructive or cancels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ButtonRole {
    /// An ordinary choice.
    Normal,
    /// A choice that destroys something. Draw the button so that it stands out.
    Destructive,
    /// The choice that changes nothing. Escape presses this button.
    Cancel,
}
