//! Recovers the deliveries that an earlier run left in the log.

use jiff::Timestamp;

use super::{
    Arrival, Expiry, Ledger, LinkMark, SavedLedger, Waiting,
    entry::{Entry, Extent, Kind},
    record::SavedEntry,
};
use crate::{Delivery, DeliveryContent, DeliveryId, Manifest, UndeliveredReason};

/// How many runs may end inside a handler of one delivery.
const MAX_ATTEMPTS: u32 = 3;

impl Ledger {
    /// Creates a ledger that continues from `saved`. New deliveries get the ids after `first_id`.
    pub fn new(
        saved: &SavedLedger,
        manifest: &Manifest,
        expiry: Expiry,
        first_id: DeliveryId,
        now: Timestamp,
    ) -> Self {
        let handled = saved.handled.clone();
        let mut ledger = Self { handled, expiry, last_id: first_id.get(), ..Self::default() };
        for entry in saved.entries.values() {
            ledger.inherit(entry, manifest, now);
        }
        ledger
    }

    /// Adds a delivery that an earlier release of `apphooks` stored outside the log. That release
    /// enforced its own limits, so only a repeated delivery is dropped.
    pub fn take_over(&mut self, arrival: Arrival, now: Timestamp) {
        let mut entry = self.entry_for(arrival, now);
        if self.table.find(&entry.name()).is_none() && !self.handled.contains(&entry.name()) {
            entry.waiting = match entry.kind {
                Kind::Push => Waiting::Modules,
                Kind::Reminder => Waiting::EarlierReminder,
                Kind::Activation | Kind::Transient => Waiting::QuitAnswer,
            };
            let key = self.table.insert(entry);
            self.keep(key);
        }
    }

    /// Whether the last run ended inside a handler of a delivery.
    pub fn has_crashed_in_handler(&self) -> bool {
        self.has_crashed_in_handler
    }

    fn inherit(&mut self, saved: &SavedEntry, manifest: &Manifest, now: Timestamp) {
        let delivery = Delivery::new(saved.id, saved.at, saved.marks.attempt);
        let mut entry = Entry::new(delivery, saved.content.as_ref().map(|it| it.to_content()));
        let has_content = entry.content.is_some();
        entry.can_wait = saved.content.as_ref().is_none_or(|content| content.can_wait());
        (entry.is_inherited, entry.may_come_again) = (true, true);
        (entry.is_announced, entry.written_marks) = (saved.marks.announced, saved.marks);
        entry.written = if has_content { Extent::Whole } else { Extent::WithoutContent };
        entry.wanted = entry.written;

        let (mut has_crashed, mut was_interrupted) = (saved.marks.handling, false);
        for (&index, &mark) in &saved.links {
            entry.mark_link(index, mark);
            match mark {
                LinkMark::ActingRepeatably if has_content => {
                    has_crashed = true;
                    entry.mark_link(index, LinkMark::Waiting);
                }
                LinkMark::Acting | LinkMark::ActingRepeatably => was_interrupted = true,
                _ => {}
            }
        }
        self.has_crashed_in_handler |= has_crashed || was_interrupted;
        entry.delivery.attempt = delivery.attempt.saturating_add(has_crashed.into());
        let attempt = entry.delivery.attempt;

        entry.waiting = first_wait(entry.content.as_ref(), manifest);
        let loss = match entry.content {
            _ if was_interrupted => Some(UndeliveredReason::Interrupted),
            None => Some(UndeliveredReason::Secret),
            Some(_) if attempt > MAX_ATTEMPTS => Some(UndeliveredReason::GivenUp),
            Some(_) => entry.has_expired(self.expiry, now).then_some(UndeliveredReason::Expired),
        };
        // The other links of an interrupted activation still open.
        let has_other_links = matches!(&entry.content,
            Some(DeliveryContent::Activation(activation)) if activation.targets().len() > 1);
        let goes_on = was_interrupted && has_other_links && attempt <= MAX_ATTEMPTS;
        let key = self.table.insert(entry);
        self.changed.insert(key);
        match loss {
            // The handler of the report keeps crashing too, so drop the entry.
            Some(_) if attempt > 2 * MAX_ATTEMPTS => self.finish(key),
            Some(reason) if goes_on => self.report(key, reason),
            Some(reason) => self.give_up(key, reason),
            None => {}
        }
    }
}

fn first_wait(content: Option<&DeliveryContent>, manifest: &Manifest) -> Waiting {
    match content {
        // An old link must not open a window in a run that the system has started for a push.
        Some(DeliveryContent::Activation(activation)) if activation.is_foreground(manifest) => {
            Waiting::Window
        }
        Some(DeliveryContent::Activation(_)) => Waiting::QuitAnswer,
        Some(DeliveryContent::Push(_)) => Waiting::Modules,
        Some(DeliveryContent::Reminder(_)) => Waiting::EarlierReminder,
        None => Waiting::Report,
    }
}
