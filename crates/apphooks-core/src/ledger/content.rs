//! The stored form of a delivery's content. These types are part of the log's format.

use std::{collections::BTreeMap, ffi::OsStr, path::PathBuf};

use serde::{Deserialize, Serialize};

use crate::{
    Activation, ActivationKind, CommandLine, DeliveryContent, Shortcut, Target, UserActivity,
    notification::{Notification, NotificationResponse},
    push::PushMessage,
    target::os_string,
};

/// A delivery's content, as the log stores it. An activation token is left out, since it expires.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct SavedContent(Saved);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Saved {
    Activation {
        kind: Kind,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        command: Option<Command>,
    },
    Push(PushMessage),
    Reminder {
        notification: Notification,
        can_wait: bool,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Launch,
    Open(Vec<SavedTarget>),
    Shortcut { id: String, title: String, link: Option<String> },
    Notification(NotificationResponse),
    Activity { activity_type: String, url: Option<String>, info: BTreeMap<String, String> },
    Widget(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum SavedTarget {
    Link(String),
    File(OsText),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Command {
    raw_args: Vec<OsText>,
    args: Vec<OsText>,
    folder: OsText,
}

/// A path or an argument, which need not be UTF-8.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum OsText {
    Text(String),
    Bytes(Vec<u8>),
}

impl OsText {
    fn of(text: impl AsRef<OsStr>) -> Self {
        let text = text.as_ref();
        let bytes = || Self::Bytes(text.as_encoded_bytes().into());
        text.to_str().map_or_else(bytes, |text| Self::Text(text.into()))
    }

    fn to_path(&self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            Self::Bytes(bytes) => os_string(bytes.clone())
                .map_or_else(|| String::from_utf8_lossy(bytes).into_owned().into(), PathBuf::from),
        }
    }
}

impl SavedContent {
    /// Converts `content`. For a reminder, `can_wait` says whether it is still wanted when late.
    pub(super) fn of(content: &DeliveryContent, can_wait: bool) -> Self {
        Self(match content {
            DeliveryContent::Activation(activation) => Saved::Activation {
                kind: Kind::of(activation.kind()),
                command: activation.command_line().map(|command| Command {
                    raw_args: command.raw_args().iter().map(OsText::of).collect(),
                    args: command.args().iter().map(OsText::of).collect(),
                    folder: OsText::of(command.folder()),
                }),
            },
            DeliveryContent::Push(message) => Saved::Push(message.clone()),
            DeliveryContent::Reminder(notification) => {
                Saved::Reminder { notification: notification.clone(), can_wait }
            }
        })
    }

    pub(super) fn can_wait(&self) -> bool {
        !matches!(self.0, Saved::Reminder { can_wait: false, .. })
    }

    pub(super) fn to_content(&self) -> DeliveryContent {
        match &self.0 {
            Saved::Activation { kind, command } => {
                let activation = Activation::new(kind.to_kind());
                let list = |args: &[OsText]| args.iter().map(|arg| arg.to_path().into()).collect();
                DeliveryContent::Activation(match command {
                    Some(Command { raw_args, args, folder }) => {
                        let (raw_args, args) = (list(raw_args), list(args));
                        let folder = folder.to_path();
                        activation.with_command_line(CommandLine { raw_args, args, folder })
                    }
                    None => activation,
                })
            }
            Saved::Push(message) => DeliveryContent::Push(message.clone()),
            Saved::Reminder { notification, .. } => DeliveryContent::Reminder(notification.clone()),
        }
    }
}

impl Kind {
    fn of(kind: &ActivationKind) -> Self {
        let target = |target: &Target| match target {
            Target::Link(link) => SavedTarget::Link(link.clone()),
            Target::File(path) => SavedTarget::File(OsText::of(path)),
        };
        match kind {
            ActivationKind::Launch => Self::Launch,
            ActivationKind::Open(targets) => Self::Open(targets.iter().map(target).collect()),
            ActivationKind::Shortcut(shortcut) => Self::Shortcut {
                id: shortcut.id().into(),
                title: shortcut.title().into(),
                link: shortcut.link().map(String::from),
            },
            ActivationKind::Notification(response) => Self::Notification(response.clone()),
            ActivationKind::UserActivity(activity) => Self::Activity {
                activity_type: activity.activity_type().into(),
                url: activity.url().map(String::from),
                info: activity.info().clone(),
            },
            ActivationKind::Widget(link) => Self::Widget(link.clone()),
        }
    }

    fn to_kind(&self) -> ActivationKind {
        let target = |target: SavedTarget| match target {
            SavedTarget::Link(link) => Target::Link(link),
            SavedTarget::File(path) => Target::File(path.to_path()),
        };
        match self.clone() {
            Self::Launch => ActivationKind::Launch,
            Self::Open(targets) => ActivationKind::Open(targets.into_iter().map(target).collect()),
            Self::Shortcut { id, title, link } => ActivationKind::Shortcut(
                link.into_iter().fold(Shortcut::new(id, title), Shortcut::with_link),
            ),
            Self::Notification(response) => ActivationKind::Notification(response),
            Self::Activity { activity_type, url, info } => {
                ActivationKind::UserActivity(UserActivity { activity_type, url, info })
            }
            Self::Widget(link) => ActivationKind::Widget(link),
        }
    }
}
