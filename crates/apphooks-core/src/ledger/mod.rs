//! The deliveries that are not done yet, and what each of them waits for.
//!
//! The ledger has one *entry* for each such delivery. It decides the next [`Step`] for each entry,
//! and produces the [`Record`]s of its log. The store writes that log to disk.
//!
//! An activation is *offered* once it has been passed to the hooks and the router in this run. It
//! is *announced* once a delegate or a subscriber has received it. An entry's *marks* record such
//! progress in the log. A handler's *effects* are its changes to stored values.

mod content;
mod entry;
mod messages;
mod progress;
mod record;
mod recovery;
mod table;

use std::{collections::BTreeSet, mem};

pub use content::SavedContent;
use entry::{Entry, Extent, Kind, Name};
use jiff::Timestamp;
pub use messages::{Arrival, EntryKey, Expiry, NotAdmitted, Readiness, Routing, Step, Waiting};
use record::Handled;
pub use record::{LinkMark, Marks, Record, SavedLedger};
use table::Table;

use crate::{Delivery, DeliveryContent, DeliveryId, Undelivered, UndeliveredReason};

/// How many deliveries of one kind can wait.
pub const MAX_WAITING: usize = 4096;
/// The most text that all waiting activations can have together.
const MAX_BYTES: usize = 32 * 1024 * 1024;
/// An upper bound on the size of the arguments of a launch from an icon.
const PLAIN_LAUNCH_BYTES: usize = 4096;

/// The deliveries that are not done yet, in the order of their arrival.
#[derive(Debug, Default)]
pub struct Ledger {
    table: Table,
    /// The entries that must be reported as undelivered.
    reports: BTreeSet<EntryKey>,
    handled: Handled,
    expiry: Expiry,
    last_id: u64,
    has_crashed_in_handler: bool,
    /// The entries that may have changes that are not in the log yet.
    changed: BTreeSet<EntryKey>,
    /// The records of entries that have finished since the last write.
    finished: Vec<Record>,
    /// The records of finished entries that were never in the log. These records are written only
    /// together with a handler's effects.
    finished_unwritten: Vec<Record>,
}

impl Ledger {
    /// Returns an id that no other delivery has.
    pub fn new_id(&mut self) -> DeliveryId {
        self.last_id = self.last_id.wrapping_add(1);
        DeliveryId::new(self.last_id)
    }

    /// Adds an entry for a delivery.
    ///
    /// The entry is only in memory until [`keep`](Self::keep) is called. An activation or a push
    /// does not advance until [`release`](Self::release) is called.
    ///
    /// # Errors
    /// - [`NotAdmitted::Repeat`] if an activation or a push with the same id is waiting, or was
    ///   handled recently. A reminder instead replaces the waiting reminder with its id.
    /// - [`NotAdmitted::Full`] if too many deliveries of this kind are waiting, or the waiting
    ///   activations would exceed 32 MiB of text.
    pub fn admit(&mut self, arrival: Arrival, now: Timestamp) -> Result<EntryKey, NotAdmitted> {
        let routing = arrival.routing;
        let entry = self.entry_for(arrival, now);
        let name = entry.name();
        if let Some(earlier) = self.table.find(&name) {
            let report = self.table.get(earlier).and_then(|earlier| earlier.report);
            if entry.kind != Kind::Reminder && report != Some(UndeliveredReason::Secret) {
                return Err(NotAdmitted::Repeat);
            }
            self.table.get_mut(earlier).into_iter().for_each(|it| it.may_come_again = false);
            self.finish(earlier);
        }
        if self.handled.contains(&name) {
            return Err(NotAdmitted::Repeat);
        }
        if !self.has_room_for(&entry, routing) {
            return Err(NotAdmitted::Full);
        }
        Ok(self.table.insert(entry))
    }

    /// Marks the entry to be written to the log, unless the entry is done already.
    pub fn keep(&mut self, key: EntryKey) {
        self.change(key).into_iter().for_each(|entry| entry.want(Extent::Whole));
    }

    /// Lets the entry advance, now that the main thread has reached it.
    ///
    /// `wants_ui` says whether the entry brings up a window. If so, the activations of an earlier
    /// run that wait for a window advance too.
    pub fn release(&mut self, key: EntryKey, wants_ui: bool) {
        let Some(entry) = self.table.get(key) else { return };
        let next = if entry.kind == Kind::Push { Waiting::Modules } else { Waiting::QuitAnswer };
        self.table.set_waiting(key, next);
        if wants_ui {
            self.table.move_all(Waiting::Window, Waiting::QuitAnswer);
        }
    }

