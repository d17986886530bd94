//! The alerts of a scene, of which the oldest is shown, and those that wait for any window.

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
    /// It takes the place of the button that was pressed.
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
        // The user may take any time, so an alert does not hold off the exit.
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
    /// Shows an alert above the scene's content, after those that it has already.
    ///
    /// It waits for the scene to have a window. Until it is answered, that window takes no other
    /// input, and all commands but [`QUIT`](crate::Command::QUIT) are disabled. It stays if the
    /// reply is dropped, and is not restored in the next run.
    ///
    /// # Errors
    /// [`AlertError::Cancelled`] if the user cancels. The other errors mean that the user gave no
    /// answer.
    pub fn show_alert<T: Send + 'static>(&self, alert: Alert<T>) -> Reply<T, AlertError> {
        let (alert, reply) = QueuedAlert::new(alert);
        self.queue_alert(alert);
        reply
    }

    /// Removes the alert that is shown and those that wait, as when the app locks.
    pub fn withdraw_alerts(&self) {
        self.change_alerts(mem::take).into_iter().for_each(|it| it.refuse(AlertError::Withdrawn));
    }

    /// For adapters: the user has pressed the button at this place in the alert. Repeats do no harm.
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
        // An attached window is the app's own, and shows alerts only if the app draws them.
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
        // Menus follow whether their commands are enabled.
        self.app().main().wake();
        result
    }
}

impl Scenes<'_> {
    /// Shows an [alert](Scene::show_alert) in the front scene, or else in the next that opens.
    ///
    /// # Errors
    /// As for [`Scene::show_alert`].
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

    /// Gives the front scene the alerts that have waited for one.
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
