use std::{iter, time::Duration};

use jiff::{
    Span, Timestamp,
    civil::{Date, DateTime, Time, Weekday},
    tz::TimeZone,
};
use serde::{Deserialize, Serialize};

use super::{
    days::{Days, Interval},
    zone::Zone,
};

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
/// let rent = Trigger::monthly(31, time(8, 0, 0, 0)).or_last_day().until(date(2031, 12, 31));
/// let review = Trigger::monthly_weekday(-1, Weekday::Friday, time(15, 0, 0, 0)).count(6);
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    until: Option<Date>,
    /// For days of the calendar it becomes `until` when it is scheduled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    count: Option<u32>,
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
enum Repeat {
    Never,
    EachMatch,
    Every(Span),
    /// What `Every` becomes for days of the calendar, when it is scheduled.
    Interval(Interval),
}

/// Why a trigger can never fire.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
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
    /// Its period would lead away from its days, as a month does from a Wednesday.
    #[error(
        "the period does not fit the trigger's days; repeat `weekly` every whole number of weeks, \
         `monthly` of months and `yearly` of years, or use `monthly_weekday` or `at_local`"
    )]
    PeriodMismatch,
    /// Its last day or its count leaves no time to come.
    #[error("the trigger ends before its next time; choose a later `until`, or a higher `count`")]
    Ended,
}

