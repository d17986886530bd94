//! What the hooks, the router and the system tell the ledger about an entry.
//!
//! News of an entry that is done already is ignored.

use super::{
    EntryKey, Ledger, LinkMark, Waiting,
    entry::{Entry, Extent, Kind, Name},
};
use crate::UndeliveredReason;

impl Ledger {
    /// A handler is about to run. Returns whether the log must be told before it does.
    pub fn begin_handler(&mut self, key: EntryKey) -> bool {
        self.change(key).is_some_and(|entry| {
            entry.handlers += 1;
            entry.wanted != Extent::Nothing && !entry.written_marks.handling
        })
    }

    /// A handler has returned.
    pub fn end_handler(&mut self, key: EntryKey) {
        if let Some(entry) = self.change(key) {
            entry.handlers = entry.handlers.saturating_sub(1);
            self.finish_if_done(key);
        }
    }

    /// A delegate or a subscriber has had an activation.
    pub fn mark_announced(&mut self, key: EntryKey) {
        if let Some(entry) = self.change(key) {
            entry.is_announced = true;
            self.finish_if_done(key);
        }
    }

    /// An activation is being offered. `for_router` says of each of its links whether the router
    /// can take it. Returns the indexes of the links that are still to open.
    pub fn begin_routing(&mut self, key: EntryKey, for_router: &[bool]) -> Vec<usize> {
        let Some(entry) = self.change(key) else { return Vec::new() };
        // An update of the app may have taken a link away.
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

    /// One link of an activation has come this far.
    pub fn mark_link(&mut self, key: EntryKey, index: usize, mark: LinkMark) {
        let Some(entry) = self.change(key) else { return };
        entry.mark_link(index, mark);
        if mark == LinkMark::Acting {
            // So that the action does not run twice, even if its sender has had no answer yet.
            entry.want(Extent::WithoutContent);
        } else if entry.open_links == 0 {
            self.table.set_waiting(key, Waiting::Subscriber);
        }
        self.finish_if_done(key);
    }

    /// A link of the activation has turned out to be for a secret route.
    pub fn mark_secret(&mut self, key: EntryKey) {
        if let Some(entry) = self.change(key) {
            entry.is_secret = true;
            entry.want(Extent::Nothing);
        }
    }

    /// Says what a link in the router, or a push in the hooks, now waits for.
    pub fn set_waiting(&mut self, key: EntryKey, waiting: Waiting) {
        if self.table.get(key).is_some_and(|it| it.kind == Kind::Push || it.open_links > 0) {
            self.table.set_waiting(key, waiting);
        }
    }

    /// Nothing could show the reminder. It waits for
    /// [`retry_reminders`](Self::retry_reminders), unless its trigger skips what was missed.
    pub fn postpone_reminder(&mut self, key: EntryKey) {
        match self.change(key) {
            Some(entry) if entry.can_wait => {
                entry.is_announced = true;
                self.table.set_waiting(key, Waiting::NotificationServer);
            }
            _ => self.give_up(key, UndeliveredReason::NotShown),
        }
    }

    /// Notifications can be shown again.
    pub fn retry_reminders(&mut self) {
        self.table.move_all(Waiting::NotificationServer, Waiting::EarlierReminder);
    }

    /// Cancels the due reminder with this id. Returns whether there was one.
    pub fn cancel_reminder(&mut self, id: &str) -> bool {
        self.table.count(Kind::Reminder) > 0
            && self.table.find(&Name::Reminder(id.into())).map(|key| self.finish(key)).is_some()
    }

    /// Ends an entry with a report.
    pub fn give_up(&mut self, key: EntryKey, reason: UndeliveredReason) {
        self.report(key, reason);
        self.table.set_waiting(key, Waiting::Report);
    }

    /// The app has been told of a loss.
    pub fn handle_reported(&mut self, key: EntryKey) {
        let Some(entry) = self.change(key) else { return };
        // A link that was only lost may come again, and should then open.
        entry.may_come_again &= entry.report.take() != Some(UndeliveredReason::Secret);
        if entry.waiting == Waiting::Report {
            return self.finish(key);
        }
        // Reports come before any link of this run is offered, so these are the interrupted ones.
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