    /// Removes an entry that is neither persisted nor offered, so that its sender can try
    /// elsewhere. Returns whether the entry was removed.
    pub fn withdraw(&mut self, key: EntryKey) -> bool {
        let is_untouched = |entry: &Entry| entry.wanted == Extent::Nothing && !entry.is_offered;
        self.table.get(key).is_some_and(is_untouched) && self.table.remove(key).is_some()
    }

    /// Removes an entry that is done.
    pub fn finish(&mut self, key: EntryKey) {
        let Some(entry) = self.table.remove(key) else { return };
        self.reports.remove(&key);
        let Delivery { id, received_at: at, .. } = entry.delivery;
        let handled = match &entry.content {
            Some(DeliveryContent::Push(push)) => Some(Record::HandledPush(push.id().into())),
            _ if entry.kind == Kind::Activation && entry.may_come_again => {
                Some(Record::HandledLaunch { id, at })
            }
            _ => None,
        };
        if let Some(record) = &handled {
            self.handled.apply(record);
        }
        if entry.written == Extent::Nothing && entry.kind != Kind::Push {
            self.finished_unwritten.extend(handled);
        } else {
            self.finished.extend([Record::Done(id)].into_iter().chain(handled));
        }
    }

    /// Records that an earlier release of `apphooks` handled the push with this id.
    pub fn remember_push(&mut self, id: &str) {
        if !self.handled.contains(&Name::Push(id.into())) {
            let record = Record::HandledPush(id.into());
            self.handled.apply(&record);
            self.finished.push(record);
        }
    }

    /// Takes the next step that the app is ready for, if there is one.
    pub fn poll_step(&mut self, readiness: Readiness, now: Timestamp) -> Option<Step> {
        if readiness.is_headless {
            self.table.move_all(Waiting::Window, Waiting::QuitAnswer);
        }
        loop {
            if let Some(key) = readiness.has_launched.then(|| self.reports.pop_first()).flatten() {
                let entry = self.table.get(key)?;
                let undelivered =
                    Undelivered::new(entry.delivery, entry.content_for_app(), entry.report?);
                return Some(Step::Report { key, undelivered });
            }
            let key = self.next_ready(readiness)?;
            if self.table.get(key)?.has_expired(self.expiry, now) {
                self.give_up(key, UndeliveredReason::Expired);
            } else {
                return self.advance(key);
            }
        }
    }

    /// Takes the records that bring the log up to date. `has_effects` says whether changes to
    /// stored values are written together with the records.
    pub fn take_records(&mut self, has_effects: bool) -> Vec<Record> {
        let mut records = mem::take(&mut self.finished);
        records.extend(self.finished_unwritten.drain(..).filter(|_| has_effects));
        for key in mem::take(&mut self.changed) {
            let Some(entry) = self.table.get_mut(key) else { continue };
            if has_effects && entry.has_progress() {
                // The log must never have a handler's effects without the entry's marks.
                entry.want(Extent::Whole);
            }
            records.extend(entry.take_keep_record());
            records.extend(entry.take_marks_record());
        }
        records
    }

    /// Takes the records of one entry that must be written while a handler is still running. Unlike
    /// [`take_records`](Self::take_records), this leaves out the marks that must not be written
    /// before that handler's effects.
    pub fn take_urgent_records(&mut self, key: EntryKey) -> Vec<Record> {
        let Some(entry) = self.table.get_mut(key) else { return Vec::new() };
        // The log must record the end of an earlier entry with the same id first.
        let id = entry.delivery.id;
        let is_replaced = |record: &mut _| matches!(record, Record::Done(done) if *done == id);
        let replaced = Vec::from_iter(self.finished.extract_if(.., is_replaced));
        let acting = entry.unwritten_links.iter().filter_map(|index| {
            let mark = *entry.links.get(index)?;
            matches!(mark, LinkMark::Acting | LinkMark::ActingRepeatably).then_some((*index, mark))
        });
        let links = Vec::from_iter(acting);
        let (keep, handling) = (entry.take_keep_record(), entry.take_handling_record());
        let acting = (entry.written != Extent::Nothing && !links.is_empty())
            .then_some(Record::Marks { id, marks: entry.written_marks, links });
        replaced.into_iter().chain(keep).chain(handling).chain(acting).collect()
    }

    /// Whether [`take_records`](Self::take_records) may return any record.
    pub fn has_changes(&self) -> bool {
        !(self.changed.is_empty() && self.finished.is_empty() && self.finished_unwritten.is_empty())
    }

    /// Whether any entry is in the state `waiting`.
    pub fn has_waiting(&self, waiting: Waiting) -> bool {
        self.table.oldest(waiting).is_some()
    }

    /// Whether another reminder would be admitted.
    pub fn has_room_for_reminder(&self) -> bool {
        self.table.count(Kind::Reminder) < MAX_WAITING
    }

