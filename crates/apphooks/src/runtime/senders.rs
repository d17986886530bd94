//! Answers those who wait to hear whether the app takes their activation.
//!
//! A yes ends a second launch with success, so it is given only for what is done or written.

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

/// Half of what a second launch waits, from its own start, for an app that starts.
const MODULES_LIMIT: Duration = Duration::from_secs(30);

pub(super) struct Unanswered {
    /// There is none if the sender only asks whether the app is there to stay.
    key: Option<EntryKey>,
    sender: Box<dyn Sender>,
    /// What cannot be written is lost if a module fails, so its yes waits for them until this time.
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
            // It has missed the answer of a run that was killed.
            Err(NotAdmitted::Repeat) => sender.answer(Ok(())),
            Err(NotAdmitted::Full | NotAdmitted::Invalid) => sender.answer(Err(Refusal::Full)),
        }
    }

    /// Writes what this turn has changed and what it has left waiting, and then tells the senders.
    pub(super) fn commit_and_answer(&mut self) {
        let (store, is_exiting) = (self.app.store(), self.lifecycle.is_terminating());
        let mut accepted = Vec::new();
        for unanswered in std::mem::take(&mut self.unanswered) {
            let is_untouched = |key| store.ledger(|ledger| ledger.withdraw(key));
            if is_exiting && unanswered.key.is_none_or(is_untouched) {
                // The sender becomes the app, which opens the link sooner than a later launch would.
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

    /// When the next sender stops waiting for the modules.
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
