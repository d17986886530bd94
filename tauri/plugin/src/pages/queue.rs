//! The events of one topic. Only the first is offered to a page, so they are handled in order.

use std::{
    collections::VecDeque,
    task::{Context, Waker},
};

use apphooks::App;

use super::{
    Departure, Message, Outcome, PageId, Topic,
    item::Item,
    topic::{Source, subscribe},
};

/// How many events to keep while no page listens. The limit applies only to events that need no
/// acknowledgement: the ledger limits the deliveries that do.
const MAX_UNHEARD: usize = 256;
/// The limit that replaces `MAX_UNHEARD` while a page listens.
const MAX_BEHIND: usize = 8192;

pub(super) struct Queue {
    source: Source,
    items: VecDeque<Item>,
    /// The page that is to handle the first item.
    assignee: Option<PageId>,
    /// The web views that were offered the first item. Only they may report it as done.
    offered_to: Vec<String>,
}

impl Queue {
    pub(super) fn new(topic: Topic, app: &App) -> Self {
        let (items, assignee, offered_to) = Default::default();
        Self { source: subscribe(topic, app), items, assignee, offered_to }
    }

    pub(super) fn subscribe_again(&mut self, topic: Topic, app: &App) {
        self.source = subscribe(topic, app);
    }

    pub(super) fn read(&mut self, waker: &Waker) {
        while let Some(item) = (self.source)(&mut Context::from_waker(waker)) {
            self.items.push_back(item);
        }
        let limit = if self.is_assigned() { MAX_BEHIND } else { MAX_UNHEARD };
        let oldest = usize::from(!self.offered_to.is_empty());
        while self.items.len() > limit && !self.items[oldest].is_awaited() {
            tracing::debug!("dropped an event that no page has taken");
            self.items.remove(oldest);
        }
    }

    pub(super) fn is_assigned(&self) -> bool {
        self.assignee.is_some()
    }

    pub(super) fn needs_page(&self) -> bool {
        !self.is_assigned() && !self.items.is_empty()
    }

    pub(super) fn assign(&mut self, page: PageId, webview: &str) {
        self.assignee = Some(page);
        if !self.offered_to.iter().any(|other| other == webview) {
            self.offered_to.push(webview.into());
        }
    }

    /// Unassigns the first item if its page has stopped listening, unless its handler is running.
    pub(super) fn release_if(&mut self, has_left: impl FnOnce(PageId) -> bool) {
        if !self.items.front().is_some_and(Item::is_running) {
            self.assignee.take_if(|page| has_left(*page));
        }
    }

    pub(super) fn begin(&mut self, page: PageId, app: &App) -> Option<Message> {
        Some(self.items.front_mut().filter(|_| self.assignee == Some(page))?.begin(app))
    }

    pub(super) fn finish(&mut self, webview: &str, key: &str, outcome: &Outcome) {
        let was_offered = self.offered_to.iter().any(|other| other == webview);
        if let Some(item) = self.remove_first_if(|item| was_offered && item.has_begun_as(key)) {
            item.finish(outcome);
        }
    }

    /// Takes the first item back from `page`, if it is assigned there. An item that has been
    /// interrupted too often is given up.
    pub(super) fn take_back(&mut self, page: PageId, departure: Departure) {
        if self.assignee.take_if(|assignee| *assignee == page).is_some()
            && let Some(item) = self.remove_first_if(|item| item.interrupt(departure).is_break())
        {
            item.give_up();
        }
    }

    fn remove_first_if(&mut self, has_ended: impl FnOnce(&mut Item) -> bool) -> Option<Item> {
        let item = self.items.pop_front_if(has_ended)?;
        self.assignee = None;
        self.offered_to.clear();
        Some(item)
    }
}
