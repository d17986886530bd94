//! Answers the senders that wait to hear whether the app takes their activation.
//!
//! A yes ends a second launch with success, so it is not given for what a quit may yet drop.

use std::{collections::VecDeque, time::Duration};

use apphooks_core::{Uptime, lifecycle::Refusal};

use super::{Receipt, driver::Driver};
use crate::platform::Cause;

/// Half of what a sender waits, from its own start, for an app that starts.
const LAUNCH_WAIT: Duration = Duration::from_secs(30);

type Sender = Box<dyn Receipt>;

#[derive(Default)]
pub(super) struct Offers {
    /// Not yet taken. Those whose senders wait for no answer are here too, to keep the order.
    pub(super) open: VecDeque<(Option<Cause>, Option<Sender>)>,
    /// Taken. Their senders hear so once the launch has finished, or at this time.
    unconfirmed: VecDeque<(Sender, Uptime)>,
}

impl Driver {
    /// Answers those that can be answered, and returns when to call again.
    pub(super) fn answer_offers(&mut self, now: Uptime) -> Option<Uptime> {
        let is_exiting = self.lifecycle.is_terminating();
        let is_launching = !is_exiting && !self.lifecycle.has_launched();
        let is_due = |(_, due): &mut (_, Uptime)| !is_launching || *due <= now;
        while let Some((receipt, _)) = self.offers.unconfirmed.pop_front_if(is_due) {
            if is_exiting && !self.lifecycle.has_launched() {
                receipt.refuse(Refusal::Exiting);
            } else {
                receipt.accept();
            }
        }

        let undecided = self.lifecycle.undecided_until().filter(|until| *until > now);
        // One for each turn, so that the app can react to it before the next.
        let may_quit = || undecided.is_some() || self.app.mailbox().has_quit_command();
        let is_free = |_: &mut _| is_exiting || !may_quit();
        if let Some((cause, receipt)) = self.offers.open.pop_front_if(is_free) {
            let postpone_until = is_launching.then(|| now + LAUNCH_WAIT);
            if receipt.is_none_or(|receipt| self.agree(cause.as_ref(), receipt, postpone_until))
                && let Some(cause) = cause
            {
                self.take(cause);
            }
            self.app.mailbox().ring();
        }
        let confirmation = self.offers.unconfirmed.front().map(|(_, due)| *due);
        undecided.into_iter().chain(confirmation).min()
    }

    /// Answers all that are left at the exit.
    pub(super) fn answer_last_offers(&mut self) {
        while !self.offers.open.is_empty() || !self.offers.unconfirmed.is_empty() {
            self.answer_offers(self.app.platform().now());
        }
    }

    /// Returns whether the app and the sender agree that the app takes it.
    fn agree(
        &mut self,
        cause: Option<&Cause>,
        mut receipt: Sender,
        postpone_until: Option<Uptime>,
    ) -> bool {
        let full = || self.audience.is_full().then_some(Refusal::Full);
        match (self.lifecycle.refusal().or_else(full), cause) {
            // Nobody repeats a click, and it can be kept for the next run.
            (None, _) | (Some(Refusal::Exiting), Some(Cause::Reaction(_))) => {}
            (Some(refusal), _) => {
                receipt.refuse(refusal);
                return false;
            }
        }
        let Some(due) = postpone_until.filter(|_| receipt.postpone()) else {
            return receipt.accept();
        };
        self.offers.unconfirmed.push_back((receipt, due));
        true
    }
}