    /// What the entry waits for, or `None` once it is done.
    pub fn waiting(&self, key: EntryKey) -> Option<Waiting> {
        self.table.get(key).map(|entry| entry.waiting)
    }

    /// Whether the entry's content may be written to the log. The content of a plain launch or a
    /// secret link is never written.
    pub fn can_be_written(&self, key: EntryKey) -> bool {
        self.table.get(key).is_some_and(|entry| entry.most_written() == Extent::Whole)
    }

    /// Whether the entry is an activation that no delegate or subscriber has received yet. Unless a
    /// route handles it, the ledger keeps such an entry for a subscriber.
    pub fn awaits_subscriber(&self, key: EntryKey) -> bool {
        self.table.get(key).is_some_and(|it| it.kind == Kind::Activation && !it.is_announced)
    }

    /// The entry's content.
    pub fn content(&self, key: EntryKey) -> Option<&DeliveryContent> {
        self.table.get(key)?.content.as_ref()
    }

    /// Marks an activation as the cold start of this run.
    pub fn mark_cold(&mut self, key: EntryKey) {
        let content = self.table.get_mut(key).and_then(|entry| entry.content.as_mut());
        if let Some(DeliveryContent::Activation(activation)) = content {
            activation.set_cold();
        }
    }

    /// Returns the waiting deliveries, oldest first. A secret delivery is listed without its
    /// content.
    pub fn list(&self) -> impl Iterator<Item = (Delivery, Option<&DeliveryContent>, Waiting)> {
        self.table.iter().filter(|entry| entry.kind != Kind::Transient).map(|entry| {
            (entry.delivery, entry.content.as_ref().filter(|_| !entry.is_secret), entry.waiting)
        })
    }

    fn entry_for(&mut self, arrival: Arrival, now: Timestamp) -> Entry {
        let Arrival { content, id, routing, can_wait, attempt, stored_at } = arrival;
        let delivery =
            Delivery::new(id.unwrap_or_else(|| self.new_id()), stored_at.unwrap_or(now), attempt);
        let mut entry = Entry::new(delivery, Some(content));
        (entry.can_wait, entry.may_come_again) = (can_wait, id.is_some());
        entry.was_stored = stored_at.is_some();
        entry.is_secret = routing == Routing::SecretRoute;
        if entry.kind == Kind::Reminder {
            entry.waiting = Waiting::EarlierReminder;
        }
        entry
    }

    fn next_ready(&self, readiness: Readiness) -> Option<EntryKey> {
        let takes_reminder = readiness.has_launched
            && readiness.takes_reminders
            && !self.has_waiting(Waiting::BeingShown);
        let stages = [
            (Waiting::QuitAnswer, readiness.takes_activations),
            (Waiting::Modules, readiness.has_launched),
            (Waiting::EarlierReminder, takes_reminder),
        ];
        let mut open = stages.into_iter().filter(|(_, is_open)| *is_open);
        open.find_map(|(waiting, _)| self.table.oldest(waiting))
    }

    fn advance(&mut self, key: EntryKey) -> Option<Step> {
        let entry = self.table.get(key)?;
        let Entry { is_announced, is_inherited, .. } = *entry;
        let (next, step) = match entry.content_for_app()? {
            DeliveryContent::Activation(activation) if entry.waiting == Waiting::QuitAnswer => {
                (Waiting::Modules, Step::Present { key, activation, is_inherited })
            }
            DeliveryContent::Activation(activation) => {
                (Waiting::Router, Step::Offer { key, activation, is_announced })
            }
            DeliveryContent::Push(message) => (Waiting::Subscriber, Step::Push { key, message }),
            DeliveryContent::Reminder(mut notification) => {
                if is_announced {
                    // The first attempt set the badge, and the app may have changed it since.
                    notification = notification.without_badge();
                }
                (Waiting::BeingShown, Step::Remind { key, notification })
            }
        };
        self.table.set_waiting(key, next);
        Some(step)
    }

    fn has_room_for(&self, entry: &Entry, routing: Routing) -> bool {
        let mut count = self.table.count(entry.kind);
        // An app with routes may never subscribe. Its unread activations must not block its routes.
        if entry.kind == Kind::Activation && routing != Routing::NoRoute && count < 2 * MAX_WAITING
        {
            count -= self.table.unread_activations;
        }
        // However full the ledger is, the user must be able to bring up the window.
        let is_plain_launch = entry.kind == Kind::Transient && entry.size <= PLAIN_LAUNCH_BYTES;
        count < MAX_WAITING
            && (entry.size == 0 || is_plain_launch || self.table.bytes + entry.size <= MAX_BYTES)
    }

    fn change(&mut self, key: EntryKey) -> Option<&mut Entry> {
        let entry = self.table.get_mut(key)?;
        self.changed.insert(key);
        Some(entry)
    }
}
