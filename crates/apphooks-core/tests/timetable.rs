//! Triggers and the timetable, across clock changes and zones.

#![cfg(test)]

use std::time::Duration;

use apphooks_core::notification::{
    MAX_PENDING, Notification, ScheduleError, Timetable, Trigger, TriggerError,
};
use jiff::{
    Timestamp, ToSpan,
    civil::{Weekday, date, time},
    tz::TimeZone,
};

fn zone(name: &str) -> TimeZone {
    TimeZone::get(name).unwrap()
}

fn utc(text: &str) -> Timestamp {
    format!("{text}Z").parse().unwrap()
}

#[track_caller]
fn assert_times<const N: usize>(trigger: &Trigger, after: &str, expected: [&str; N]) {
    let times = trigger.times(utc(after), &zone("Europe/Berlin")).unwrap();
    assert_eq!(Vec::from_iter(times.take(N)), expected.map(utc));
}

fn with(trigger: Trigger, now: &str) -> Timetable {
    let mut timetable = Timetable::new(Vec::new(), utc(now), zone("Europe/Berlin"));
    timetable.schedule(Notification::new("a", "A"), trigger, utc(now)).unwrap();
    timetable
}

#[test]
fn weekly_at_nine_stays_at_nine_across_a_clock_change() {
    let trigger = Trigger::weekly([Weekday::Monday], time(9, 0, 0, 0));
    assert_times(&trigger, "2026-03-20T00:00", ["2026-03-23T08:00", "2026-03-30T07:00"]);
}

#[test]
fn a_skipped_time_moves_by_the_gap_and_a_repeated_one_fires_the_first_time() {
    let trigger = Trigger::daily(time(2, 30, 0, 0));
    assert_times(&trigger, "2026-03-28T12:00", ["2026-03-29T01:30", "2026-03-30T00:30"]);
    assert_times(&trigger, "2026-10-24T12:00", ["2026-10-25T00:30", "2026-10-26T01:30"]);
    assert_times(&trigger, "2026-10-25T00:45", ["2026-10-26T01:30"]);
}

#[test]
fn a_day_that_a_zone_skips_whole_fires_once() {
    let trigger = Trigger::daily(time(9, 0, 0, 0)).in_zone(zone("Pacific/Apia"));
    let expected = ["2011-12-29T19:00", "2011-12-30T19:00", "2011-12-31T19:00"];
    assert_times(&trigger, "2011-12-29T00:00", expected);
}

#[test]
fn start_and_period_are_independent() {
    let trigger = Trigger::at_local(date(2026, 3, 28).at(18, 0, 0, 0)).every(2.days());
    assert_times(&trigger, "2026-03-27T09:00", ["2026-03-28T17:00", "2026-03-30T16:00"]);
    let exact = Trigger::after(Duration::from_mins(1)).every(48.hours());
    assert_times(&exact, "2026-03-28T16:59", ["2026-03-28T17:00", "2026-03-30T17:00"]);
}

#[test]
fn a_short_month_shifts_no_later_one_and_a_leap_day_is_found() {
    let monthly = Trigger::at_local(date(2027, 1, 31).at(1, 0, 0, 0)).every(1.month());
    assert_times(&monthly, "2027-02-01T00:00", ["2027-02-28T00:00", "2027-03-30T23:00"]);
    assert_times(
        &Trigger::yearly(2, 29, time(1, 0, 0, 0)),
        "2096-03-01T00:00",
        ["2104-02-29T00:00"],
    );
}

#[test]
fn a_trigger_that_can_never_fire_is_refused() {
    let (now, nine) = (utc("2026-01-01T00:00"), time(9, 0, 0, 0));
    for (trigger, error) in [
        (Trigger::at(utc("2025-01-01T00:00")), TriggerError::Past),
        (Trigger::yearly(2, 30, nine), TriggerError::NoSuchDay),
        (Trigger::monthly(32, nine), TriggerError::NoSuchDay),
        (Trigger::weekly([], nine), TriggerError::NoSuchDay),
        (Trigger::daily(nine).every(0.days()), TriggerError::Period),
        (Trigger::daily(nine).every(-1.day()), TriggerError::Period),
        (Trigger::after(Duration::MAX), TriggerError::TooFar),
    ] {
        assert_eq!(trigger.times(now, &TimeZone::UTC).err(), Some(error));
    }
}

#[test]
fn missed_times_fire_once_or_are_skipped() {
    let daily = Trigger::daily(time(9, 0, 0, 0));
    for (trigger, now, is_skipped) in [
        (daily.clone(), "2026-01-05T12:00", false),
        (daily.clone().skip_missed(), "2026-01-05T12:00", true),
        (daily.skip_missed(), "2026-01-05T08:00:05", false),
    ] {
        let mut timetable = with(trigger, "2026-01-01T00:00");
        assert_eq!(timetable.poll_due(utc(now)).unwrap().is_skipped, is_skipped);
        assert_eq!(timetable.poll_due(utc(now)), None);
        assert_eq!(timetable.poll_deadline(), Some(utc("2026-01-06T08:00")));
    }
}