apphooks_hook::debug_as_display!(TriggerError);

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

    /// On the `nth` such weekday of each month that has one. 1 is the first, and -1 the last.
    pub fn monthly_weekday(nth: i8, weekday: Weekday, time: Time) -> Self {
        Self::matching(Days::NthWeekday { nth, weekday: weekday.to_monday_one_offset() }, time)
    }

    /// On this day of each year that has it.
    pub fn yearly(month: i8, day: i8, time: Time) -> Self {
        Self::matching(Days::OfYear { month, day }, time)
    }

    /// Makes [`monthly`](Self::monthly) or [`yearly`](Self::yearly) fire on the last day of a
    /// month that lacks its day, such as the 31st or 29 February. Other triggers stay as they are.
    pub fn or_last_day(mut self) -> Self {
        if let First::Matching { days, .. } = &mut self.first {
            match *days {
                Days::OfMonth(day) => *days = Days::OfMonthOrLast(day),
                Days::OfYear { month, day } => *days = Days::OfYearOrLast { month, day },
                _ => {}
            }
        }
        self
    }

    /// Ends after this local day.
    pub fn until(self, last_day: Date) -> Self {
        Self { until: Some(last_day), ..self }
    }

    /// Ends after this many times, counted from the first. A time that is missed counts too.
    pub fn count(self, times: u32) -> Self {
        Self { count: Some(times), ..self }
    }

    /// Fires only the first time.
    pub fn once(self) -> Self {
        Self { repeat: Repeat::Never, ..self }
    }

    /// Repeats with this period, counted from the first time.
    ///
    /// A period with days or longer units keeps the local time. One of hours or less is exact.
    ///
    /// `weekly` takes whole weeks, which begin on Monday, `monthly` whole months, and `yearly`
    /// whole years. They then fire on all their days in every such period. Any other period is
    /// [`TriggerError::PeriodMismatch`].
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
        if let Repeat::Every(period) = self.repeat {
            let start = DateTime::default();
            let end = start.checked_add(period).map_err(|_| TriggerError::TooFar)?;
            if end.duration_since(start).as_secs() < 1 {
                return Err(TriggerError::Period);
            }
        }
        match self.first.clone() {
            First::After(interval) => {
                let at = now.checked_add(interval.max(Duration::from_nanos(1)));
                self.first = First::At(at.map_err(|_| TriggerError::TooFar)?);
            }
            First::Matching { days, time } => {
                let (_, first) = next_match(&days, self.interval(), time, now, self.zone(device))
                    .ok_or(TriggerError::NoSuchDay)?;
                self.anchor_days(&days, first)?;
            }
            First::At(_) | First::Local(_) => {}
        }
        match self.next_after(now, device) {
            Some(_) => Ok(self),
            None if self.until.is_some() || self.count.is_some() => Err(TriggerError::Ended),
            None => Err(TriggerError::Past),
        }
    }

    /// Counts the period and the number of times from `first`.
    fn anchor_days(&mut self, days: &Days, first: DateTime) -> Result<(), TriggerError> {
        if let Repeat::Every(period) = self.repeat {
            match (days.periods_in(period), days) {
                // Any period suits a trigger for which all days are alike.
                (None, Days::All) => self.first = First::Local(first),
                (None, _) => return Err(TriggerError::PeriodMismatch),
                (Some(_), _) if days.has_one_fixed_day() => self.first = First::Local(first),
                (Some(step), _) => {
                    self.repeat = Repeat::Interval(Interval { first: first.date(), step });
                }
            }
        }
        if matches!(self.first, First::Matching { .. })
            && let Some(count) = self.count.take()
        {
            let skipped = count.checked_sub(1).ok_or(TriggerError::Ended)?;
            let last = days.nth(first.date(), self.interval(), skipped);
            self.until = self.until.into_iter().chain(last).min();
        }
        Ok(())
    }

    /// The first version of the file's format that can hold it.
    pub(super) fn format_version(&self) -> u64 {
        let has_new_days =
            matches!(&self.first, First::Matching { days, .. } if !days.is_in_first_format());
        let has_end = self.until.is_some() || self.count.is_some();
        if has_new_days || has_end || self.interval().is_some() { 2 } else { 1 }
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
        let (next, local) = match &self.first {
            First::Matching { days, time } => {
                next_match(days, self.interval(), *time, after, self.zone(device))?
            }
            _ => self.next_from_start(after, device)?,
        };
        self.until.is_none_or(|last_day| local.date() <= last_day).then_some(next)
    }

    /// The next time, also as the trigger names it, which a gap in the clock does not move.
    fn next_from_start(
        &self,
        after: Timestamp,
        device: &TimeZone,
    ) -> Option<(Timestamp, DateTime)> {
        let (zone, start) = (self.zone(device), self.start(device)?);
        let local =
            if let First::Local(local) = self.first { local } else { zone.to_datetime(start) };
        let is_counted = |index: i64| self.count.is_none_or(|count| index < count.into());
        let (Repeat::Every(period), true) = (&self.repeat, start <= after) else {
            return (start > after && is_counted(0)).then_some((start, local));
        };
        // Each is counted from the start, so that a short month or a gap shifts no later one.
        let nth = |count: i64| {
            let offset = period.checked_mul(count).ok()?;
            if has_days(*period) {
                let local = local.checked_add(offset).ok()?;
                Some((zone.to_timestamp(local).ok()?, local))
            } else {
                start.checked_add(offset).ok().map(|at| (at, zone.to_datetime(at)))
            }
        };
        // No period of a second or more has this many in 10,000 years.
        let (mut passed, mut ahead) = (0, 1_i64 << 40);
        while ahead - passed > 1 {
            let middle = passed.midpoint(ahead);
            if nth(middle).is_some_and(|(instant, _)| instant <= after) {
                passed = middle;
            } else {
                ahead = middle;
            }
        }
        nth(ahead).filter(|(next, _)| *next > after && is_counted(ahead))
    }

    fn interval(&self) -> Option<Interval> {
        if let Repeat::Interval(interval) = self.repeat { Some(interval) } else { None }
    }

    fn new(first: First, repeat: Repeat) -> Self {
        Self { first, repeat, zone: None, skips_missed: false, until: None, count: None }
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
    interval: Option<Interval>,
    time: Time,
    after: Timestamp,
    zone: &TimeZone,
) -> Option<(Timestamp, DateTime)> {
    // A gap can move yesterday's time into today.
    let dates = days.dates(zone.to_datetime(after).date().yesterday().ok()?, interval);
    let locals = dates.map(|date| date.to_datetime(time));
    locals
        .filter_map(|local| Some((zone.to_timestamp(local).ok()?, local)))
        .find(|(at, _)| *at > after)
}
