use std::time::Duration;

use crate::{App, Notification, Reply};

/// How long an exit waits for a notification that is on its way.
const POST_LIMIT: Duration = Duration::from_secs(2);

/// Shows notifications. Responses arrive on [`Hooks::notification_response`].
///
/// [`Hooks::notification_response`]: crate::Hooks::notification_response
#[derive(Clone, Copy, Debug)]
pub struct Notifications<'app> {
    pub(crate) app: &'app App,
}

impl Notifications<'_> {
    /// Shows a notification, in place of an earlier one with the same id.
    pub fn post(self, notification: Notification) -> Reply<(), NotifyError> {
        let task = self.app.begin_background_task("a notification", POST_LIMIT);
        let (responder, reply) = Reply::new(task, || NotifyError::Exited);
        self.app.platform().post_notification(notification, responder);
        reply
    }
}

/// Why a notification was not shown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotifyError {
    /// Nothing here shows notifications.
    #[error("notifications cannot be shown: {0}")]
    Unavailable(String),
    /// The system refused this one.
    #[error("the system refused the notification: {0}")]
    Refused(String),
    /// The app exited first.
    #[error("the app exited before the notification was shown")]
    Exited,
}
