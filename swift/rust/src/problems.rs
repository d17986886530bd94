//! The reports of deliveries and files that the app could not handle, as Swift reads them.

use crate::{
    events::{Activation, Delivery, Push},
    notification::UserNotification,
};

/// The report of a delivery that will not reach its handler.
#[derive(uniffi::Record)]
pub(crate) struct Undelivered {
    /// The delivery's id, time and attempt.
    delivery: Delivery,
    /// The delivery's content, or `nil` if the content was never written to disk.
    content: Option<DeliveryContent>,
    /// Why the delivery will not reach its handler.
    reason: UndeliveredReason,
    /// A description that leaves out the content, so it is safe to log.
    message: String,
}

/// The content of a delivery.
#[derive(uniffi::Enum)]
pub(crate) enum DeliveryContent {
    /// Links and files, a shortcut, an activity, or a response to a notification.
    Activation(Activation),
    /// A push.
    Push(Push),
    /// A notification to show: a reminder that is due, or the notification in a push.
    Reminder(UserNotification),
}

/// Why a delivery will not reach its handler.
#[derive(uniffi::Enum)]
pub(crate) enum UndeliveredReason {
    /// An earlier run left the delivery, which is now too old.
    Expired,
    /// The last run ended during the action of the delivery's route.
    Interrupted,
    /// Three runs ended inside the delivery's handler.
    GivenUp,
    /// The link was for a secret route, so it waited in memory only, and the last run ended first.
    Secret,
    /// Too many other deliveries are waiting.
    Full,
    /// The system refused to show a reminder.
    NotShown,
    /// Any other reason. The report's `message` names it.
    Other,
}

/// A failure to read or save a stored file.
#[derive(uniffi::Record)]
pub(crate) struct StorageProblem {
    /// What went wrong.
    kind: StorageProblemKind,
    /// A description, with the cause and the file.
    message: String,
}

/// What went wrong with a stored file.
#[derive(uniffi::Enum)]
pub(crate) enum StorageProblemKind {
    /// The file is damaged, or over its size limit. A storage continues with its last good content.
    Corrupt,
    /// A later release wrote the file, so this run's changes are not saved.
    Newer,
    /// The file cannot be read, so this run's changes are not saved.
    Unreadable,
    /// A save failed, as on a full disk. The next save tries again.
    NotSaved,
    /// Some lines in the log of deliveries are damaged. All other lines were used.
    DamagedLog,
    /// A saved scene was not opened, because its value no longer fits the type of its kind.
    SceneValue,
    /// The app crashed three times in a row while restoring its scenes, so it starts without them.
    CrashLoop,
    /// Any other problem. The problem's `message` names it.
    Other,
}

impl From<apphooks::Undelivered> for Undelivered {
    fn from(it: apphooks::Undelivered) -> Self {
        use apphooks::{DeliveryContent as Content, UndeliveredReason as Reason};

        let content = match &it.content {
            Some(Content::Activation(it)) => Some(DeliveryContent::Activation(it.into())),
            Some(Content::Push(it)) => Some(DeliveryContent::Push(it.into())),
            Some(Content::Reminder(it)) => Some(DeliveryContent::Reminder(it.into())),
            _ => None,
        };
        let reason = match it.reason {
            Reason::Expired => UndeliveredReason::Expired,
            Reason::Interrupted => UndeliveredReason::Interrupted,
            Reason::GivenUp => UndeliveredReason::GivenUp,
            Reason::Secret => UndeliveredReason::Secret,
            Reason::Full => UndeliveredReason::Full,
            Reason::NotShown => UndeliveredReason::NotShown,
            _ => UndeliveredReason::Other,
        };
        Self { delivery: it.delivery.into(), content, reason, message: it.to_string() }
    }
}

impl From<apphooks::StorageProblem> for StorageProblem {
    fn from(it: apphooks::StorageProblem) -> Self {
        use apphooks::StorageProblem as Problem;

        let kind = match it {
            Problem::Corrupt { .. } => StorageProblemKind::Corrupt,
            Problem::Newer { .. } => StorageProblemKind::Newer,
            Problem::Unreadable { .. } => StorageProblemKind::Unreadable,
            Problem::NotSaved { .. } => StorageProblemKind::NotSaved,
            Problem::DamagedLog { .. } => StorageProblemKind::DamagedLog,
            Problem::SceneValue { .. } => StorageProblemKind::SceneValue,
            Problem::CrashLoop { .. } => StorageProblemKind::CrashLoop,
            _ => StorageProblemKind::Other,
        };
        Self { kind, message: it.to_string() }
    }
}
