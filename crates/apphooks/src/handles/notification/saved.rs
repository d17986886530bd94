//! The format of `notifications.json`, and of its changes in the log.

use std::{
    collections::{BTreeSet, HashSet},
    sync::Arc,
};

use apphooks_core::{
    ledger::{Arrival, Ledger},
    notification::Entry,
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{
    Activation, ActivationKind, DeliveryContent, Notification, NotificationResponse,
    store::{Change, Document, Layout, Values, encode, from_part, take_field, to_part},
};

/// This key prefix and the next are followed by the id of a notification.
pub(super) const PENDING: &str = "pending/";
pub(super) const DELIVERED: &str = "delivered/";
pub(super) const BOOKED: &str = "booked";
/// Marks that `overdue` and `unread` have moved to the ledger, until the file is saved without
/// them.
const TAKEN_OVER: &str = "taken-over";

/// How to split the file into keyed parts, to merge it with the changes of other copies of the app.
pub(super) const LAYOUT: Layout = Layout { split, join };

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Saved<Pending = Vec<Arc<Entry>>> {
    pub(super) pending: Pending,
    pub(super) booked: BTreeSet<String>,
    pub(super) delivered: Vec<Arc<Notification>>,
    /// Only the first release wrote this field and the next.
    #[serde(skip_serializing)]
    pub(super) overdue: Vec<Notification>,
    #[serde(skip_serializing)]
    pub(super) unread: Vec<NotificationResponse>,
}

impl Saved {
    /// Loads the file, and applies the changes that the last run wrote only to the log.
    pub(super) fn load(document: &Document) -> Self {
        let mut saved: Self = document.load().unwrap_or_default();
        let changes = document.take_recovered();
        replay(&mut saved.pending, PENDING, Entry::id, &changes);
        replay(&mut saved.delivered, DELIVERED, Notification::id, &changes);
        for change in &changes {
            match &*change.key {
                BOOKED => saved.booked = from_part(change).unwrap_or_default(),
                TAKEN_OVER => (saved.overdue, saved.unread) = Default::default(),
                _ => {}
            }
        }
        saved
    }

    /// Moves the reminders and the responses that the first release left waiting into the ledger.
    pub(super) fn hand_over(&mut self, document: &Document, ledger: &mut Ledger, now: Timestamp) {
        let activation = |response| Activation::new(ActivationKind::Notification(response));
        let responses = self.unread.drain(..).map(activation).map(DeliveryContent::Activation);
        for content in self.overdue.drain(..).map(DeliveryContent::Reminder).chain(responses) {
            document.touch(TAKEN_OVER);
            ledger.take_over(Arrival::from(content), now);
        }
    }
}

/// Returns the lowest format version that supports all entries, so that the first release can read
/// the file whenever possible.
pub(super) fn version(of_entries: impl Iterator<Item = u64>) -> u64 {
    of_entries.max().unwrap_or(1)
}

fn split(fields: &mut Values) -> serde_json::Result<Values> {
    let pending: Vec<Entry> = take_field(fields, "pending")?;
    let delivered: Vec<Notification> = take_field(fields, "delivered")?;
    let booked = fields.remove(BOOKED).map(|booked| (BOOKED.to_owned(), booked));
    fields.retain(|name, _| !matches!(&**name, "overdue" | "unread"));
    let pending = pending.iter().filter_map(|it| Some(([PENDING, it.id()].concat(), to_part(it)?)));
    let delivered =
        delivered.iter().filter_map(|it| Some(([DELIVERED, it.id()].concat(), to_part(it)?)));
    Ok(pending.chain(delivered).chain(booked).collect())
}

fn join(parts: &Values, others: &Values) -> serde_json::Result<Vec<u8>> {
    fn all<T: DeserializeOwned>(parts: &Values, prefix: &str) -> serde_json::Result<Vec<T>> {
        let wanted = parts.iter().filter(|(key, _)| key.starts_with(prefix));
        wanted.map(|(_, part)| serde_json::from_str(part.get())).collect()
    }
    let mut saved: Saved = Saved {
        pending: all(parts, PENDING)?,
        booked: all(parts, BOOKED)?.pop().unwrap_or_default(),
        delivered: all(parts, DELIVERED)?,
        ..Saved::default()
    };
    // Reminders for the same time fire in the order in which they were scheduled.
    saved.pending.sort_by_key(|entry| entry.since());
    encode(version(saved.pending.iter().map(|entry| entry.format_version())), &saved, others)
}

fn replay<T: DeserializeOwned>(
    list: &mut Vec<Arc<T>>,
    prefix: &str,
    id_of: fn(&T) -> &str,
    changes: &[Change],
) {
    let changed: HashSet<_> = changes.iter().filter_map(|it| it.key.strip_prefix(prefix)).collect();
    list.retain(|item| !changed.contains(id_of(item)));
    let changes = changes.iter().filter(|change| change.key.starts_with(prefix));
    list.extend(changes.filter_map(from_part).map(Arc::new));
}