#[test]
fn a_local_time_moves_with_the_device_and_does_not_fire_twice_in_a_day() {
    let daily = Trigger::daily(time(9, 0, 0, 0));
    let mut timetable = with(daily.clone(), "2026-01-01T00:00");
    timetable.poll_due(utc("2026-01-01T08:00")).unwrap();
    timetable.handle_time_change(utc("2026-01-01T08:30"), zone("Europe/London"));
    assert_eq!(timetable.poll_deadline(), Some(utc("2026-01-02T09:00")));

    let mut fixed = with(daily.in_zone(zone("Asia/Tokyo")), "2026-01-01T01:00");
    fixed.handle_time_change(utc("2026-01-01T08:30"), zone("Europe/London"));
    assert_eq!(fixed.poll_deadline(), Some(utc("2026-01-02T00:00")));
}

#[test]
fn a_clock_that_is_set_back_repeats_nothing_unless_it_had_been_far_off() {
    let mut timetable = with(Trigger::daily(time(9, 0, 0, 0)), "2026-01-01T00:00");
    timetable.poll_due(utc("2026-01-01T08:00")).unwrap();
    timetable.handle_time_change(utc("2026-01-01T07:00"), zone("Europe/Berlin"));
    assert_eq!(timetable.poll_deadline(), Some(utc("2026-01-02T08:00")));

    timetable.poll_due(utc("2036-01-01T00:00")).unwrap();
    timetable.handle_time_change(utc("2026-01-03T00:00"), zone("Europe/Berlin"));
    assert_eq!(timetable.poll_deadline(), Some(utc("2026-01-03T08:00")));
}

#[test]
fn the_soonest_times_interleave_repeats() {
    let now = "2026-01-01T00:00";
    let mut timetable = with(Trigger::after(Duration::from_hours(1)).every(2.hours()), now);
    let once = Trigger::after(Duration::from_hours(4));
    timetable.schedule(Notification::new("b", "B"), once, utc(now)).unwrap();
    let soonest = timetable.soonest(4);
    assert_eq!(Vec::from_iter(soonest.iter().map(|it| it.notification.id())), ["a", "a", "b", "a"]);
}

#[test]
fn one_over_the_limit_is_refused_and_a_replacement_is_not() {
    let now = utc("2026-01-01T00:00");
    let mut timetable = Timetable::new(Vec::new(), now, TimeZone::UTC);
    let mut add = |id: usize| {
        let notification = Notification::new(id.to_string(), "A");
        timetable.schedule(notification, Trigger::after(Duration::from_mins(1)), now).map(drop)
    };
    (0..MAX_PENDING).try_for_each(&mut add).unwrap();
    assert_eq!((add(MAX_PENDING), add(0)), (Err(ScheduleError::Full), Ok(())));
}

#[test]
fn every_second_week_fires_on_all_of_its_days() {
    let days = [Weekday::Monday, Weekday::Thursday];
    let trigger = Trigger::weekly(days, time(9, 0, 0, 0)).every(2.weeks());
    let expected = ["2026-01-05T08:00", "2026-01-08T08:00", "2026-01-19T08:00", "2026-01-22T08:00"];
    assert_times(&trigger, "2026-01-03T00:00", expected);
}

#[test]
fn a_period_that_leads_away_from_the_days_is_an_error() {
    let nine = time(9, 0, 0, 0);
    let wednesdays = || Trigger::weekly([Weekday::Wednesday], nine);
    for trigger in [
        wednesdays().every(1.month()),
        wednesdays().every(3.days()),
        wednesdays().every(168.hours()),
        Trigger::monthly(5, nine).every(4.weeks()),
        Trigger::monthly_weekday(1, Weekday::Friday, nine).every(1.month().days(1)),
        Trigger::yearly(5, 1, nine).every(6.months()),
    ] {
        let error = trigger.times(utc("2026-01-01T00:00"), &TimeZone::UTC).err();
        assert_eq!(error, Some(TriggerError::PeriodMismatch), "{trigger:?}");
    }
    assert_times(
        &wednesdays().every(14.days()),
        "2026-01-01T00:00",
        ["2026-01-07T08:00", "2026-01-21T08:00"],
    );
}

#[test]
fn a_day_that_no_month_has_is_an_error() {
    let nine = time(9, 0, 0, 0);
    for trigger in [
        Trigger::monthly(32, nine).or_last_day(),
        Trigger::monthly(0, nine).or_last_day(),
        Trigger::yearly(13, 1, nine).or_last_day(),
        Trigger::monthly_weekday(0, Weekday::Friday, nine),
        Trigger::monthly_weekday(6, Weekday::Friday, nine),
        Trigger::monthly_weekday(i8::MIN, Weekday::Friday, nine),
    ] {
        let error = trigger.times(utc("2026-01-01T00:00"), &TimeZone::UTC).err();
        assert_eq!(error, Some(TriggerError::NoSuchDay), "{trigger:?}");
    }
}

#[test]
fn an_exact_period_ends_at_its_count_or_its_last_day_whichever_is_first() {
    let count = |trigger: Trigger| {
        trigger.times(utc("2026-01-01T00:00"), &TimeZone::UTC).map(Iterator::count)
    };
    let hourly = || Trigger::after(Duration::from_hours(1)).every(1.hour());
    assert_eq!(count(hourly().count(30)), Ok(30));
    assert_eq!(count(hourly().count(30).until(date(2026, 1, 1))), Ok(23));
    assert_eq!(count(hourly().count(0)), Err(TriggerError::Ended));
    assert_eq!(count(hourly().until(date(2025, 12, 31))), Err(TriggerError::Ended));
    // Two of its five times have passed.
    assert_eq!(count(Trigger::at(utc("2025-12-30T12:00")).every(1.day()).count(5)), Ok(3));
}
