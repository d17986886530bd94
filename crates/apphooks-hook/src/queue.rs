//! Tracks which events each reader (a subscription) has yet to read.
//!
//! This module takes no locks. The caller holds the lock, so the only user code that runs here is
//! an event's `Clone`.

use std::{collections::VecDeque, mem, task::Waker};

use crate::{SendError, TryRecvError};

/// Which events a hook keeps for later subscribers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    Latest,
    State,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ReaderId {
    number: u64,
    /// The reader's last known index in `Queue::readers`, which avoids most searches.
    place: usize,
}

/// How a reader is notified of new events.
pub(crate) enum Wake {
    Never,
    Once(Waker),
    /// One wake for each event, which lets a dispatcher order events across hooks.
    PerEvent(Waker),
}

/// The wakers to wake and the events to drop after a change of the queue.
///
/// Both run user code, so the caller drops this value only after it has released the lock.
pub(crate) struct Fallout<T> {
    wakers: Vec<Waker>,
    discarded: Vec<T>,
}

impl<T> Default for Fallout<T> {
    fn default() -> Self {
        Self { wakers: Vec::new(), discarded: Vec::new() }
    }
}

impl<T> Drop for Fallout<T> {
    fn drop(&mut self) {
        if !self.wakers.is_empty() {
            self.wakers.drain(..).for_each(Waker::wake);
        }
    }
}

/// An event sent while there were readers.
struct Slot<T> {
    event: T,
    unread_by: usize,
    seen: bool,
}

/// An event that no reader has read, and that goes to one reader only.
struct Unclaimed<T> {
    number: u64,
    event: T,
}

struct Reader<T> {
    id: u64,
    /// Events that the reader receives before the events in the log. All are older than `cursor`.
    inherited: VecDeque<Unclaimed<T>>,
    /// The number of this reader's next event in the log.
    cursor: u64,
    /// The reader cannot inherit an event with a lower number, which would arrive out of order.
    floor: u64,
    skipped: u64,
    wake: Wake,
}

impl<T> Reader<T> {
    #[inline]
    fn notify(&mut self, fallout: &mut Fallout<T>) {
        match &self.wake {
            Wake::Never => {}
            Wake::PerEvent(waker) => fallout.wakers.push(waker.clone()),
            Wake::Once(_) => {
                if let Wake::Once(waker) = mem::replace(&mut self.wake, Wake::Never) {
                    fallout.wakers.push(waker);
                }
            }
        }
    }
}

pub(crate) struct Queue<T> {
    keep: Keep,
    capacity: usize,
    log: VecDeque<Slot<T>>,
    next_number: u64,
    waiting: VecDeque<Unclaimed<T>>,
    current: Option<T>,
    /// Oldest first.
    readers: Vec<Reader<T>>,
    next_reader: u64,
    closed: bool,
    /// Woken when the first reader joins, and when the last reader leaves.
    pub(crate) watcher: Option<Waker>,
}

