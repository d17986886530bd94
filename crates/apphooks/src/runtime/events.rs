//! What the driver does with each arrival from the platform.

use apphooks_core::{Uptime, lifecycle::Input};

use super::{
    Arrival,
    driver::{Driver, Stage},
};
use crate::{
    Activation, ActivationKind,
    host::Answer,
    platform::{Cause, News},
};

#[derive(Default)]
pub(super) struct Intake {
    is_platform_ready: bool,
    default_cause: Option<(Uptime, Option<Activation>)>,
    flushes: Vec<Answer<()>>,
}

impl Intake {
    pub(super) fn answer_flushes(&mut self) {
        self.flushes.drain(..).for_each(|flush| flush.give(()));
    }
}

impl Driver {
    pub(super) fn receive(&mut self, arrival: Arrival) {
        let now = self.app.platform().now();
        match arrival {
            Arrival::Ready => self.intake.is_platform_ready = true,
            Arrival::Input(input) => self.handle(input),
            Arrival::Cause(cause) => self.offers.open.push_back((Some(cause), None)),
            Arrival::DefaultCause(cause, wait) => {
                self.intake.default_cause = Some((now + wait, cause));
            }
            #[cfg(any(target_os = "linux", target_os = "macos", windows))]
            Arrival::Errand(errand) => errand.run(self),
            Arrival::Flush(answer) => self.intake.flushes.push(answer),
            Arrival::News(news) => {
                self.idle.stir(now);
                if matches!(news, News::Push(_)) {
                    self.determine(None);
                }
                self.audience.hear(news);
            }
            Arrival::Session(session, news) => {
                for cause in self.director.hear_session(&session, news, &mut self.audience) {
                    if self.offers.open.is_empty() {
                        self.take(cause);
                    } else {
                        self.offers.open.push_back((Some(cause), None));
                    }
                }
                self.director.finish_connecting(None, &mut self.audience);
                self.app.mailbox().ring();
            }
            Arrival::Offer(cause, receipt) => self.offers.open.push_back((cause, Some(receipt))),
        }
    }

    /// Lets the launch finish once the platform is ready and the cause of the launch is known.
    /// Returns until when it waits for that cause.
    pub(super) fn await_cause(&mut self, now: Uptime) -> Option<Uptime> {
        if self.stage != Stage::Connecting {
            return None;
        }
        // What has arrived in time counts, however long the main thread has been busy.
        let is_due = |(due, _): &mut _| *due <= now && !self.app.mailbox().has_arrivals();
        if let Some((_, cause)) = self.intake.default_cause.take_if(is_due) {
            self.determine(cause);
        }
        if self.intake.is_platform_ready && self.lifecycle.is_determined() {
            self.stage = Stage::StartingModules;
            self.app.mailbox().ring();
        }
        let due = self.intake.default_cause.as_ref().map(|(due, _)| *due);
        due.filter(|_| !self.lifecycle.is_determined())
    }

    fn determine(&mut self, cause: Option<Activation>) {
        self.lifecycle.determine(cause);
        self.flush();
    }

    pub(super) fn take(&mut self, cause: Cause) {
        let Some(activation) = cause.into_activation(&self.app) else { return };
        if self.lifecycle.is_terminating() {
            self.leave_undelivered(&activation);
        } else {
            self.handle(Input::Activation(activation));
        }
    }

    /// The app quits without having delivered this.
    pub(super) fn leave_undelivered(&self, activation: &Activation) {
        match activation.kind() {
            // Its sender cannot be told to try again.
            ActivationKind::Notification(response) => {
                self.app.shared.center.keep_for_next_run(response.clone());
            }
            ActivationKind::Launch => {}
            kind => tracing::warn!(?kind, "the app quit before it took an activation"),
        }
    }
}
