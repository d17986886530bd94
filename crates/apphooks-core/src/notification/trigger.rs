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

/// The time or times at which a scheduled notification fires.
///
/// Create a trigger with one of these functions, and pass it to `Notifications::schedule`:
///
/// | To fire | Use |
/// |---|---|
/// | Once | [`after`](Self::after), [`at`](Self::at), [`at_local`](Self::at_local) |
/// | Each day or week | [`daily`](Self::daily), [`weekly`](Self::weekly) |
/// | Each month | [`monthly`](Self::monthly), [`monthly_weekday`](Self::monthly_weekday) |
/// | Each year | [`yearly`](Self::yearly) |
///
/// [`every`](Self::every) sets a period. [`once`](Self::once), [`until`](Self::until) and
/// [`count`](Self::count) end the repeats. A trigger is checked only when it is scheduled, or when
/// [`times`](Self::times) previews it.
///
/// # Examples
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{App, Notification, Simulator, Trigger, jiff::civil::time};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.set_time("2030-05-01T08:00:00Z".parse()?);
/// let app = device.launch();
///
/// let stand_up = Notification::new("stand-up", "Stand-up");
/// let first = app.notifications().schedule(stand_up, Trigger::daily(time(9, 15, 0, 0)))?;
/// assert_eq!(first.to_string(), "2030-05-01T09:15:00Z");
///
/// device.advance(Duration::from_hours(2));
/// assert_eq!(device.notifications()[0].title(), "Stand-up");
/// let next = app.notifications().next_time("stand-up").unwrap();
/// assert_eq!(next.to_string(), "2030-05-02T09:15:00Z");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
///
/// # Time zones and daylight saving
///
/// Local times follow the device's time zone, unless the trigger has its own from
/// [`in_zone`](Self::in_zone). If a clock change skips a local time, the time moves forward by the
/// length of the gap. If a clock change repeats a local time, the trigger fires only at the first
/// occurrence.
#[doc(alias = "UNNotificationTrigger")]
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
    /// For a `First::Matching` trigger, scheduling converts the count to `until`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    count: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum First {
    /// Scheduling converts this variant to `At`.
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
    /// For a `First::Matching` trigger, scheduling converts `Every` to this variant.
    Interval(Interval),
}

/// Why a trigger can never fire.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TriggerError {
    /// The trigger's only time is in the past.
    #[error("the time of the trigger has passed; choose a later one, or post the notification now")]
    Past,
    /// No day matches the trigger, as with February 30 or an empty list of weekdays.
    #[error("no day matches the trigger; check its days and month")]
    NoSuchDay,
    /// The period is shorter than one second, or negative.
    #[error("the period of a trigger must be at least one second")]
    Period,
    /// The delay or the period reaches beyond the year 9999.
    #[error("the time of the trigger is beyond the year 9999")]
    TooFar,
    /// The period does not fit the trigger's days, as with a weekly trigger that repeats every
    /// month. See [`Trigger::every`].
    #[error(
        "the period does not fit the trigger's days; repeat `weekly` every whole number of weeks, \
         `monthly` of months and `yearly` of years, or use `monthly_weekday` or `at_local`"
    )]
    PeriodMismatch,
    /// The trigger's [`until`](Trigger::until) or [`count`](Trigger::count) leaves no time in the
    /// future.
    #[error("the trigger ends before its next time; choose a later `until`, or a higher `count`")]
    Ended,
}

apphooks_hook::debug_as_display!(TriggerError);

impl Trigger {
    /// Fires once, `interval` after the notification is scheduled. Time during which the device
    /// sleeps counts.
    #[doc(alias = "UNTimeIntervalNotificationTrigger")]
    pub fn after(interval: Duration) -> Self {
        Self::new(First::After(interval), Repeat::Never)
    }

    /// Fires once, at `instant`, whatever the device's time zone.
    pub fn at(instant: Timestamp) -> Self {
        Self::new(First::At(instant), Repeat::Never)
    }

    /// Fires once, at this local date and time.
    #[doc(alias = "UNCalendarNotificationTrigger")]
    pub fn at_local(local: DateTime) -> Self {
        Self::new(First::Local(local), Repeat::Never)
    }

    /// Fires each day at this local time.
    pub fn daily(time: Time) -> Self {
        Self::matching(Days::All, time)
    }

