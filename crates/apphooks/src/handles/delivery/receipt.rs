use std::sync::Arc;

use apphooks_core::ledger::EntryKey;
use apphooks_hook::{Envelope, Receipt};

use crate::{Activation, ActivationKind, Target, UndeliveredReason, store::Store};

/// Marks an activation as announced in the ledger once a subscriber has received its event.
#[derive(Clone)]
pub(crate) struct ActivationReceipt {
    store: Arc<Store>,
    key: EntryKey,
    /// An activation can have several events on one hook. Only the last event sets the mark.
    is_last: bool,
}

impl ActivationReceipt {
    pub(crate) fn new(store: &Arc<Store>, key: EntryKey) -> Self {
        Self { store: Arc::clone(store), key, is_last: true }
    }

    pub(crate) fn attach<T>(&self, event: T) -> Envelope<T> {
        Envelope { event, receipt: Some(Arc::new(self.clone())) }
    }

    /// Returns an event with a receipt for each link or file that the activation opens.
    pub(crate) fn attach_to_targets(&self, activation: &Activation) -> Vec<Envelope<Target>> {
        match activation.kind() {
            ActivationKind::Widget(link) => vec![self.attach(Target::Link(link.clone()))],
            _ => self.attach_to_all(activation.targets()),
        }
    }

    fn attach_to_all<T: Clone>(&self, events: &[T]) -> Vec<Envelope<T>> {
        let attach = |(index, event): (usize, &T)| {
            Self { is_last: index + 1 == events.len(), ..self.clone() }.attach(event.clone())
        };
        events.iter().enumerate().map(attach).collect()
    }
}

impl Receipt for ActivationReceipt {
    fn read(&self) {
        if self.is_last {
            self.store.ledger(|ledger| ledger.mark_announced(self.key));
        }
    }

    fn callback_started(&self) {
        self.store.begin_transaction(Some(self.key));
    }

    fn callback_ended(&self) {
        self.read();
        self.store.end_transaction(Some(self.key));
    }

    fn remote_handler_started(&self) {
        self.store.ledger(|ledger| ledger.begin_handler(self.key));
        self.store.write_entry(self.key);
    }

    fn remote_handler_ended(&self) {
        self.read();
        self.store.ledger(|ledger| ledger.end_handler(self.key));
        self.store.commit();
    }

    fn give_up(&self) {
        self.store.ledger(|ledger| ledger.give_up(self.key, UndeliveredReason::GivenUp));
    }

    fn is_awaited(&self) -> bool {
        self.store.ledger(|ledger| ledger.awaits_subscriber(self.key))
    }
}
