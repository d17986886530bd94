//! The days of the calendar on which a trigger fires.

use std::iter;

use jiff::{
    Span,
    civil::{Date, Weekday, date},
};
use serde::{Deserialize, Serialize};

/// The calendar repeats after this many months, so a rule without a match by then never matches.
const MONTHS_IN_CYCLE: usize = 400 * 12;
const A_MONDAY: Date = date(2001, 1, 1);

/// Each rule picks days within one kind of period: a day, a week, a month or a year.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Days {
    All,
    /// Monday is 1.
    OfWeek(Vec<i8>),
    OfMonth(i8),
    OfYear {
        month: i8,
        day: i8,
    },
    OfMonthOrLast(i8),
    OfYearOrLast {
        month: i8,
        day: i8,
    },
    NthWeekday {
        nth: i8,
        weekday: i8,
    },
}

/// Selects every `step`th period, beginning with the period that contains `first`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Interval {
    pub(super) first: Date,
    pub(super) step: u32,
}

impl Days {
    /// Returns the matching days from `start` on, in order.
    pub(super) fn dates(
        &self,
        start: Date,
        interval: Option<Interval>,
    ) -> impl Iterator<Item = Date> {
        let Interval { first, step } = interval.unwrap_or(Interval { first: start, step: 1 });
        let (start, step) = (start.max(first), i64::from(step.max(1)));
        let period = self.period_of(start);
        let period = period + (self.period_of(first) - period).rem_euclid(step);
        let mut periods = iter::successors(Some(period), move |period| Some(period + step));
        let next_with_days = move || {
            let mut candidates = periods.by_ref().take(MONTHS_IN_CYCLE);
            candidates.find_map(|period| Some(self.dates_in(period)).filter(|it| !it.is_empty()))
        };
        iter::from_fn(next_with_days).flatten().filter(move |date| *date >= start)
    }

    /// Returns the matching day that comes `skipped` matches after `first`, which must be a match.
    pub(super) fn nth(
        &self,
        first: Date,
        interval: Option<Interval>,
        skipped: u32,
    ) -> Option<Date> {
        // Every day or week has the same number of matches, so whole periods can be skipped.
        let (periods, rest, days_in_period) = match self {
            Self::All => (skipped, 0, 1),
            Self::OfWeek(_) => {
                let each = u32::try_from(self.dates_in(0).len()).ok()?;
                (skipped.checked_div(each)?, skipped % each, 7)
            }
            _ => (0, skipped, 0),
        };
        let step = interval.map_or(1, |interval| interval.step);
        let days = i64::from(periods.checked_mul(step)?) * days_in_period;
        let start = first.checked_add(Span::new().try_days(days).ok()?).ok()?;
        self.dates(start, interval).nth(rest as usize)
    }

    /// Returns the length of `span` in this rule's periods, if that is a whole number.
    pub(super) fn periods_in(&self, span: Span) -> Option<u32> {
        let days = i64::from(span.get_weeks()) * 7 + i64::from(span.get_days());
        let months = i64::from(span.get_years()) * 12 + i64::from(span.get_months());
        let has_time = !span.years(0).months(0).weeks(0).days(0).is_zero();
        let (count, others, length) = match self {
            Self::All => (days, months, 1),
            Self::OfWeek(_) => (days, months, 7),
            Self::OfMonth(_) | Self::OfMonthOrLast(_) | Self::NthWeekday { .. } => {
                (months, days, 1)
            }
            Self::OfYear { .. } | Self::OfYearOrLast { .. } => (months, days, 12),
        };
        u32::try_from(count / length)
            .ok()
            .filter(|_| !has_time && others == 0 && count % length == 0)
    }

    /// Whether adding whole periods to one matching day gives all other matching days.
    pub(super) fn has_one_fixed_day(&self) -> bool {
        match *self {
            Self::All => true,
            Self::OfWeek(ref days) => days.len() == 1,
            Self::OfMonth(day) => day <= 28,
            Self::OfYear { month, day } => (month, day) != (2, 29),
            Self::OfMonthOrLast(_) | Self::OfYearOrLast { .. } | Self::NthWeekday { .. } => false,
        }
    }

    pub(super) fn is_in_first_format(&self) -> bool {
        matches!(self, Self::All | Self::OfWeek(_) | Self::OfMonth(_) | Self::OfYear { .. })
    }

    /// Returns the number of the period that contains `date`. Weeks begin on Monday.
    fn period_of(&self, date: Date) -> i64 {
        let days = || date.duration_since(A_MONDAY).as_hours() / 24;
        match self {
            Self::All => days(),
            Self::OfWeek(_) => days().div_euclid(7),
            Self::OfMonth(_) | Self::OfMonthOrLast(_) | Self::NthWeekday { .. } => {
                i64::from(date.year()) * 12 + i64::from(date.month() - 1)
            }
            Self::OfYear { .. } | Self::OfYearOrLast { .. } => date.year().into(),
        }
    }

    fn dates_in(&self, period: i64) -> Vec<Date> {
        let day_number = |days: i64| A_MONDAY.checked_add(Span::new().try_days(days).ok()?).ok();
        let first_of = |year: i64, month: i64| {
            Date::new(year.try_into().ok()?, month.try_into().ok()?, 1).ok()
        };
        let this_month = || first_of(period.div_euclid(12), period.rem_euclid(12) + 1);
        let on = |month: Date, day: i8| month.with().day(day).build().ok();
        let on_or_last =
            |month: Date, day: i8| on(month, day.min(month.days_in_month())).filter(|_| day <= 31);
        let one = match *self {
            Self::All => day_number(period),
            Self::OfWeek(ref days) => {
                let days = (1..=7).filter(|day| days.contains(day));
                return days
                    .filter_map(|day| day_number(period * 7 + i64::from(day - 1)))
                    .collect();
            }
            Self::OfMonth(day) => this_month().and_then(|month| on(month, day)),
            Self::OfMonthOrLast(day) => this_month().and_then(|month| on_or_last(month, day)),
            Self::OfYear { month, day } => {
                first_of(period, month.into()).and_then(|it| on(it, day))
            }
            Self::OfYearOrLast { month, day } => {
                first_of(period, month.into()).and_then(|month| on_or_last(month, day))
            }
            Self::NthWeekday { nth, weekday } => this_month()
                .zip(Weekday::from_monday_one_offset(weekday).ok())
                .and_then(|(month, weekday)| month.nth_weekday_of_month(nth, weekday).ok()),
        };
        Vec::from_iter(one)
    }
}
