use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
    sync::Arc,
};

use indexmap::IndexMap;
use jiff::{SignedDuration, Timestamp, civil::DateTime, tz::TimeZone};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::{Notification, Trigger, TriggerError};

/// How many notifications can be pending.
pub const MAX_PENDING: usize = 100_000;
/// The most JSON that all pending notifications may take up together.
const MAX_BYTES: usize = 64 * 1024 * 1024;
/// A time that is later than this counts as missed.
const GRACE: SignedDuration = SignedDuration::from_mins(1);
/// If the clock goes back further than this, it was wrong before. Times that fired under the wrong
/// clock then do not count.
const LONGEST_SETBACK: SignedDuration = SignedDuration::from_hours(48);

/// Why a notification was not scheduled. An earlier notification with the same id stays pending.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScheduleError {
    /// The trigger can never fire.
    #[error(transparent)]
    Trigger(#[from] TriggerError),
    /// The pending notifications are at their limit of 100,000, or of 64 MiB as JSON.
    #[error("the pending notifications are at their limit of 100,000, or of 64 MiB; remove some")]
    Full,
    /// The zone given to [`Trigger::in_zone`] has no name, so it cannot be stored.
    #[error("the time zone of the trigger has no name; use one from `TimeZone::get`")]
    Zone,
}

apphooks_hook::debug_as_display!(ScheduleError);

/// A pending notification, as it is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    notification: Notification,
    trigger: Trigger,
    /// When the notification was scheduled, or last fired.
    since: Timestamp,
    /// The local time that last fired. It must not fire again if the device moves to a zone further
    /// west.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fired: Option<DateTime>,
}

/// A scheduled notification, with a time at which it fires.
///
/// `Notifications::pending` returns a booking for the next time of each scheduled notification.
///
/// # Examples
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{App, Notification, Simulator, Trigger};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Timer"));
/// let app = device.launch();
/// let tea = Notification::new("tea", "Your tea is ready");
/// let at = app.notifications().schedule(tea, Trigger::after(Duration::from_mins(3)))?;
///
/// let pending = app.notifications().pending();
/// assert_eq!((pending[0].notification.id(), pending[0].at), ("tea", at));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Booking {
    /// When the notification fires.
    pub at: Timestamp,
    /// The notification.
    pub notification: Notification,
}

/// A notification whose time has come.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Due {
    /// The notification.
    pub notification: Notification,
    /// The earliest of the notification's times that are due.
    pub at: Timestamp,
    /// Whether the notification must not be shown: it is late, and its trigger skips missed times.
    pub is_skipped: bool,
    /// Whether the notification should be shown later if it cannot be shown now.
    pub can_wait: bool,
}

/// The time, and a number that keeps equal times in the order of scheduling.
type Slot = (Timestamp, u64);

#[derive(Debug)]
struct Placed {
    slot: Slot,
    stored: Stored,
}

/// An [`Entry`] as JSON. The entry is serialized once, for the size limit, the log and the file.
#[derive(Clone, Debug)]
pub struct Stored {
    /// The JSON.
    pub json: Arc<Box<RawValue>>,
    /// The oldest version of the file format that can store the entry.
    pub format_version: u64,
}

impl Stored {
    fn of(entry: &Entry) -> Option<Self> {
        let json = to_raw_value(entry)
            .inspect_err(|error| tracing::error!("cannot store a reminder: {error}"));
        Some(Self { json: Arc::new(json.ok()?), format_version: entry.format_version() })
    }

    fn size(&self) -> usize {
        self.json.get().len()
    }
}

/// The pending notifications, by their next time.
#[derive(Debug)]
pub struct Timetable {
    zone: TimeZone,
    by_time: BTreeMap<Slot, Arc<Entry>>,
    by_id: IndexMap<String, Placed>,
    bytes: usize,
    inserted: u64,
}

impl Timetable {
    /// Creates a timetable from stored entries, for a device that is now in `zone`.
    pub fn new(entries: Vec<Arc<Entry>>, now: Timestamp, zone: TimeZone) -> Self {
        let mut timetable =
            Self { zone, by_time: BTreeMap::new(), by_id: IndexMap::new(), bytes: 0, inserted: 0 };
        for mut entry in entries {
            if entry.since.duration_since(now) > LONGEST_SETBACK {
                entry = Arc::new(Entry { since: now, fired: None, ..Entry::clone(&entry) });
            }
            timetable.restore(entry);
        }
        timetable
    }

    /// Recomputes the next times after a change of the device's clock or zone.
    pub fn handle_time_change(&mut self, now: Timestamp, zone: TimeZone) {
        *self = Self::new(self.entries(), now, zone);
    }

    /// Adds a notification, replacing a pending notification with the same id. Returns its first
    /// time.
    ///
    /// # Errors
    /// - [`ScheduleError::Trigger`] if the trigger can never fire. See [`Trigger::times`].
    /// - [`ScheduleError::Zone`] if the trigger's zone has no name, or the entry cannot be
    ///   serialized.
    /// - [`ScheduleError::Full`] if the notification would exceed [`MAX_PENDING`], or 64 MiB in
    ///   all.
    pub fn schedule(
        &mut self,
        notification: Notification,
        trigger: Trigger,
        now: Timestamp,
    ) -> Result<Timestamp, ScheduleError> {
        if !trigger.can_be_stored() {
            return Err(ScheduleError::Zone);
        }
        let trigger = trigger.anchored(now, &self.zone)?;
        let entry = Entry { notification, trigger, since: now, fired: None };
        let stored = Stored::of(&entry).ok_or(ScheduleError::Zone)?;
        let replaced = self.by_id.get(entry.notification.id()).map(|placed| placed.stored.size());
        if (replaced.is_none() && self.by_id.len() >= MAX_PENDING)
            || self.bytes - replaced.unwrap_or(0) + stored.size() > MAX_BYTES
        {
            return Err(ScheduleError::Full);
        }
        self.insert(Arc::new(entry), stored).ok_or(TriggerError::Past.into())
    }

