//! Answers the senders that wait to learn whether the app accepts their activation.
//!
//! Acceptance makes a second launch exit with success. So an activation is accepted only once it is
//! done or written to the log.

use std::time::Duration;

use apphooks_core::{
    Uptime,
    ledger::{EntryKey, NotAdmitted, Waiting},
};

use super::driver::Driver;
use crate::{
    ActivationKind,
    handles::delivery::admit_activation,
    port::{Offer, Refusal, Sender},
};

/// Half of the time for which a second launch waits for an app that is starting.
const MODULES_LIMIT: Duration = Duration::from_secs(30);

pub(super) struct Unanswered {
    /// `None` if the sender only asks whether the app is running and not about to quit.
    key: Option<EntryKey>,
    sender: Box<dyn Sender>,
    /// An activation that cannot be written is lost if a module fails. So its answer waits for the
    /// modules, until this time.
    waits_for_modules_until: Option<Uptime>,
}

impl Driver {
    pub(super) fn handle_offer(&mut self, Offer { activation, id, mut sender }: Offer) {
        if self.lifecycle.is_terminating() {
            return sender.answer(Err(Refusal::Exiting));
        } else if !sender.is_waiting() {
            return tracing::debug!("dropped an activation whose sender has given up");
        }
        let Some(activation) = activation else { return self.answer_later(None, sender) };
        if *activation.kind() == ActivationKind::Launch && self.subscribers.is_full() {
            return sender.answer(Err(Refusal::Full));
        }
        match admit_activation(&self.app, activation, id) {
            Ok(key) => {
                self.release(key);
                self.answer_later(Some(key), sender);
            }
            // The sender is retrying, because a run was killed before it could answer.
            Err(NotAdmitted::Repeat) => sender.answer(Ok(())),
            Err(NotAdmitted::Full | NotAdmitted::Invalid) => sender.answer(Err(Refusal::Full)),
        }
    }

    /// Writes this turn's changes and the deliveries that still wait, and then answers the senders.
    pub(super) fn commit_and_answer(&mut self) {
        let (store, is_exiting) = (self.app.store(), self.lifecycle.is_terminating());
        let mut accepted = Vec::new();
        for unanswered in std::mem::take(&mut self.unanswered) {
            let is_untouched = |key| store.ledger(|ledger| ledger.withdraw(key));
            if is_exiting && unanswered.key.is_none_or(is_untouched) {
                // The sender then becomes the app, and opens the link sooner than a later launch
                // would.
                unanswered.sender.answer(Err(Refusal::Exiting));
            } else if !is_exiting && self.must_wait(&unanswered) {
                self.unanswered.push(unanswered);
            } else {
                unanswered.key.inspect(|key| store.ledger(|ledger| ledger.keep(*key)));
                accepted.push(unanswered);
            }
        }
        if store.commit() {
            for unanswered in accepted {
                unanswered.sender.answer(Ok(()));
            }
        } else {
            self.unanswered.extend(accepted);
        }
    }

    /// Returns when the next sender stops waiting for the modules.
    pub(super) fn senders_deadline(&self, now: Uptime) -> Option<Uptime> {
        let limits = self.unanswered.iter().filter_map(|it| it.waits_for_modules_until);
        limits.filter(|until| *until > now).min()
    }

    fn answer_later(&mut self, key: Option<EntryKey>, sender: Box<dyn Sender>) {
        let can_be_written = |key| self.app.store().ledger(|ledger| ledger.can_be_written(key));
        let waits = sender.can_take_over() && !key.is_none_or(can_be_written);
        let waits_for_modules_until = waits.then(|| self.app.main().now() + MODULES_LIMIT);
        self.unanswered.push(Unanswered { key, sender, waits_for_modules_until });
    }

    fn must_wait(&self, unanswered: &Unanswered) -> bool {
        let Some(key) = unanswered.key else { return self.may_quit() };
        match self.app.store().ledger(|ledger| ledger.waiting(key)) {
            Some(Waiting::QuitAnswer) => true,
            Some(Waiting::Modules) => {
                unanswered.waits_for_modules_until.is_some_and(|it| it > self.app.main().now())
            }
            _ => false,
        }
    }
}
