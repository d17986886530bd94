use std::{iter, time::Duration};

use jiff::{
    Span, Timestamp,
    civil::{Date, DateTime, Time, Weekday},
    tz::TimeZone,
};
use serde::{Deserialize, Serialize};

use super::zone::Zone;

/// February 29 can be eight years away.
const LONGEST_GAP_IN_DAYS: usize = 8 * 366 + 2;

/// When a notification fires.
///
/// A local time that a clock change skips moves forward by the length of the gap. One that it
/// repeats fires once, the first time.
///
/// ```
/// # use apphooks_core::notification::Trigger;
/// use jiff::{ToSpan, civil::{Weekday, date, time}};
///
/// let stand_up = Trigger::weekly([Weekday::Monday, Weekday::Thursday], time(9, 15, 0, 0));
/// let watering = Trigger::at_local(date(2030, 5, 1).at(18, 0, 0, 0)).every(2.days());
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[must_use]
pub struct Trigger {
    first: First,
    repeat: Repeat,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    zone: Option<Zone>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) skips_missed: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum First {
    /// It becomes `At` when it is scheduled.
    After(Duration),
    At(Timestamp),
    Local(DateTime),
    Matching {
        days: Days,
        time: Time,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Days {
    All,
    /// Monday is 1.
    OfWeek(Vec<i8>),
    OfMonth(i8),
    OfYear {
        month: i8,
        day: i8,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Repeat {
    Never,
    EachMatch,
    Every(Span),
}

/// Why a trigger can never fire.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TriggerError {
    /// Its one time has passed.
    #[error("the time of the trigger has passed; choose a later one, or post the notification now")]
    Past,
    /// No day is like that, such as February 30, or a week without days.
    #[error("no day matches the trigger; check its days and month")]
    NoSuchDay,
    /// It repeats too fast, or backwards.
    #[error("the period of a trigger must be at least one second")]
    Period,
    /// It is beyond the year 9999.
    #[error("the time of the trigger is beyond the year 9999")]
    TooFar,
}

impl Trigger {
    /// Once, this long after it is scheduled. Time asleep counts.
    pub fn after(interval: Duration) -> Self {
        Self::new(First::After(interval), Repeat::Never)
    }

    /// Once, at an instant.
    pub fn at(instant: Timestamp) -> Self {
        Self::new(First::At(instant), Repeat::Never)
    }

    /// Once, when the clock on the wall shows this.
    pub fn at_local(local: DateTime) -> Self {
        Self::new(First::Local(local), Repeat::Never)
    }

    /// Each day.
    pub fn daily(time: Time) -> Self {
        Self::matching(Days::All, time)
    }

    /// On each of these days of the week.
    pub fn weekly(days: impl IntoIterator<Item = Weekday>, time: Time) -> Self {
        Self::matching(
            Days::OfWeek(days.into_iter().map(Weekday::to_monday_one_offset).collect()),
            time,
        )
    }

    /// On this day of each month that has it.
    pub fn monthly(day: i8, time: Time) -> Self {
        Self::matching(Days::OfMonth(day), time)
    }

    /// On this day of each year that has it.
    pub fn yearly(month: i8, day: i8, time: Time) -> Self {
        Self::matching(Days::OfYear { month, day }, time)
    }

    /// Fires only the first time.
    pub fn once(self) -> Self {
        Self { repeat: Repeat::Never, ..self }
    }

    /// Repeats with this period, counted from the first time.
    ///
    /// A period with days or longer units keeps the local time. One of hours or less is exact.
    pub fn every(self, period: Span) -> Self {
        Self { repeat: Repeat::Every(period), ..self }
    }

    /// Reads local times in this zone, wherever the device is. It needs a name, to be stored by.
    pub fn in_zone(self, zone: TimeZone) -> Self {
        Self { zone: Some(Zone::new(zone)), ..self }
    }

    /// Drops a time that is over a minute late, because the app was closed or the machine asleep.
    ///
    /// Without this, all the times that were missed make one notification.
    pub fn skip_missed(self) -> Self {
        Self { skips_missed: true, ..self }
    }

    /// When it would fire if it were scheduled at `now`, on a device in `device_zone`.
    pub fn times(
        &self,
        now: Timestamp,
        device_zone: &TimeZone,
    ) -> Result<impl Iterator<Item = Timestamp> + use<>, TriggerError> {
        let (trigger, zone) = (self.clone().anchored(now, device_zone)?, device_zone.clone());
        let first = trigger.next_after(now, &zone);
        let next =
            move |last: &Timestamp| trigger.next_after(*last, &zone).filter(|_| trigger.repeats());
        Ok(iter::successors(first, next))
    }

    /// The same, with nothing left that depends on when it is scheduled. It has a time after `now`.
    pub(super) fn anchored(
        mut self,
        now: Timestamp,
        device: &TimeZone,
    ) -> Result<Self, TriggerError> {
        match (&self.first, &self.repeat) {
            (First::After(interval), _) => {
                let at = now.checked_add((*interval).max(Duration::from_nanos(1)));
                self.first = First::At(at.map_err(|_| TriggerError::TooFar)?);
            }
            (First::Matching { days, time }, Repeat::Every(_)) => {
                let (_, local) = next_match(days, *time, now, self.zone(device))
                    .ok_or(TriggerError::NoSuchDay)?;
                self.first = First::Local(local);
            }
            _ => {}
        }
        if let Repeat::Every(period) = self.repeat {
            let start = DateTime::default();
            let end = start.checked_add(period).map_err(|_| TriggerError::TooFar)?;
            if end.duration_since(start).as_secs() < 1 {
                return Err(TriggerError::Period);
            }
        }
        match (self.next_after(now, device), &self.first) {
            (Some(_), _) => Ok(self),
            (None, First::Matching { .. }) => Err(TriggerError::NoSuchDay),
            (None, _) => Err(TriggerError::Past),
        }
    }

    pub(super) fn can_be_stored(&self) -> bool {
        self.zone.as_ref().is_none_or(Zone::has_name)
    }

    pub(super) fn repeats(&self) -> bool {
        !matches!(self.repeat, Repeat::Never)
    }

    /// Whether its times are what the device's clock shows, and so move with the device's zone.
    pub(super) fn follows_device(&self) -> bool {
        let is_exact = matches!(self.repeat, Repeat::Every(period) if !has_days(period));
        self.zone.as_ref().and_then(Zone::rules).is_none()
            && matches!(self.first, First::Local(_) | First::Matching { .. })
            && !is_exact
    }

    /// The one time of a trigger that names it.
    pub(super) fn start(&self, device: &TimeZone) -> Option<Timestamp> {
        match self.first {
            First::At(instant) => Some(instant),
            First::Local(local) => self.zone(device).to_timestamp(local).ok(),
            First::After(_) | First::Matching { .. } => None,
        }
    }

    pub(super) fn next_after(&self, after: Timestamp, device: &TimeZone) -> Option<Timestamp> {
        let zone = self.zone(device);
        if let First::Matching { days, time } = &self.first {
            return next_match(days, *time, after, zone).map(|(instant, _)| instant);
        }
        let start = self.start(device)?;
        let (Repeat::Every(period), true) = (&self.repeat, start <= after) else {
            return Some(start).filter(|start| *start > after);
        };
        let local =
            if let First::Local(local) = self.first { local } else { zone.to_datetime(start) };
        // Each is counted from the start, so that a short month or a gap shifts no later one.
        let nth = |count: i64| {
            let offset = period.checked_mul(count).ok()?;
            if has_days(*period) {
                zone.to_timestamp(local.checked_add(offset).ok()?).ok()
            } else {
                start.checked_add(offset).ok()
            }
        };
        // No period of a second or more has this many in 10,000 years.
        let (mut passed, mut ahead) = (0, 1_i64 << 40);
        while ahead - passed > 1 {
            let middle = passed.midpoint(ahead);
            if nth(middle).is_some_and(|instant| instant <= after) {
                passed = middle;
            } else {
                ahead = middle;
            }
        }
        nth(ahead).filter(|next| *next > after)
    }

    fn new(first: First, repeat: Repeat) -> Self {
        Self { first, repeat, zone: None, skips_missed: false }
    }

    fn matching(days: Days, time: Time) -> Self {
        Self::new(First::Matching { days, time }, Repeat::EachMatch)
    }

    fn zone<'a>(&'a self, device: &'a TimeZone) -> &'a TimeZone {
        self.zone.as_ref().and_then(Zone::rules).unwrap_or(device)
    }
}

fn has_days(period: Span) -> bool {
    (period.get_years(), period.get_months(), period.get_weeks(), period.get_days()) != (0, 0, 0, 0)
}

fn next_match(
    days: &Days,
    time: Time,
    after: Timestamp,
    zone: &TimeZone,
) -> Option<(Timestamp, DateTime)> {
    let is_match = |date: &Date| match days {
        Days::All => true,
        Days::OfWeek(days) => days.contains(&date.weekday().to_monday_one_offset()),
        Days::OfMonth(day) => date.day() == *day,
        Days::OfYear { month, day } => (date.month(), date.day()) == (*month, *day),
    };
    // A gap can move yesterday's time into today.
    let dates = iter::successors(zone.to_datetime(after).date().yesterday().ok(), |date| {
        date.tomorrow().ok()
    });
    let locals =
        dates.take(LONGEST_GAP_IN_DAYS).filter(is_match).map(|date| date.to_datetime(time));
    locals
        .filter_map(|local| Some((zone.to_timestamp(local).ok()?, local)))
        .find(|(at, _)| *at > after)
}
