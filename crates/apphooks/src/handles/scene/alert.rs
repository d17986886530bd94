//! What an alert says, and what comes of it.

use crate::ExitedError;

/// A question or a message that blocks a window until the user answers. `T` is the answer.
///
/// Give it to [`Scene::show_alert`](crate::Scene::show_alert), or to
/// [`Scenes::show_alert`](crate::Scenes::show_alert) for whichever window is in front.
///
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
#[derive(Clone, Debug)]
#[must_use]
pub struct Alert<T = ()> {
    pub(super) title: String,
    pub(super) message: String,
    /// A cancel button has no value.
    pub(super) buttons: Vec<(AlertButton, Option<T>)>,
}

impl Alert {
    /// An alert with one button, "OK".
    pub fn notice(title: impl Into<String>) -> Self {
        Self::new(title).with_button("OK", ())
    }

    /// An alert with a button for `action`, and "Cancel". Its reply is `Ok` if the user confirms.
    pub fn confirmation(title: impl Into<String>, action: impl Into<String>) -> Self {
        Self::new(title).with_button(action, ()).with_cancel_button("Cancel")
    }
}

impl<T> Alert<T> {
    /// An alert to add buttons to. If it gets none, it has "OK" as its cancel button.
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

    /// Adds a button that destroys something. It stands out, and begins without the focus.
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
    /// The user pressed its cancel button.
    #[error("the user cancelled the alert")]
    Cancelled,
    /// The app [withdrew](crate::Scene::withdraw_alerts) it, or closed its scene.
    #[error("the alert was withdrawn before the user answered")]
    Withdrawn,
    /// The app has no windows, as under [`Runner::run`](crate::Runner::run).
    #[error("the app runs without a UI, so it cannot show an alert; post a notification instead")]
    NoUi,
    /// Too many alerts wait already.
    #[error("64 alerts are waiting already; await one before you show the next")]
    Full,
    /// The app exited first.
    #[error(transparent)]
    Exited(#[from] ExitedError),
}

apphooks_hook::debug_as_display!(AlertError);

/// An [`Alert`] as a toolkit draws it. Answer it with [`Scene::answer_alert`](crate::Scene::answer_alert).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShownAlert {
    /// Tells it from an earlier alert with the same text.
    pub id: AlertId,
    /// Its title.
    pub title: String,
    /// The text below the title, which may be empty.
    pub message: String,
    /// Its buttons, in the order that they were added. There is at least one.
    pub buttons: Vec<AlertButton>,
}

impl ShownAlert {
    /// The place of the button that begins with the focus: the first that is not destructive.
    pub fn default_button(&self) -> Option<usize> {
        self.buttons.iter().position(|button| button.role != ButtonRole::Destructive)
    }

    /// The place of the button that Escape presses: the cancel button, or else a single harmless one.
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
    /// Its title.
    pub title: String,
    /// What kind of button it is.
    pub role: ButtonRole,
}

/// What kind of button an [`AlertButton`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ButtonRole {
    /// An ordinary choice.
    Normal,
    /// It destroys something, and should look like it.
    Destructive,
    /// It leaves things as they are.
    Cancel,
}