    /// Adds an entry that was scheduled earlier, replacing an entry with the same id.
    pub fn restore(&mut self, entry: Arc<Entry>) {
        self.remove(entry.id());
        if let Some(stored) = Stored::of(&entry) {
            self.insert(entry, stored);
        }
    }

    /// Removes a notification. Returns whether it was pending.
    pub fn remove(&mut self, id: &str) -> bool {
        let Some(Placed { slot, stored }) = self.by_id.swap_remove(id) else { return false };
        self.bytes -= stored.size();
        self.by_time.remove(&slot).is_some()
    }

    /// The pending notification with this id.
    pub fn get(&self, id: &str) -> Option<&Notification> {
        self.by_time.get(&self.by_id.get(id)?.slot).map(|entry| &entry.notification)
    }

    /// The stored form of the pending notification with this id.
    pub fn stored(&self, id: &str) -> Option<&Stored> {
        self.by_id.get(id).map(|placed| &placed.stored)
    }

    /// When the pending notification with this id fires next.
    pub fn next_time(&self, id: &str) -> Option<Timestamp> {
        self.by_id.get(id).map(|placed| placed.slot.0)
    }

    /// When to call [`poll_due`](Self::poll_due).
    pub fn poll_deadline(&self) -> Option<Timestamp> {
        self.by_time.keys().next().map(|(at, _)| *at)
    }

    /// Takes the next notification that is due, and schedules it again if it repeats. A
    /// notification is returned once, however many of its times have passed.
    pub fn poll_due(&mut self, now: Timestamp) -> Option<Due> {
        let (&(at, _), entry) = self.by_time.first_key_value().filter(|((at, _), _)| *at <= now)?;
        let mut entry = Entry::clone(entry);
        self.remove(entry.notification.id());

        let recently = now.checked_sub(GRACE).unwrap_or(now);
        let latest =
            entry.trigger.next_after(recently, &self.zone).filter(|_| entry.trigger.repeats());
        let is_on_time = at >= recently || latest.is_some_and(|latest| latest <= now);
        let is_skipped = entry.trigger.skips_missed && !is_on_time;
        let can_wait = !entry.trigger.skips_missed;
        let due = Due { notification: entry.notification.clone(), at, is_skipped, can_wait };
        if entry.trigger.repeats() {
            entry.since = now;
            entry.fired = entry.trigger.follows_device().then(|| self.zone.to_datetime(at));
            self.restore(Arc::new(entry));
        }
        Some(due)
    }

    /// Each pending notification at its next time, the soonest first.
    pub fn pending(&self) -> Vec<Booking> {
        self.by_time.iter().map(|((at, _), entry)| entry.booking(*at)).collect()
    }

    /// Returns the `count` soonest times of all notifications, including repeats. This is for a
    /// system that holds a limited number of scheduled notifications.
    pub fn soonest(&self, count: usize) -> Vec<Booking> {
        let first: Vec<_> = self.by_time.iter().take(count).collect();
        let mut next: BinaryHeap<_> =
            first.iter().enumerate().map(|(index, ((at, _), _))| Reverse((*at, index))).collect();
        let mut soonest = Vec::new();
        while let Some(Reverse((at, index))) = next.pop().filter(|_| soonest.len() < count) {
            let entry = first[index].1;
            soonest.push(entry.booking(at));
            let again =
                entry.trigger.next_after(at, &self.zone).filter(|_| entry.trigger.repeats());
            next.extend(again.map(|again| Reverse((again, index))));
        }
        soonest
    }

    /// The entries, the soonest first.
    pub fn entries(&self) -> Vec<Arc<Entry>> {
        self.by_time.values().cloned().collect()
    }

    /// Returns the stored form of all entries, in the order of scheduling.
    pub fn all_stored(&self) -> Vec<Stored> {
        let mut all = Vec::from_iter(self.by_id.values().map(|it| (it.slot.1, &it.stored)));
        all.sort_unstable_by_key(|(number, _)| *number);
        all.into_iter().map(|(_, stored)| stored.clone()).collect()
    }

    fn insert(&mut self, entry: Arc<Entry>, stored: Stored) -> Option<Timestamp> {
        let at = entry.next(&self.zone)?;
        self.remove(entry.notification.id());
        self.inserted += 1;
        self.bytes += stored.size();
        let slot = (at, self.inserted);
        self.by_id.insert(entry.id().into(), Placed { slot, stored });
        self.by_time.insert(slot, entry);
        Some(at)
    }
}

impl Entry {
    /// The notification's id.
    pub fn id(&self) -> &str {
        self.notification.id()
    }

    /// The oldest version of the file format that can store this entry.
    pub fn format_version(&self) -> u64 {
        self.trigger.format_version()
    }

    /// When the notification was scheduled, or last fired.
    pub fn since(&self) -> Timestamp {
        self.since
    }

    fn next(&self, zone: &TimeZone) -> Option<Timestamp> {
        let fired = self.fired.and_then(|fired| zone.to_timestamp(fired).ok());
        let next =
            self.trigger.next_after(fired.map_or(self.since, |fired| fired.max(self.since)), zone);
        // If the device moves east, a local time can fall before the moment of scheduling. A
        // trigger that fires once is then due at once.
        next.or_else(|| self.trigger.start(zone).filter(|_| !self.trigger.repeats()))
    }

    fn booking(&self, at: Timestamp) -> Booking {
        Booking { at, notification: self.notification.clone() }
    }
}
