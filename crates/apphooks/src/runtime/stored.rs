//! Tells a platform when it can forget a delivery that it has stored for the app.

use std::collections::HashSet;

use crate::{App, port::Stored};

#[derive(Default)]
pub(super) struct StoredDeliveries {
    pub(super) waiting: Vec<Stored>,
    /// Deliveries that are done, but whose effects may be only in the log, which may not survive
    /// this run.
    unsaved: Vec<Stored>,
}

impl StoredDeliveries {
    pub(super) fn release(&mut self, app: &App) {
        let store = app.store();
        if !self.waiting.is_empty() {
            let ids: HashSet<_> = store.ledger(|it| it.list().map(|entry| entry.0.id()).collect());
            let before = self.unsaved.len();
            self.unsaved.extend(self.waiting.extract_if(.., |it| !ids.contains(&it.id)));
            if self.unsaved.len() > before {
                store.save_now().ok(); // `save_now` reports its own failure.
            }
        }
        if !self.unsaved.is_empty() && store.is_all_saved() {
            self.unsaved.drain(..).for_each(|stored| stored.on_done.give(()));
        }
    }
}
