use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use super::{MAX_PUSH_BYTES, PushMessage};

/// How many pushes wait for a handler.
pub const MAX_STORED: usize = 4096;
/// How many ids of handled pushes are remembered.
const MAX_HANDLED: usize = 4096;
const MAX_ID_BYTES: usize = 256;
/// A handler that closes its own window would else get its push in every run.
const MAX_TRIES: u8 = 3;

/// The pushes that are not yet handled, and the ids of those that were. It is stored as it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Inbox {
    waiting: VecDeque<Arc<PushMessage>>,
    handled: VecDeque<Arc<str>>,
    received: u64,
    /// How often the work on each waiting push was dropped.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    cut_short: BTreeMap<String, u8>,
}

/// What the inbox made of a push.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Admission {
    /// It waits now.
    New(Arc<PushMessage>),
    /// One with its id has come before.
    Repeat,
    /// It is over the limit of size, and is dropped.
    Oversized,
    /// Too many wait. The sender should keep it.
    Full,
}

impl Inbox {
    /// Takes in a push.
    pub fn admit(&mut self, id: Option<String>, bytes: Vec<u8>) -> Admission {
        let id = id.filter(|id| !id.is_empty());
        if bytes.len() > MAX_PUSH_BYTES || id.as_ref().is_some_and(|id| id.len() > MAX_ID_BYTES) {
            return Admission::Oversized;
        }
        let mut known =
            self.waiting.iter().map(|push| push.id()).chain(self.handled.iter().map(|id| &**id));
        if id.as_deref().is_some_and(|id| known.any(|known| known == id)) {
            return Admission::Repeat;
        }
        if self.waiting.len() >= MAX_STORED {
            return Admission::Full;
        }
        self.received = self.received.wrapping_add(1);
        let id = id.unwrap_or_else(|| format!("apphooks-push-{}", self.received));
        let message = Arc::new(PushMessage::new(id, bytes));
        self.waiting.push_back(Arc::clone(&message));
        Admission::New(message)
    }

    /// A push has been handled.
    pub fn finish(&mut self, id: &str) {
        self.cut_short.remove(id);
        if let Some(index) = self.waiting.iter().position(|push| push.id() == id) {
            self.waiting.remove(index);
            self.handled.push_back(id.into());
            self.handled.drain(..self.handled.len().saturating_sub(MAX_HANDLED));
        }
    }

    /// The work on a push was dropped. It waits for the next run, unless that has happened too often.
    pub fn cut_short(&mut self, id: &str) {
        let tries = self.cut_short.entry(id.into()).or_default();
        *tries = tries.saturating_add(1);
        if *tries >= MAX_TRIES {
            tracing::warn!(id, "gave up a push whose handler was dropped in three runs");
            self.finish(id);
        }
    }

    /// The pushes that are not yet handled, oldest first.
    pub fn waiting(&self) -> impl ExactSizeIterator<Item = &Arc<PushMessage>> {
        self.waiting.iter()
    }
}