impl<T> Queue<T> {
    pub(crate) fn new(keep: Keep, capacity: usize, current: Option<T>) -> Self {
        Self {
            keep,
            capacity,
            log: VecDeque::new(),
            next_number: 0,
            waiting: VecDeque::new(),
            current,
            readers: Vec::new(),
            next_reader: 0,
            closed: false,
            watcher: None,
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed
    }

    pub(crate) fn has_readers(&self) -> bool {
        !self.readers.is_empty()
    }

    pub(crate) fn is_full(&self) -> bool {
        matches!(self.keep, Keep::All | Keep::Nothing) && self.held() >= self.capacity
    }

    pub(crate) fn current(&self) -> Option<&T> {
        self.current.as_ref()
    }

    pub(crate) fn close(&mut self, fallout: &mut Fallout<T>) {
        if !mem::replace(&mut self.closed, true) {
            self.readers.iter_mut().for_each(|reader| reader.notify(fallout));
        }
    }

    pub(crate) fn skipped(&self, id: ReaderId) -> u64 {
        self.position(id).map_or(0, |index| self.readers[index].skipped)
    }

    pub(crate) fn wake_once(&mut self, id: ReaderId, waker: &Waker) {
        if let Some(index) = self.position(id) {
            match &mut self.readers[index].wake {
                Wake::Once(known) => known.clone_from(waker),
                wake => *wake = Wake::Once(waker.clone()),
            }
        }
    }

    /// Removes a reader. Its unread events are passed on, unless another reader has read them or
    /// will read them.
    pub(crate) fn leave(&mut self, id: ReaderId, fallout: &mut Fallout<T>) {
        let Some(index) = self.position(id) else { return };
        let reader = self.readers.remove(index);
        self.tell_watcher_if_alone(fallout);
        let mut orphans = reader.inherited;

        let start = self.offset(reader.cursor);
        self.log.range_mut(start..).for_each(|slot| slot.unread_by -= 1);
        let mut number = self.first_number();
        while let Some(slot) = self.log.pop_front_if(|slot| slot.unread_by == 0) {
            if slot.seen {
                fallout.discarded.push(slot.event);
            } else {
                orphans.push_back(Unclaimed { number, event: slot.event });
            }
            number += 1;
        }

        for orphan in orphans {
            match self.keep {
                Keep::All | Keep::Latest => self.rehome(orphan, fallout),
                Keep::State | Keep::Nothing => fallout.discarded.push(orphan.event),
            }
        }
    }

    /// Gives an event to the oldest reader that has read nothing newer. If there is no such reader,
    /// the event waits.
    fn rehome(&mut self, orphan: Unclaimed<T>, fallout: &mut Fallout<T>) {
        let heir = self.readers.iter_mut().find(|reader| reader.floor <= orphan.number);
        let home = match heir {
            Some(heir) => {
                heir.notify(fallout);
                &mut heir.inherited
            }
            None => &mut self.waiting,
        };
        home.insert(home.partition_point(|other| other.number < orphan.number), orphan);
    }

    /// Makes room in a latest or state hook, where newer events replace older events.
    fn discard_oldest(&mut self, fallout: &mut Fallout<T>) {
        fallout.discarded.extend(self.waiting.drain(..).map(|old| old.event));
        let number = self.first_number();
        let evicted = if self.log.len() >= self.capacity { self.log.pop_front() } else { None };
        for reader in &mut self.readers {
            let behind = evicted.is_some() && reader.cursor == number;
            if behind || self.keep == Keep::Latest {
                reader.skipped += u64::from(behind) + reader.inherited.len() as u64;
                reader.cursor += u64::from(behind);
                fallout.discarded.extend(reader.inherited.drain(..).map(|old| old.event));
            }
        }
        fallout.discarded.extend(evicted.map(|slot| slot.event));
    }

    fn tell_watcher_if_alone(&self, fallout: &mut Fallout<T>) {
        if self.readers.is_empty() {
            fallout.wakers.extend(self.watcher.clone());
        }
    }

    /// The events that wait for a first reader.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &T> {
        self.waiting.iter().map(|unclaimed| &unclaimed.event)
    }

    pub(crate) fn take_waiting(&mut self) -> Vec<T> {
        self.waiting.drain(..).map(|unclaimed| unclaimed.event).collect()
    }

    pub(crate) fn held(&self) -> usize {
        let inherited: usize = self.readers.iter().map(|reader| reader.inherited.len()).sum();
        self.log.len() + self.waiting.len() + inherited
    }

    fn position(&self, id: ReaderId) -> Option<usize> {
        if self.readers.get(id.place).is_some_and(|reader| reader.id == id.number) {
            return Some(id.place);
        }
        self.readers.binary_search_by_key(&id.number, |reader| reader.id).ok()
    }

    fn first_number(&self) -> u64 {
        self.next_number - self.log.len() as u64
    }

