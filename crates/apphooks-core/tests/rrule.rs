//! Random triggers, against python-dateutil's `rrule`. `scripts/test` installs that.

#![cfg(test)]
#![cfg(target_os = "linux")]

use std::{
    io::{Seek, Write},
    process::Command,
};

use apphooks_core::notification::{Trigger, TriggerError};
use jiff::{
    Span, Timestamp, ToSpan,
    civil::{Time, Weekday, date, time},
    tz::TimeZone,
};
use proptest::{
    collection::btree_set, option, prelude::*, strategy::ValueTree, test_runner::TestRunner,
};
use serde_json::{Value, json};

const CASES: usize = 2000;
const TIMES: usize = 20;
const WEEKDAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];

fn weekday(index: usize) -> Weekday {
    Weekday::from_monday_zero_offset(index.try_into().unwrap()).unwrap()
}

/// A trigger, the same days as a rule of RFC 5545, and the trigger's own period.
fn days(at: Time) -> impl Strategy<Value = (Trigger, String, Span)> {
    let or_last = |day: i8| {
        let days = Vec::from_iter((day.min(28)..=day).map(|day| day.to_string()));
        format!("BYMONTHDAY={};BYSETPOS=-1", days.join(","))
    };
    let day = || prop_oneof![1..=31_i8, 28..=31_i8];
    let weekly = move |days: std::collections::BTreeSet<usize>| {
        let names = Vec::from_iter(days.iter().map(|day| WEEKDAYS[*day])).join(",");
        (
            Trigger::weekly(days.into_iter().map(weekday), at),
            format!("WEEKLY;BYDAY={names}"),
            1.week(),
        )
    };
    let nth = prop_oneof![1..=5_i8, -5..=-1_i8];
    let day_of_year = prop_oneof![(1..=12_i8, 1..=28_i8), Just((2, 29)), Just((12, 31))];
    prop_oneof![
        Just((Trigger::daily(at), "DAILY".into(), 1.day())),
        btree_set(0..7_usize, 1..=4).prop_map(weekly),
        Just((Trigger::monthly(31, at).or_last_day(), "MONTHLY;BYMONTHDAY=-1".into(), 1.month())),
        day().prop_map(move |day| (
            Trigger::monthly(day, at),
            format!("MONTHLY;BYMONTHDAY={day}"),
            1.month()
        )),
        day().prop_map(move |day| {
            (
                Trigger::monthly(day, at).or_last_day(),
                format!("MONTHLY;{}", or_last(day)),
                1.month(),
            )
        }),
        (nth, 0..7_usize).prop_map(move |(nth, day)| {
            let rule = format!("MONTHLY;BYDAY={nth:+}{}", WEEKDAYS[day]);
            (Trigger::monthly_weekday(nth, weekday(day), at), rule, 1.month())
        }),
        day_of_year.prop_map(move |(month, day)| {
            (
                Trigger::yearly(month, day, at),
                format!("YEARLY;BYMONTH={month};BYMONTHDAY={day}"),
                1.year(),
            )
        }),
        (1..=12_i8, day()).prop_map(move |(month, day)| {
            let rule = format!("YEARLY;BYMONTH={month};{}", or_last(day));
            (Trigger::yearly(month, day, at).or_last_day(), rule, 1.year())
        }),
    ]
}

/// Our times for a random trigger, and the question for `rrule.py`.
fn case() -> impl Strategy<Value = (Vec<Timestamp>, Value)> {
    let zone =
        prop::sample::select(&["UTC", "Europe/Berlin", "America/New_York", "Australia/Lord_Howe"]);
    // Clocks change between two and three.
    let at = prop_oneof![0..24_i8, Just(2)]
        .prop_flat_map(|hour| (Just(hour), days(time(hour, 15, 0, 0))));
    let end = (option::of(1..15_u32), option::of(0..1500_i32));
    (zone, 0..3000_i32, at, option::of(1..=7_i64), end).prop_map(|(zone, start, (hour, days), step, end)| {
        let (mut trigger, days, period) = days;
        let now = (date(2027, 1, 1) + start.days()).at(12, 0, 0, 0);
        let mut limits = Vec::new();
        if let Some(step) = step {
            trigger = trigger.every(period * step);
            limits.push(format!(";INTERVAL={step}"));
        }
        match end {
            (Some(count), _) => {
                trigger = trigger.count(count);
                limits.push(format!(";COUNT={count}"));
            }
            (None, Some(days)) => {
                let last = now.date() + days.days();
                trigger = trigger.until(last);
                limits.push(format!(";UNTIL={}T235959", last.strftime("%Y%m%d")));
            }
            (None, None) => {}
        }
        let device = TimeZone::get(zone).unwrap();
        let ours = match trigger.times(device.to_timestamp(now).unwrap(), &device) {
            Ok(times) => times.take(TIMES).collect(),
            Err(TriggerError::Ended) => Vec::new(),
            Err(error) => panic!("{trigger:?}: {error}"),
        };
        let days = format!("FREQ={days};BYHOUR={hour};BYMINUTE=15;BYSECOND=0");
        (ours, json!({"zone": zone, "now": now, "days": days, "limits": limits.concat(), "wanted": TIMES}))
    })
}

#[test]
fn random_triggers_fire_when_rrule_says() {
    let (strategy, mut runner) = (case(), TestRunner::deterministic());
    let (ours, questions): (Vec<_>, Vec<_>) =
        (0..CASES).map(|_| strategy.new_tree(&mut runner).unwrap().current()).unzip();
    let mut input = tempfile::tempfile().unwrap();
    write!(input, "{}", json!(questions)).and_then(|()| input.rewind()).unwrap();

    let python = rig::profile_dir().with_file_name("python/bin/python");
    let output =
        Command::new(python).args(["-c", include_str!("rrule.py")]).stdin(input).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let answers = String::from_utf8(output.stdout).unwrap();
    assert_eq!(answers.lines().count(), CASES);
    for ((ours, question), answer) in ours.iter().zip(&questions).zip(answers.lines()) {
        assert_eq!(*ours, serde_json::from_str::<Vec<Timestamp>>(answer).unwrap(), "{question}");
    }
}