    /// Fires on each of these days of the week, at this local time.
    pub fn weekly(days: impl IntoIterator<Item = Weekday>, time: Time) -> Self {
        Self::matching(
            Days::OfWeek(days.into_iter().map(Weekday::to_monday_one_offset).collect()),
            time,
        )
    }

    /// Fires on this day of each month. A month without the day is skipped, unless the trigger has
    /// [`or_last_day`](Self::or_last_day).
    pub fn monthly(day: i8, time: Time) -> Self {
        Self::matching(Days::OfMonth(day), time)
    }

    /// Fires on the `nth` occurrence of `weekday` in each month. 1 is the first, and -1 the last.
    ///
    /// A month without that occurrence, such as a fifth Friday, is skipped.
    ///
    /// ```
    /// use apphooks::{
    ///     Trigger,
    ///     jiff::{civil::{Weekday, time}, tz::TimeZone},
    /// };
    ///
    /// let last_friday = Trigger::monthly_weekday(-1, Weekday::Friday, time(15, 0, 0, 0));
    /// let mut times = last_friday.times("2030-05-01T00:00:00Z".parse()?, &TimeZone::UTC)?;
    /// assert_eq!(times.next(), Some("2030-05-31T15:00:00Z".parse()?));
    /// assert_eq!(times.next(), Some("2030-06-28T15:00:00Z".parse()?));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    pub fn monthly_weekday(nth: i8, weekday: Weekday, time: Time) -> Self {
        Self::matching(Days::NthWeekday { nth, weekday: weekday.to_monday_one_offset() }, time)
    }

    /// Fires on this day of each year. January is month 1. A year without the day is skipped,
    /// unless the trigger has [`or_last_day`](Self::or_last_day).
    pub fn yearly(month: i8, day: i8, time: Time) -> Self {
        Self::matching(Days::OfYear { month, day }, time)
    }

    /// Makes [`monthly`](Self::monthly) or [`yearly`](Self::yearly) fire on the last day of a month
    /// that lacks the chosen day, such as the 31st or 29 February. Other triggers are unchanged.
    ///
    /// ```
    /// use apphooks::{Trigger, jiff::{civil::time, tz::TimeZone}};
    ///
    /// let rent = Trigger::monthly(31, time(8, 0, 0, 0)).or_last_day();
    /// let mut times = rent.times("2030-02-01T00:00:00Z".parse()?, &TimeZone::UTC)?;
    /// assert_eq!(times.next(), Some("2030-02-28T08:00:00Z".parse()?));
    /// assert_eq!(times.next(), Some("2030-03-31T08:00:00Z".parse()?));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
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

    /// Ends the trigger after this local day. The trigger can still fire on `last_day`.
    pub fn until(self, last_day: Date) -> Self {
        Self { until: Some(last_day), ..self }
    }

    /// Ends the trigger after this many times, including the first. A missed time counts too.
    pub fn count(self, times: u32) -> Self {
        Self { count: Some(times), ..self }
    }

    /// Makes the trigger fire only at its first time.
    pub fn once(self) -> Self {
        Self { repeat: Repeat::Never, ..self }
    }

    /// Repeats the trigger with this period, counted from its first time.
    ///
    /// A period with days or longer units keeps the local time across a clock change. A period of
    /// hours or smaller units is an exact duration.
    ///
    /// A weekly trigger takes whole weeks, which begin on Monday. A monthly trigger takes whole
    /// months, and a yearly trigger whole years. These triggers fire on all their days in each
    /// selected week, month or year. With any other period, scheduling them fails with
    /// [`TriggerError::PeriodMismatch`]. The other triggers take any period of a second or more.
    ///
    /// ```
    /// use apphooks::{
    ///     Trigger,
    ///     jiff::{ToSpan, civil::{Weekday, time}, tz::TimeZone},
    /// };
    ///
    /// // Monday and Thursday of every second week.
    /// let days = [Weekday::Monday, Weekday::Thursday];
    /// let gym = Trigger::weekly(days, time(18, 0, 0, 0)).every(2.weeks());
    ///
    /// let mut times = gym.times("2030-04-01T00:00:00Z".parse()?, &TimeZone::UTC)?;
    /// assert_eq!(times.next(), Some("2030-04-01T18:00:00Z".parse()?));
    /// assert_eq!(times.next(), Some("2030-04-04T18:00:00Z".parse()?));
    /// assert_eq!(times.next(), Some("2030-04-15T18:00:00Z".parse()?));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    pub fn every(self, period: Span) -> Self {
        Self { repeat: Repeat::Every(period), ..self }
    }

    /// Interprets the trigger's local times in `zone`, wherever the device is.
    ///
    /// The zone is stored by its name. Scheduling fails with
    /// [`ScheduleError::Zone`](super::ScheduleError::Zone) for a zone without a name. A zone from
    /// `TimeZone::get` always has one.
    pub fn in_zone(self, zone: TimeZone) -> Self {
        Self { zone: Some(Zone::new(zone)), ..self }
    }

    /// Skips a time that is more than a minute late, as when the app was closed or the machine
    /// asleep.
    ///
    /// By default, all missed times together cause one late notification.
    pub fn skip_missed(self) -> Self {
        Self { skips_missed: true, ..self }
    }

    /// Returns the times at which the trigger would fire, if it were scheduled at `now` on a device
    /// in `device_zone`.
    ///
    /// Use this to check or preview a schedule. For a trigger that repeats without an end, limit
    /// the iterator with `take`.
    ///
    /// # Errors
    /// - [`TriggerError::Past`] if the trigger's only time is not after `now`.
    /// - [`TriggerError::Ended`] if `until` or `count` leaves no time after `now`.
    /// - [`TriggerError::NoSuchDay`] if no day matches the trigger.
    /// - [`TriggerError::Period`] if the period is shorter than one second, or negative.
    /// - [`TriggerError::PeriodMismatch`] if the period does not fit the trigger's days.
    /// - [`TriggerError::TooFar`] if the delay or the period reaches beyond the year 9999.
    ///
    /// # Examples
    ///
    /// ```
    /// use apphooks::{Trigger, TriggerError, jiff::{civil::time, tz::TimeZone}};
    ///
    /// let now = "2030-05-01T12:00:00Z".parse()?;
    /// let pills = Trigger::daily(time(8, 0, 0, 0)).count(2);
    /// let times = pills.times(now, &TimeZone::UTC)?.map(|time| time.to_string());
    /// assert!(times.eq(["2030-05-02T08:00:00Z", "2030-05-03T08:00:00Z"]));
    ///
    /// let never = Trigger::yearly(2, 30, time(8, 0, 0, 0));
    /// assert_eq!(never.times(now, &TimeZone::UTC).err(), Some(TriggerError::NoSuchDay));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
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

    /// Resolves everything that depends on the moment of scheduling, such as a delay. Fails unless
    /// the trigger has a time after `now`.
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

    /// Anchors the period and the count at `first`, the trigger's first time.
    fn anchor_days(&mut self, days: &Days, first: DateTime) -> Result<(), TriggerError> {
        if let Repeat::Every(period) = self.repeat {
            match (days.periods_in(period), days) {
                // A daily trigger matches every day, so any period fits.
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

    /// The oldest version of the file format that can store this trigger.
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

    /// Whether the trigger's times are local to the device, and so move with the device's zone.
    pub(super) fn follows_device(&self) -> bool {
        let is_exact = matches!(self.repeat, Repeat::Every(period) if !has_days(period));
        self.zone.as_ref().and_then(Zone::rules).is_none()
            && matches!(self.first, First::Local(_) | First::Matching { .. })
            && !is_exact
    }

    /// Returns the first time of a trigger that was given an instant, or a local date and time.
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

    /// Returns the next time as an instant, and as the nominal local time. A gap in the clock moves
    /// only the instant.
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
        // Count each repeat from the start, so that a short month or a gap shifts no later repeat.
        let nth = |count: i64| {
            let offset = period.checked_mul(count).ok()?;
            if has_days(*period) {
                let local = local.checked_add(offset).ok()?;
                Some((zone.to_timestamp(local).ok()?, local))
            } else {
                start.checked_add(offset).ok().map(|at| (at, zone.to_datetime(at)))
            }
        };
        // Binary search. Even a period of one second has fewer than 2^40 repeats in 10,000 years.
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
    // A gap in the clock can move yesterday's time into today.
    let dates = days.dates(zone.to_datetime(after).date().yesterday().ok()?, interval);
    let locals = dates.map(|date| date.to_datetime(time));
    locals
        .filter_map(|local| Some((zone.to_timestamp(local).ok()?, local)))
        .find(|(at, _)| *at > after)
}
