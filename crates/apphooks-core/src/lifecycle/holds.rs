use std::{borrow::Cow, collections::BTreeMap};

use crate::Uptime;

/// Identifies a hold: something that delays an exit, a sleep or the answer to a question until it
/// is released.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HoldId {
    /// Numbered by the state machine, for an event that it sends.
    Lifecycle(u64),
    /// Numbered by the driver, for a task, a question or a promised answer.
    App(u64),
}

#[derive(Debug, Default)]
pub(super) struct Holds(BTreeMap<HoldId, Hold>);

#[derive(Debug)]
struct Hold {
    name: Cow<'static, str>,
    deadline: Uptime,
}

impl Holds {
    pub(super) fn insert(&mut self, id: HoldId, name: Cow<'static, str>, deadline: Uptime) {
        self.0.insert(id, Hold { name, deadline });
    }

    pub(super) fn remove(&mut self, id: HoldId) {
        self.0.remove(&id);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn next_deadline(&self) -> Option<Uptime> {
        self.0.values().map(|hold| hold.deadline).min()
    }

    pub(super) fn last_deadline(&self) -> Option<Uptime> {
        self.0.values().map(|hold| hold.deadline).max()
    }

    pub(super) fn expire(&mut self, now: Uptime) {
        self.0.retain(|_, Hold { name, deadline }| {
            if *deadline <= now {
                tracing::warn!("stopped waiting for {name}, which is past its deadline");
            }
            *deadline > now
        });
    }
}
