//! Parses the trigger that a page sends. `types.ts` declares the same JSON shape.

use std::time::Duration;

use apphooks::{
    Trigger,
    jiff::{
        Span, Timestamp,
        civil::{Date, DateTime, Time, Weekday},
        tz::TimeZone,
    },
};
use serde::Deserialize;

use crate::Error;
use crate::WithOption;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PageTrigger {
    /// Receives all the fields that are not named below, and rejects unknown fields.
    #[serde(flatten)]
    first: First,
    every: Option<Span>,
    until: Option<Date>,
    count: Option<u32>,
    time_zone: Option<String>,
    skip_missed: Option<bool>,
}

#[derive(Deserialize)]
#[serde(
    tag = "type",
    rename_all = "kebab-case",
    rename_all_fields = "camelCase",
    deny_unknown_fields
)]
enum First {
    After { seconds: f64 },
    At { date: Timestamp },
    AtLocal { date_time: DateTime },
    Daily { time: Time },
    Weekly { weekdays: Vec<Day>, time: Time },
    Monthly { day: i8, time: Time, or_last_day: Option<bool> },
    MonthlyWeekday { nth: i8, weekday: Day, time: Time },
    Yearly { month: i8, day: i8, time: Time },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Day {
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
    Saturday,
    Sunday,
}

impl From<Day> for Weekday {
    fn from(day: Day) -> Self {
        Self::Monday.wrapping_add(day as i8)
    }
}

impl PageTrigger {
    pub(super) fn check(self) -> Result<Trigger, Error> {
        let mut trigger = match self.first {
            First::After { seconds } => {
                Trigger::after(Duration::try_from_secs_f64(seconds).map_err(|error| {
                    Error::invalid(format!("`seconds` is no duration: {error}"))
                })?)
            }
            First::At { date } => Trigger::at(date),
            First::AtLocal { date_time } => Trigger::at_local(date_time),
            First::Daily { time } => Trigger::daily(time),
            First::Weekly { weekdays, time } => {
                Trigger::weekly(weekdays.into_iter().map(Weekday::from), time)
            }
            First::Monthly { day, time, or_last_day: Some(true) } => {
                Trigger::monthly(day, time).or_last_day()
            }
            First::Monthly { day, time, .. } => Trigger::monthly(day, time),
            First::MonthlyWeekday { nth, weekday, time } => {
                Trigger::monthly_weekday(nth, weekday.into(), time)
            }
            First::Yearly { month, day, time } => Trigger::yearly(month, day, time),
        };
        if self.skip_missed == Some(true) {
            trigger = trigger.skip_missed();
        }
        let zone = self.time_zone.map(|name| TimeZone::get(&name)).transpose();
        Ok(trigger
            .with(self.every, Trigger::every)
            .with(self.until, Trigger::until)
            .with(self.count, Trigger::count)
            .with(zone.map_err(Error::invalid)?, Trigger::in_zone))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// Returns the trigger's first two times, counted from midnight on a Monday.
    fn times(trigger: Value) -> Result<String, String> {
        let trigger: PageTrigger = serde_json::from_value(trigger).map_err(|it| it.to_string())?;
        let trigger = trigger.check().map_err(|error| error.to_string())?;
        let times = trigger.times("2030-04-01T00:00Z".parse().unwrap(), &TimeZone::UTC).unwrap();
        Ok(Vec::from_iter(times.take(2).map(|time| time.strftime("%m-%d %R").to_string()))
            .join(", "))
    }

    #[test]
    fn each_kind_of_trigger_fires_when_it_says() {
        for (trigger, expected) in [
            (
                json!({"type": "after", "seconds": 60, "every": "2 hours"}),
                "04-01 00:01, 04-01 02:01",
            ),
            (json!({"type": "at", "date": "2030-05-01T08:00:00.000Z"}), "05-01 08:00"),
            (
                json!({"type": "at-local", "dateTime": "2030-05-01T08:00", "timeZone": "Europe/Rome"}),
                "05-01 06:00",
            ),
            (json!({"type": "daily", "time": "09:15", "count": 1}), "04-01 09:15"),
            (
                json!({"type": "weekly", "weekdays": ["sunday", "tuesday"], "time": "09:00"}),
                "04-02 09:00, 04-07 09:00",
            ),
            (
                json!({"type": "monthly", "day": 31, "time": "09:00", "orLastDay": true}),
                "04-30 09:00, 05-31 09:00",
            ),
            (
                json!({"type": "monthly-weekday", "nth": -1, "weekday": "friday", "time": "09:00"}),
                "04-26 09:00, 05-31 09:00",
            ),
            (
                json!({"type": "yearly", "month": 6, "day": 2, "time": "09:00", "until": "2030-12-31"}),
                "06-02 09:00",
            ),
        ] {
            assert_eq!(times(trigger).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn a_mistake_is_named() {
        for (trigger, cause) in [
            (json!({"type": "daily", "time": "09:00", "evry": "2 days"}), "unknown field `evry`"),
            (json!({"type": "daily", "time": "09:00", "timeZone": "Mars/Olympus"}), "Mars/Olympus"),
            (json!({"type": "after", "seconds": -1}), "negative"),
        ] {
            let refusal = times(trigger).unwrap_err();
            assert!(refusal.contains(cause), "{refusal}");
        }
    }
}
