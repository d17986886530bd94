//! The methods by which the hooks, the router and the system report an entry's progress.
//!
//! A call for an entry that is done already is ignored.

use super::{
    EntryKey, Ledger, LinkMark, Waiting,
    entry::{Entry, Extent, Kind, Name},
};
use crate::UndeliveredReason;

impl Ledger {
    /// Records that a handler is about to run. Returns whether the log must be written first.
    pub fn begin_handler(&mut self, key: EntryKey) -> bool {
        self.change(key).is_some_and(|entry| {
            entry.handlers += 1;
            entry.wanted != Extent::Nothing && !entry.written_marks.handling
        })
    }

    /// Records that a handler has returned.
    pub fn end_handler(&mut self, key: EntryKey) {
        if let Some(entry) = self.change(key) {
            entry.handlers = entry.handlers.saturating_sub(1);
            self.finish_if_done(key);
        }
    }

    /// Records that a delegate or a subscriber has received an activation.
    pub fn mark_announced(&mut self, key: EntryKey) {
        if let Some(entry) = self.change(key) {
            entry.is_announced = true;
            self.finish_if_done(key);
        }
    }

    /// Records that an activation is being offered. For each of its links, `for_router` says
    /// whether the router can take the link. Returns the indexes of the links that still need to
    /// open.
    pub fn begin_routing(&mut self, key: EntryKey, for_router: &[bool]) -> Vec<usize> {
        let Some(entry) = self.change(key) else { return Vec::new() };
        // After an update of the app, the activation may have fewer links.
        let gone = Vec::from_iter(entry.links.range(for_router.len()..).map(|(index, _)| *index));
        for index in gone {
            entry.mark_link(index, LinkMark::NoRoute);
        }
        let mut to_open = Vec::new();
        for (index, is_for_router) in for_router.iter().enumerate() {
            if entry.links.get(&index).is_none_or(|mark| *mark == LinkMark::Waiting) {
                let mark = if *is_for_router { LinkMark::Waiting } else { LinkMark::NoRoute };
                entry.mark_link(index, mark);
                to_open.extend(is_for_router.then_some(index));
            }
        }
        entry.is_offered = true;
        let waiting = if to_open.is_empty() { Waiting::Subscriber } else { Waiting::Router };
        self.table.set_waiting(key, waiting);
        self.finish_if_done(key);
        to_open
    }

    /// Records the progress of the activation's link at `index`.
    pub fn mark_link(&mut self, key: EntryKey, index: usize, mark: LinkMark) {
        let Some(entry) = self.change(key) else { return };
        entry.mark_link(index, mark);
        if mark == LinkMark::Acting {
            // Persist the mark even if the sender is not acknowledged yet, so that the action does
            // not run twice.
            entry.want(Extent::WithoutContent);
        } else if entry.open_links == 0 {
            self.table.set_waiting(key, Waiting::Subscriber);
        }
        self.finish_if_done(key);
    }

    /// Records that one of the activation's links is for a secret route, so that the log does not
    /// keep the content.
    pub fn mark_secret(&mut self, key: EntryKey) {
        if let Some(entry) = self.change(key) {
            entry.is_secret = true;
            entry.want(Extent::Nothing);
        }
    }

    /// Records what a link in the router, or a push in the hooks, now waits for.
    pub fn set_waiting(&mut self, key: EntryKey, waiting: Waiting) {
        if self.table.get(key).is_some_and(|it| it.kind == Kind::Push || it.open_links > 0) {
            self.table.set_waiting(key, waiting);
        }
    }

    /// Records that no service could show the reminder. The reminder waits for
    /// [`retry_reminders`](Self::retry_reminders), or is reported if its trigger skips missed
    /// times.
    pub fn postpone_reminder(&mut self, key: EntryKey) {
        match self.change(key) {
            Some(entry) if entry.can_wait => {
                entry.is_announced = true;
                self.table.set_waiting(key, Waiting::NotificationServer);
            }
            _ => self.give_up(key, UndeliveredReason::NotShown),
        }
    }

    /// Queues the postponed reminders again, now that notifications can be shown.
    pub fn retry_reminders(&mut self) {
        self.table.move_all(Waiting::NotificationServer, Waiting::EarlierReminder);
    }

    /// Cancels the due reminder with this id. Returns whether there was one.
    pub fn cancel_reminder(&mut self, id: &str) -> bool {
        self.table.count(Kind::Reminder) > 0
            && self.table.find(&Name::Reminder(id.into())).map(|key| self.finish(key)).is_some()
    }

    /// Stops delivering an entry, and queues its report as undelivered.
    pub fn give_up(&mut self, key: EntryKey, reason: UndeliveredReason) {
        self.report(key, reason);
        self.table.set_waiting(key, Waiting::Report);
    }

    /// Records that the app has received the report of an undelivered entry.
    pub fn handle_reported(&mut self, key: EntryKey) {
        let Some(entry) = self.change(key) else { return };
        // A secret link was lost without being handled. If its sender repeats it, it should open.
        entry.may_come_again &= entry.report.take() != Some(UndeliveredReason::Secret);
        if entry.waiting == Waiting::Report {
            return self.finish(key);
        }
        // Reports come before any link of this run is offered, so every link that is still marked
        // `Acting` was interrupted in the last run.
        let acting = entry.links.iter().filter(|(_, mark)| **mark == LinkMark::Acting);
        for index in Vec::from_iter(acting.map(|(index, _)| *index)) {
            entry.mark_link(index, LinkMark::Done);
        }
    }

    pub(super) fn report(&mut self, key: EntryKey, reason: UndeliveredReason) {
        if let Some(entry) = self.change(key) {
            entry.report.get_or_insert(reason);
            self.reports.insert(key);
        }
    }

    fn finish_if_done(&mut self, key: EntryKey) {
        if self.table.get(key).is_some_and(Entry::is_done) {
            self.finish(key);
        }
    }
}
