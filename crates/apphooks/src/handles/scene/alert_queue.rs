//! Queues of alerts. Each scene shows its oldest alert, and the app holds those without a window.

use std::{
    collections::VecDeque,
    mem,
    sync::atomic::{AtomicU64, Ordering},
};

use super::{Alert, AlertError, AlertId, Scene, Scenes, ShownAlert};
use crate::{ExitedError, FormFactor, Reply, emit::emit_change, lock, port::Answer};

const MAX_ALERTS: usize = 64;

pub(crate) type AlertQueue = VecDeque<QueuedAlert>;

pub(crate) struct QueuedAlert {
    shown: ShownAlert,
    /// Receives the index of the button that was pressed.
    answer: Answer<Result<usize, AlertError>>,
}

impl QueuedAlert {
    fn new<T: Send + 'static>(mut alert: Alert<T>) -> (Self, Reply<T, AlertError>) {
        static LAST_ID: AtomicU64 = AtomicU64::new(0);

        if alert.buttons.is_empty() {
            alert = alert.with_cancel_button("OK");
        }
        let Alert { title, message, buttons } = alert;
        let (buttons, values): (_, Vec<_>) = buttons.into_iter().unzip();
        let id = AlertId(LAST_ID.fetch_add(1, Ordering::Relaxed));
        // The user may never answer, so an alert does not delay the app's exit.
        let (answer, reply) = Reply::holding(());
        let value_of = |place| values.into_iter().nth(place).flatten().ok_or(AlertError::Cancelled);
        let answer = answer.map(|pressed: Result<usize, _>| pressed.and_then(value_of));
        (Self { shown: ShownAlert { id, title, message, buttons }, answer }, reply)
    }

    fn refuse(self, error: AlertError) {
        self.answer.give(Err(error));
    }
}

impl Scene {
    /// Shows an alert above the scene's content, and returns a reply with the user's answer.
    ///
    /// The alert waits until the scene has a window, and the scene's earlier alerts are answered.
    /// Until the user answers, the window takes no other input, and all its commands except
    /// [`QUIT`](crate::Command::QUIT) are disabled.
    ///
    /// Dropping the reply does not remove the alert. An alert is not restored in the next run. See
    /// [`Alert`] for an example.
    ///
    /// # Errors
    /// - [`AlertError::Cancelled`] if the user presses the cancel button.
    /// - [`AlertError::Withdrawn`] if the app withdraws the alert, or the scene is discarded.
    /// - [`AlertError::NoUi`] if the app runs without a UI, or the window is
    ///   [attached](Scenes::window) and its [`alert`](crate::SceneHooks::alert) hook has no
    ///   subscriber.
    /// - [`AlertError::Full`] if the scene has 64 alerts already.
    /// - [`AlertError::Exited`] if the app exits before the user answers.
    #[doc(alias("alert", "confirmationDialog"))]
    pub fn show_alert<T: Send + 'static>(&self, alert: Alert<T>) -> Reply<T, AlertError> {
        let (alert, reply) = QueuedAlert::new(alert);
        self.queue_alert(alert);
        reply
    }

    /// Removes the scene's shown and waiting alerts, as an app may do when it locks itself.
    ///
    /// Each alert's reply is [`AlertError::Withdrawn`].
    pub fn withdraw_alerts(&self) {
        self.change_alerts(mem::take).into_iter().for_each(|it| it.refuse(AlertError::Withdrawn));
    }

    /// Reports that the user has pressed the alert's button with this index. For adapters.
    ///
    /// The call does nothing if the alert is no longer shown or has no such button, so repeating it
    /// is harmless.
    pub fn answer_alert(&self, alert: AlertId, button: usize) {
        let is_it = |it: &mut QueuedAlert| it.shown.id == alert && button < it.shown.buttons.len();
        if let Some(answered) = self.change_alerts(|alerts| alerts.pop_front_if(is_it)) {
            answered.answer.give(Ok(button));
        }
    }

    pub(super) fn has_alert(&self) -> bool {
        !lock(&self.0.alerts).is_empty()
    }

    fn queue_alert(&self, alert: QueuedAlert) {
        // The app draws an attached window itself, and may not draw alerts at all.
        let is_undrawn = self.is_attached() && !self.hooks().alert.has_subscribers();
        if is_undrawn || self.app().scenes().form_factor() == FormFactor::Headless {
            return alert.refuse(AlertError::NoUi);
        }
        let refused = self.change_alerts(|alerts| match alerts.len() {
            _ if self.hooks().alert().is_closed() => Some((alert, AlertError::Withdrawn)),
            MAX_ALERTS.. => Some((alert, AlertError::Full)),
            _ => {
                alerts.push_back(alert);
                None
            }
        });
        if let Some((alert, error)) = refused {
            alert.refuse(error);
        }
    }

    fn change_alerts<R>(&self, change: impl FnOnce(&mut AlertQueue) -> R) -> R {
        let mut alerts = lock(&self.0.alerts);
        let result = change(&mut alerts);
        emit_change(&self.hooks().alert, alerts.front().map(|alert| alert.shown.clone()));
        drop(alerts);
        // An alert disables commands, so the menus may need an update.
        self.app().main().wake();
        result
    }
}

impl Scenes<'_> {
    /// Shows an [alert](Scene::show_alert) in the front scene, and returns a reply with the answer.
    ///
    /// If the app has no window, the alert waits for the next window that opens.
    ///
    /// # Errors
    /// The same as for [`Scene::show_alert`]. [`AlertError::Full`] also if 64 alerts are waiting
    /// for a window already.
    pub fn show_alert<T: Send + 'static>(self, alert: Alert<T>) -> Reply<T, AlertError> {
        let (alert, reply) = QueuedAlert::new(alert);
        let mut sessions = lock(&self.app.scene_registry().sessions);
        if self.app.hooks().scene_event().is_closed() {
            drop(sessions);
            alert.refuse(ExitedError.into());
        } else if sessions.alerts.len() >= MAX_ALERTS {
            drop(sessions);
            alert.refuse(AlertError::Full);
        } else {
            sessions.alerts.push_back(alert);
            drop(sessions);
            self.app.main().wake();
        }
        reply
    }

    /// Moves the alerts that were waiting for a window to the front scene.
    pub(crate) fn show_waiting_alerts(self) {
        let sessions = &self.app.scene_registry().sessions;
        if lock(sessions).alerts.is_empty() {
            return;
        }
        let take = || mem::take(&mut lock(sessions).alerts).into_iter();
        if let Some(scene) = self.front() {
            take().for_each(|alert| scene.queue_alert(alert));
        } else if self.form_factor() == FormFactor::Headless {
            take().for_each(|alert| alert.refuse(AlertError::NoUi));
        }
    }
}