    #[expect(clippy::cast_possible_truncation, reason = "at most the length of the log")]
    fn offset(&self, number: u64) -> usize {
        (number - self.first_number()) as usize
    }
}

impl<T: Clone> Queue<T> {
    #[inline]
    pub(crate) fn push(&mut self, event: T, fallout: &mut Fallout<T>) -> Result<(), SendError<T>> {
        if self.closed {
            return Err(SendError::Closed(event));
        }
        match self.keep {
            Keep::All | Keep::Nothing if self.is_full() => return Err(SendError::Full(event)),
            Keep::All | Keep::Nothing => {}
            Keep::Latest => self.discard_oldest(fallout),
            Keep::State => {
                fallout.discarded.extend(self.current.replace(event.clone()));
                self.discard_oldest(fallout);
            }
        }

        self.append(event, fallout);
        Ok(())
    }

    pub(crate) fn push_past_capacity(&mut self, event: T, fallout: &mut Fallout<T>) {
        if self.closed { fallout.discarded.push(event) } else { self.append(event, fallout) }
    }

    #[inline]
    fn append(&mut self, event: T, fallout: &mut Fallout<T>) {
        if !self.readers.is_empty() {
            self.log.push_back(Slot { event, unread_by: self.readers.len(), seen: false });
            let waiting = self.readers.iter_mut().filter(|it| !matches!(it.wake, Wake::Never));
            waiting.for_each(|reader| reader.notify(fallout));
        } else if matches!(self.keep, Keep::All | Keep::Latest) {
            self.waiting.push_back(Unclaimed { number: self.next_number, event });
        } else {
            fallout.discarded.push(event);
        }
        self.next_number += 1;
    }

    pub(crate) fn join(&mut self, wake: Wake, fallout: &mut Fallout<T>) -> ReaderId {
        let inherited = match &self.current {
            Some(current) => VecDeque::from([Unclaimed { number: 0, event: current.clone() }]),
            None => mem::take(&mut self.waiting),
        };
        let id = self.next_reader;
        self.next_reader += 1;
        let mut reader =
            Reader { id, inherited, cursor: self.next_number, floor: 0, skipped: 0, wake };
        for _ in 0..reader.inherited.len() + usize::from(self.closed) {
            reader.notify(fallout);
        }
        self.tell_watcher_if_alone(fallout);
        self.readers.push(reader);
        ReaderId { number: id, place: self.readers.len() - 1 }
    }

    #[inline]
    pub(crate) fn pop(&mut self, id: &mut ReaderId) -> Result<T, TryRecvError> {
        let first_number = self.first_number();
        let reader = match self.readers.get_mut(id.place) {
            Some(reader) if reader.id == id.number && reader.inherited.is_empty() => reader,
            _ => return self.pop_slowly(id),
        };
        #[expect(clippy::cast_possible_truncation, reason = "at most the length of the log")]
        let Some(slot) = self.log.get_mut((reader.cursor - first_number) as usize) else {
            return Err(if self.closed { TryRecvError::Closed } else { TryRecvError::Empty });
        };
        let event = if slot.unread_by == 1 {
            // Readers read in order, so the slot that its last reader takes is first in the log.
            self.log.pop_front().ok_or(TryRecvError::Empty)?.event
        } else {
            let event = slot.event.clone();
            slot.unread_by -= 1;
            slot.seen = true;
            event
        };
        reader.cursor += 1;
        reader.floor = reader.cursor;
        Ok(event)
    }

    /// The slow path of `pop`, for a reader whose index has changed or that has inherited events.
    #[cold]
    fn pop_slowly(&mut self, id: &mut ReaderId) -> Result<T, TryRecvError> {
        id.place = self.position(*id).ok_or(TryRecvError::Closed)?;
        let reader = &mut self.readers[id.place];
        let Some(Unclaimed { number, event }) = reader.inherited.pop_front() else {
            return self.pop(id);
        };
        reader.floor = number + 1;
        Ok(event)
    }
}
