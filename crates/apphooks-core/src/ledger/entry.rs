//! One delivery in the ledger.

use std::{collections::BTreeMap, mem, sync::Arc, time::Duration};

use jiff::Timestamp;

use super::{Expiry, LinkMark, Record, SavedContent, Waiting, record::Marks};
use crate::{
    ActivationKind, CommandLine, Delivery, DeliveryContent, DeliveryId, UndeliveredReason,
    notification::NotificationAction,
};

/// How late a reminder may be if its trigger skips missed times.
const SKIPPED_AFTER: Duration = Duration::from_mins(1);

/// The kinds of entry. Each kind has its own limit, so that no kind can crowd out another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Activation,
    /// A plain launch or a dismissal. It keeps its place in the order, and is never written.
    Transient,
    Push,
    Reminder,
}

impl Kind {
    pub(super) fn of(content: Option<&DeliveryContent>) -> Self {
        match content {
            Some(DeliveryContent::Activation(activation)) => match activation.kind() {
                ActivationKind::Launch => Self::Transient,
                ActivationKind::Notification(response)
                    if *response.action() == NotificationAction::Dismiss =>
                {
                    Self::Transient
                }
                _ => Self::Activation,
            },
            Some(DeliveryContent::Push(_)) => Self::Push,
            Some(DeliveryContent::Reminder(_)) => Self::Reminder,
            None => Self::Activation,
        }
    }
}

/// The identity by which the ledger recognises a repeated delivery.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Activation(DeliveryId),
    Push(String),
    Reminder(String),
}

impl Name {
    pub(super) fn of(id: DeliveryId, content: Option<&DeliveryContent>) -> Self {
        match content {
            Some(DeliveryContent::Push(message)) => Self::Push(message.id().into()),
            Some(DeliveryContent::Reminder(reminder)) => Self::Reminder(reminder.id().into()),
            Some(DeliveryContent::Activation(_)) | None => Self::Activation(id),
        }
    }
}

/// How much of an entry is in the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Extent {
    Nothing,
    /// Only the id, the time and the marks, which are enough to report the entry.
    WithoutContent,
    Whole,
}

#[derive(Debug)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Entry {
    pub(super) delivery: Delivery,
    pub(super) content: Option<DeliveryContent>,
    pub(super) kind: Kind,
    pub(super) size: usize,
    pub(super) waiting: Waiting,
    pub(super) can_wait: bool,
    pub(super) is_secret: bool,
    /// Whether an earlier run left the entry.
    pub(super) is_inherited: bool,
    /// Whether the platform stored the delivery until this run could receive it.
    pub(super) was_stored: bool,
    /// Whether a second launch may send the delivery again.
    pub(super) may_come_again: bool,
    pub(super) is_announced: bool,
    /// Whether the entry has been passed to the hooks and the router in this run.
    pub(super) is_offered: bool,
    /// How many of the entry's handlers are running.
    pub(super) handlers: u32,
    pub(super) links: BTreeMap<usize, LinkMark>,
    /// How many of `links` the router has not finished with.
    pub(super) open_links: usize,
    pub(super) report: Option<UndeliveredReason>,
    pub(super) wanted: Extent,
    pub(super) written: Extent,
    pub(super) written_marks: Marks,
    pub(super) unwritten_links: Vec<usize>,
}

impl Entry {
    pub(super) fn new(delivery: Delivery, content: Option<DeliveryContent>) -> Self {
        Self {
            delivery,
            kind: Kind::of(content.as_ref()),
            size: content.as_ref().map_or(0, size_of),
            content,
            waiting: Waiting::MainThread,
            can_wait: true,
            is_secret: false,
            is_inherited: false,
            was_stored: false,
            may_come_again: false,
            is_announced: false,
            is_offered: false,
            handlers: 0,
            links: BTreeMap::new(),
            open_links: 0,
            report: None,
            wanted: Extent::Nothing,
            written: Extent::Nothing,
            written_marks: Marks::default(),
            unwritten_links: Vec::new(),
        }
    }

    pub(super) fn name(&self) -> Name {
        Name::of(self.delivery.id, self.content.as_ref())
    }

    /// Returns a copy of the content for the app, with this entry's `Delivery` attached.
    pub(super) fn content_for_app(&self) -> Option<DeliveryContent> {
        let mut content = self.content.clone()?;
        match &mut content {
            DeliveryContent::Activation(activation) if self.kind == Kind::Activation => {
                activation.set_delivery(self.delivery);
            }
            DeliveryContent::Push(message) => message.set_delivery(self.delivery),
            _ => {}
        }
        Some(content)
    }

