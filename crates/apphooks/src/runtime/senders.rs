//! Answers those who wait to hear whether the app takes their activation.
//!
//! A yes ends a second launch with success, so it is given only for what is done or written.

use apphooks_core::ledger::{EntryKey, NotAdmitted, Waiting};

use super::driver::Driver;
use crate::{
    ActivationKind,
    handles::delivery::admit_activation,
    port::{Offer, Refusal, Sender},
};

/// A sender with its entry, or with none if it only asks whether the app is there to stay.
pub(super) type Unanswered = (Option<EntryKey>, Box<dyn Sender>);

impl Driver {
    pub(super) fn handle_offer(&mut self, Offer { activation, id, mut sender }: Offer) {
        if self.lifecycle.is_terminating() {
            return sender.answer(Err(Refusal::Exiting));
        } else if !sender.is_waiting() {
            return tracing::debug!("dropped an activation whose sender has given up");
        }
        let Some(activation) = activation else { return self.unanswered.push((None, sender)) };
        if *activation.kind() == ActivationKind::Launch && self.subscribers.is_full() {
            return sender.answer(Err(Refusal::Full));
        }
        match admit_activation(&self.app, activation, id) {
            Ok(key) => {
                self.release(key);
                self.unanswered.push((Some(key), sender));
            }
            // It has missed the answer of a run that was killed.
            Err(NotAdmitted::Repeat) => sender.answer(Ok(())),
            Err(NotAdmitted::Full | NotAdmitted::Invalid) => sender.answer(Err(Refusal::Full)),
        }
    }

    /// Writes what this turn has changed and what it has left waiting, and then tells the senders.
    pub(super) fn commit_and_answer(&mut self) {
        let (store, is_exiting) = (self.app.store(), self.lifecycle.is_terminating());
        let may_quit = self.may_quit();
        let mut accepted = Vec::new();
        for (key, sender) in std::mem::take(&mut self.unanswered) {
            let is_untouched = |key| store.ledger(|ledger| ledger.withdraw(key));
            let is_held_up = |key| store.ledger(|it| it.waiting(key)) == Some(Waiting::QuitAnswer);
            if is_exiting && key.is_none_or(is_untouched) {
                // The sender becomes the app, which opens the link sooner than a later launch would.
                sender.answer(Err(Refusal::Exiting));
            } else if !is_exiting && key.map_or(may_quit, is_held_up) {
                self.unanswered.push((key, sender));
            } else {
                key.inspect(|key| store.ledger(|ledger| ledger.keep(*key)));
                accepted.push((key, sender));
            }
        }
        if store.commit() {
            for (_, sender) in accepted {
                sender.answer(Ok(()));
            }
        } else {
            self.unanswered.extend(accepted);
        }
    }
}
