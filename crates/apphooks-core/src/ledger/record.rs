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
/// More than the second launches that can wait for an answer at one time.
const MAX_HANDLED_LAUNCHES: usize = 256;
/// Longer than a second launch goes on sending its link.
const RETRY_TIME: SignedDuration = SignedDuration::from_mins(2);

/// One change to the ledger. It is part of the log's format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[expect(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Record {
    /// A delivery waits. Without content, the next run can only report it.
    Keep { id: DeliveryId, at: Timestamp, content: Option<Arc<SavedContent>> },
    /// A delivery has come this far. `links` has only the marks that have changed.
    Marks { id: DeliveryId, marks: Marks, links: Vec<(usize, LinkMark)> },
    /// A handler of the delivery is about to run.
    Handling(DeliveryId),
    /// A delivery needs nothing more.
    Done(DeliveryId),
    /// A push with this id has been handled, so a repeat of it is dropped.
    HandledPush(Arc<str>),
    /// A second launch has been handled, and may send its link again if it missed the answer.
    HandledLaunch { id: DeliveryId, at: Timestamp },
}

/// How far a delivery has come, apart from its links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marks {
    pub(super) attempt: u32,
    /// A delegate or a subscriber has had it. For a reminder: its badge has been set.
    pub(super) announced: bool,
    /// A run that ends while this is set has crashed in a handler.
    pub(super) handling: bool,
}

impl Default for Marks {
    fn default() -> Self {
        Self { attempt: 1, announced: false, handling: false }
    }
}

/// How far one link of an activation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LinkMark {
    /// The router has not finished with it.
    Waiting,
    /// Its action has begun, and must not run again.
    Acting,
    /// Its action has begun, and may run again.
    ActingRepeatably,
    /// Its screen is shown, its action has finished, or the app has refused it.
    Done,
    /// No route takes it, so it is for a delegate or a subscriber.
    NoRoute,
}

/// The ids of the last pushes and second launches that were handled.
#[derive(Clone, Debug, Default)]
pub(super) struct Handled {
    pushes: VecDeque<Arc<str>>,
    /// The same ids, to look one up.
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

/// What a log says, once all of its records have been applied.
#[derive(Clone, Debug, Default)]
pub struct SavedLedger {
    /// By a number that keeps them in the order of their first record.
    pub(super) entries: BTreeMap<u64, SavedEntry>,
    numbers: HashMap<DeliveryId, u64>,
    last_number: u64,
    pub(super) handled: Handled,
}

impl SavedLedger {
    /// Applies one record. Returns whether a rewritten log would be shorter for it.
    ///
    /// A record for an unknown delivery is ignored, as follows a damaged line.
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
                    // Else each run would add lines for a delivery that only goes on waiting.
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

    /// The fewest records that add up to this state, in one group for each delivery.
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
