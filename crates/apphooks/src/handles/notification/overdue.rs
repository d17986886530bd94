//! Reminders and pushed alerts that came while nothing could show them, as just after a login.

use std::{collections::VecDeque, mem, sync::Arc};

use crate::Notification;

const MAX_OVERDUE: usize = 4096;

#[derive(Default)]
pub(super) struct Overdue {
    waiting: VecDeque<Arc<Notification>>,
    /// The system has just said that it can show notifications.
    pub(super) should_retry: bool,
}

impl Overdue {
    pub(super) fn new(saved: Vec<Arc<Notification>>) -> Self {
        Self { waiting: saved.into(), should_retry: false }
    }

    pub(super) fn add(&mut self, notification: Notification) {
        self.remove(notification.id());
        self.waiting.push_back(Arc::new(notification));
        if self.waiting.len() > MAX_OVERDUE {
            tracing::warn!("4,096 reminders could not be shown; forgot the oldest");
            self.waiting.pop_front();
        }
    }

    pub(super) fn remove(&mut self, id: &str) -> bool {
        let index = self.waiting.iter().position(|other| other.id() == id);
        index.and_then(|index| self.waiting.remove(index)).is_some()
    }

    pub(super) fn take_for_retry(&mut self) -> Vec<Notification> {
        let count = if mem::take(&mut self.should_retry) { self.waiting.len() } else { 0 };
        self.waiting.drain(..count).map(Arc::unwrap_or_clone).collect()
    }

    pub(super) fn saved(&self) -> Vec<Arc<Notification>> {
        self.waiting.iter().cloned().collect()
    }
}