    pub(super) fn has_expired(&self, expiry: Expiry, now: Timestamp) -> bool {
        let lifetime = match &self.content {
            _ if !self.can_wait => SKIPPED_AFTER,
            Some(DeliveryContent::Activation(activation))
                if !matches!(activation.kind(), ActivationKind::Notification(_)) =>
            {
                expiry.links
            }
            _ => expiry.notifications,
        };
        let age = Duration::try_from(now.duration_since(self.delivery.received_at));
        (self.is_inherited || self.was_stored) && age.unwrap_or_default() >= lifetime
    }

    pub(super) fn mark_link(&mut self, index: usize, mark: LinkMark) {
        let is_open = |mark| !matches!(mark, LinkMark::Done | LinkMark::NoRoute);
        let before = self.links.insert(index, mark);
        self.open_links += usize::from(is_open(mark));
        self.open_links -= usize::from(before.is_some_and(is_open));
        if before.unwrap_or(LinkMark::Waiting) != mark {
            self.unwritten_links.push(index);
        }
    }

    /// Whether the entry is an activation that has been fully handled.
    pub(super) fn is_done(&self) -> bool {
        let is_routed =
            || !self.links.is_empty() && self.links.values().all(|mark| *mark == LinkMark::Done);
        self.is_offered
            && self.open_links == 0
            && self.handlers == 0
            && self.report.is_none()
            && (self.kind == Kind::Transient || self.is_announced || is_routed())
    }

    /// Whether a handler of this entry may have changed stored values.
    pub(super) fn has_progress(&self) -> bool {
        self.is_announced || self.links.values().any(|mark| *mark == LinkMark::Done)
    }

    /// The most that the log is allowed to store of this entry.
    pub(super) fn most_written(&self) -> Extent {
        match self.kind {
            Kind::Transient => Extent::Nothing,
            _ if self.is_secret || self.content.is_none() => Extent::WithoutContent,
            _ => Extent::Whole,
        }
    }

    /// Requests at least `extent` in the log, limited by `most_written`.
    pub(super) fn want(&mut self, extent: Extent) {
        self.wanted = self.wanted.max(extent).min(self.most_written());
    }

    /// Takes the record that puts the entry into the log, if `written` differs from `wanted`.
    pub(super) fn take_keep_record(&mut self) -> Option<Record> {
        if mem::replace(&mut self.written, self.wanted) == self.wanted {
            return None;
        }
        let content = self.content.as_ref().filter(|_| self.wanted == Extent::Whole);
        let content = content.map(|content| Arc::new(SavedContent::of(content, self.can_wait)));
        Some(Record::Keep { id: self.delivery.id, at: self.delivery.received_at, content })
    }

    /// Takes the record that says that a handler is running, if the log still needs it.
    pub(super) fn take_handling_record(&mut self) -> Option<Record> {
        let is_due = self.written != Extent::Nothing && self.handlers > 0;
        (is_due && !mem::replace(&mut self.written_marks.handling, true))
            .then_some(Record::Handling(self.delivery.id))
    }

    /// Takes the record that updates the log's marks, if they are out of date.
    pub(super) fn take_marks_record(&mut self) -> Option<Record> {
        let marks = Marks {
            attempt: self.delivery.attempt,
            // Wait for all handlers, so that a crash in a second handler repeats the delivery.
            announced: self.written_marks.announced || (self.is_announced && self.handlers == 0),
            handling: self.handlers > 0,
        };
        if self.written == Extent::Nothing
            || (mem::replace(&mut self.written_marks, marks) == marks
                && self.unwritten_links.is_empty())
        {
            return None;
        }
        let changed = mem::take(&mut self.unwritten_links).into_iter();
        let links = changed.filter_map(|index| Some((index, *self.links.get(&index)?))).collect();
        Some(Record::Marks { id: self.delivery.id, marks, links })
    }
}

/// Returns the size of the untrusted text in an activation, in bytes. Other content counts as zero,
/// because it is small or limited elsewhere.
fn size_of(content: &DeliveryContent) -> usize {
    let DeliveryContent::Activation(activation) = content else { return 0 };
    let args = activation.command_line().into_iter().flat_map(CommandLine::raw_args);
    let text = match activation.kind() {
        ActivationKind::Open(targets) => targets.iter().map(|target| target.to_url().len()).sum(),
        ActivationKind::UserActivity(activity) => {
            activity.info().iter().map(|(key, value)| key.len() + value.len()).sum::<usize>()
                + activity.url().map_or(0, str::len)
        }
        ActivationKind::Widget(link) => link.len(),
        _ => 0,
    };
    text.max(args.map(|arg| arg.len()).sum())
}
