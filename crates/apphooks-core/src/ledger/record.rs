//! The records that a ledger writes to its log, and the state that they add up to.

use std::{
    collections::{BTreeMap, HashMap, HashSet, VecDeque},
    sync::Arc,
};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{SavedContent, entry::Name};
use crate::DeliveryId;

/// How many ids of handled pushes are remembered.
const MAX_HANDLED_PUSHES: usize = 4096;
/// How many ids of handled second launches are remembered. This is more than can wait for an answer
/// at one time.
const MAX_HANDLED_LAUNCHES: usize = 256;
/// How long the log keeps a handled second launch. This is longer than a second launch retries.
const RETRY_TIME: SignedDuration = SignedDuration::from_mins(2);

/// One change to the ledger. It is part of the log's format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[expect(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Record {
    /// A delivery waits. Without content, the next run can only report it.
    Keep { id: DeliveryId, at: Timestamp, content: Option<Arc<SavedContent>> },
    /// A delivery has made progress. `links` has only the marks that have changed.
    Marks { id: DeliveryId, marks: Marks, links: Vec<(usize, LinkMark)> },
    /// A handler of the delivery is about to run.
    Handling(DeliveryId),
    /// A delivery is done.
    Done(DeliveryId),
    /// A push with this id has been handled, so a repeat of it is dropped.
    HandledPush(Arc<str>),
    /// A second launch has been handled, and may send its link again if it missed the answer.
    HandledLaunch { id: DeliveryId, at: Timestamp },
}

/// The progress of a delivery, apart from its links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marks {
    pub(super) attempt: u32,
    /// Whether a delegate or a subscriber has received the activation. For a reminder, whether its
    /// badge has been set.
    pub(super) announced: bool,
    /// Whether a handler is running. A run that ends while this is set has crashed in the handler.
    pub(super) handling: bool,
}

impl Default for Marks {
    fn default() -> Self {
        Self { attempt: 1, announced: false, handling: false }
    }
}

/// The progress of one link of an activation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LinkMark {
    /// The router has not finished with the link.
    Waiting,
    /// The link's action has begun, and must not run again.
    Acting,
    /// The link's action has begun, and may run again.
    ActingRepeatably,
    /// The link's screen is shown, its action has finished, or the app has refused the link.
    Done,
    /// No route takes the link, so a delegate or a subscriber must handle it.
    NoRoute,
}

/// The ids of the last pushes and second launches that were handled.
#[derive(Clone, Debug, Default)]
pub(super) struct Handled {
    pushes: VecDeque<Arc<str>>,
    /// The ids of `pushes`, for fast lookup.
    push_set: HashSet<Arc<str>>,
    launches: VecDeque<(DeliveryId, Timestamp)>,
}

impl Handled {
    pub(super) fn apply(&mut self, record: &Record) {
        match record {
            Record::HandledPush(id) if self.push_set.insert(Arc::clone(id)) => {
                self.pushes.push_back(Arc::clone(id));
                let is_full = self.pushes.len() > MAX_HANDLED_PUSHES;
                self.pushes.pop_front_if(|_| is_full).map(|oldest| self.push_set.remove(&oldest));
            }
            Record::HandledLaunch { id, at } => {
                self.launches.push_back((*id, *at));
                self.launches.drain(..self.launches.len().saturating_sub(MAX_HANDLED_LAUNCHES));
            }
            _ => {}
        }
    }

    pub(super) fn contains(&self, name: &Name) -> bool {
        match name {
            Name::Activation(id) => self.launches.iter().any(|(other, _)| other == id),
            Name::Push(id) => self.push_set.contains(&**id),
            Name::Reminder(_) => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct SavedEntry {
    pub(super) id: DeliveryId,
    pub(super) at: Timestamp,
    pub(super) content: Option<Arc<SavedContent>>,
    pub(super) marks: Marks,
    pub(super) links: BTreeMap<usize, LinkMark>,
}

/// The state of a ledger, rebuilt by applying all records of its log.
#[derive(Clone, Debug, Default)]
pub struct SavedLedger {
    /// Keyed by a number that keeps the entries in the order of their first record.
    pub(super) entries: BTreeMap<u64, SavedEntry>,
    numbers: HashMap<DeliveryId, u64>,
    last_number: u64,
    pub(super) handled: Handled,
}

impl SavedLedger {
    /// Applies one record. Returns whether the record makes earlier records obsolete, so that
    /// rewriting the log would shorten it.
    ///
    /// A record for an unknown delivery is ignored. Such a record can follow a damaged line.
    pub fn apply(&mut self, record: Record) -> bool {
        self.handled.apply(&record);
        match record {
            Record::Keep { id, at, content } => {
                if let Some(entry) = self.entry(id) {
                    return std::mem::replace(&mut entry.content, content).is_some();
                }
                self.last_number += 1;
                self.numbers.insert(id, self.last_number);
                let (marks, links) = Default::default();
                self.entries.insert(self.last_number, SavedEntry { id, at, content, marks, links });
            }
            Record::Marks { id, marks, links } => {
                if let Some(entry) = self.entry(id) {
                    entry.links.extend(links);
                    // Count a `Handling` record as obsolete. Otherwise each run would add lines for
                    // a delivery that keeps waiting.
                    return std::mem::replace(&mut entry.marks, marks).handling;
                }
            }
            Record::Handling(id) => {
                if let Some(entry) = self.entry(id) {
                    entry.marks.handling = true;
                }
            }
            Record::Done(id) => {
                let number = self.numbers.remove(&id);
                return number.and_then(|number| self.entries.remove(&number)).is_some();
            }
            Record::HandledPush(_) | Record::HandledLaunch { .. } => {}
        }
        false
    }

    /// Returns the fewest records that rebuild this state, in one group for each delivery.
    pub fn records(&self, now: Timestamp) -> Vec<Vec<Record>> {
        let pushes = self.handled.pushes.iter().cloned().map(Record::HandledPush);
        let launches = (self.handled.launches.iter())
            .filter(|(_, at)| now.duration_since(*at).abs() < RETRY_TIME)
            .map(|&(id, at)| Record::HandledLaunch { id, at });
        let handled = Some(Vec::from_iter(pushes.chain(launches))).filter(|all| !all.is_empty());
        let entries = self.entries.values().cloned().map(|entry| {
            let SavedEntry { id, at, content, marks, links } = entry;
            let mut records = vec![Record::Keep { id, at, content }];
            if marks != Marks::default() || !links.is_empty() {
                records.push(Record::Marks { id, marks, links: links.into_iter().collect() });
            }
            records
        });
        handled.into_iter().chain(entries).collect()
    }

    fn entry(&mut self, id: DeliveryId) -> Option<&mut SavedEntry> {
        self.entries.get_mut(self.numbers.get(&id)?)
    }
}
