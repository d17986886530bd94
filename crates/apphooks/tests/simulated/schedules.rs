use std::{fs, time::Duration};

use apphooks::{
    App, Capabilities, FormFactor, Notification, NotificationAction, Permission, QuitReason,
    ScheduleError, Simulator, Trigger,
    jiff::{civil::time, tz::TimeZone},
};

use crate::{NOTHING, seconds, shown, windowed};

fn remind(app: &App, id: &str, trigger: Trigger) {
    app.notifications().schedule(Notification::new(id, id).with_link("/note/7"), trigger).unwrap();
}

#[test]
fn a_reminder_outlasts_a_kill_and_the_timer_starts_the_app_for_it_without_a_window() {
    let mut device = Simulator::new(|| windowed().wake_for_notifications());
    remind(&device.launch(), "milk", Trigger::after(seconds(60)));
    device.kill();
    device.advance(seconds(59));
    assert_eq!(shown(&device), NOTHING);
    device.advance(seconds(1));
    assert_eq!((shown(&device), device.windows()), (vec!["milk".into()], vec![]));

    device.advance(seconds(60));
    assert!(!device.is_running());
    device.tap_notification("milk");
    assert_eq!(device.front_scene().location(), "/note/7");
}

#[test]
fn without_a_timer_what_was_missed_fires_once_at_the_next_launch_unless_it_is_to_be_skipped() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    let can = app.capabilities().try_take().unwrap().unwrap();
    assert!(!can.intersects(Capabilities::SCHEDULES_WHILE_CLOSED | Capabilities::RESIDENT));
    remind(&app, "kept", Trigger::daily(time(9, 0, 0, 0)));
    remind(&app, "skipped", Trigger::daily(time(9, 0, 0, 0)).skip_missed());
    device.quit(QuitReason::User);
    device.advance(Duration::from_hours(72));
    assert_eq!(shown(&device), NOTHING);

    assert_eq!(device.launch().notifications().pending().len(), 2);
    assert_eq!(shown(&device), ["kept"]);
}

#[test]
fn a_reminder_waits_until_something_can_show_it_also_across_runs() {
    let mut device = Simulator::new(windowed);
    device.set_permission(Permission::Unavailable);
    let app = device.launch();
    for id in ["kept", "removed"] {
        remind(&app, id, Trigger::after(seconds(1)));
    }
    remind(&app, "skipped", Trigger::after(seconds(1)).skip_missed());
    device.advance(seconds(1));
    device.kill();

    assert!(device.launch().notifications().remove_pending("removed"));
    device.set_permission(Permission::Granted);
    assert_eq!(shown(&device), ["kept"]);
    device.respond("kept", NotificationAction::Dismiss);
    device.kill();
    device.launch();
    assert_eq!(shown(&device), NOTHING);
}

#[test]
fn time_asleep_counts() {
    let mut device = Simulator::new(windowed);
    remind(&device.launch(), "milk", Trigger::after(seconds(60)));
    device.suspend(seconds(15));
    device.advance(seconds(44));
    assert_eq!(shown(&device), NOTHING);
    device.advance(seconds(1));
    assert_eq!(shown(&device), ["milk"]);
}

#[test]
fn a_schedule_follows_the_clock_and_the_zone() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    remind(&app, "milk", Trigger::daily(time(9, 0, 0, 0)));
    device.set_time_zone(TimeZone::get("Europe/Berlin").unwrap());
    assert_eq!(app.notifications().next_time("milk"), "2026-01-01T08:00Z".parse().ok());
    device.set_time("2026-01-01T08:00Z".parse().unwrap());
    assert_eq!(shown(&device), ["milk"]);
}

#[test]
fn the_same_id_replaces_and_a_removed_one_never_fires() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    remind(&app, "a", Trigger::after(seconds(1)));
    remind(&app, "a", Trigger::after(seconds(100)));
    remind(&app, "b", Trigger::after(seconds(1)));
    assert!(app.notifications().remove_pending("b"));
    device.advance(seconds(99));
    assert_eq!((shown(&device).len(), app.notifications().pending().len()), (0, 1));
}

#[test]
fn a_system_that_holds_64_gets_the_soonest_and_is_refilled() {
    let mut device = Simulator::new(windowed).with_form_factor(FormFactor::Phone);
    let app = device.launch();
    for minute in (1..=70).rev() {
        remind(&app, &minute.to_string(), Trigger::after(Duration::from_mins(minute)));
    }
    device.kill();
    device.advance(Duration::from_mins(64) + seconds(30));
    assert_eq!(shown(&device), Vec::from_iter((1..=64).map(|minute| minute.to_string())));

    let app = device.respond("1", NotificationAction::Dismiss);
    assert_eq!(app.hooks().notification_response().subscribe().try_recv().unwrap().id(), "1");
    device.kill();
    device.advance(Duration::from_hours(1));
    assert_eq!(shown(&device), Vec::from_iter((2..=70).map(|minute| minute.to_string())));
}

#[test]
fn the_sample_of_format_1_opens_whole() {
    let mut device = Simulator::new(windowed);
    fs::create_dir_all(device.folder().join("state")).unwrap();
    let sample = include_str!("../samples/1/notifications.json");
    fs::write(device.folder().join("state/notifications.json"), sample).unwrap();
    let app = device.launch();

    let pending = app.notifications().pending();
    let times =
        Vec::from_iter(pending.iter().map(|one| (one.notification.id(), one.at.to_string())));
    let expected = [
        ("daily", "2026-01-01T09:00:00Z"),
        ("instant", "2026-01-02T00:00:00Z"),
        ("local", "2026-01-03T18:00:00Z"),
        ("weekly", "2026-01-05T08:15:00Z"),
        ("monthly", "2026-01-31T09:00:00Z"),
        ("yearly", "2028-02-29T09:00:00Z"),
    ];
    assert_eq!(times, expected.map(|(id, time)| (id, time.to_owned())));
    let whole = serde_json::to_value(&app.notifications().delivered()[0]).unwrap();
    assert_eq!(whole, sample.parse::<serde_json::Value>().unwrap()["delivered"][0]);
    assert_eq!(shown(&device), ["Late"]);
    let unread = app.hooks().notification_response().subscribe().try_recv().unwrap();
    assert_eq!(unread.action().button(), Some("answer"));
}

#[test]
fn a_zone_that_the_system_has_forgotten_costs_no_reminder_and_keeps_its_name() {
    let mut device = Simulator::new(windowed);
    let path = device.folder().join("state/notifications.json");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let sample = include_str!("../samples/1/notifications.json");
    fs::write(&path, sample.replace("Europe/Berlin", "Europe/Atlantis")).unwrap();
    let pending = device.launch().notifications().pending();
    assert_eq!((pending.len(), &*pending[3].at.to_string()), (6, "2026-01-05T09:15:00Z"));
    device.quit(QuitReason::User);
    assert!(fs::read_to_string(path).unwrap().contains("Europe/Atlantis"));
}

#[test]
fn a_zone_that_could_not_be_stored_is_refused() {
    let rules = fs::read("/usr/share/zoneinfo/Europe/Berlin").unwrap();
    let trigger = Trigger::daily(time(9, 0, 0, 0)).in_zone(TimeZone::tzif("", &rules).unwrap());
    let app = Simulator::new(windowed).launch();
    let error = app.notifications().schedule(Notification::new("a", "A"), trigger).unwrap_err();
    assert_eq!(error, ScheduleError::Zone.into());
}

#[test]
fn the_file_has_the_second_version_only_while_a_trigger_needs_it() {
    let mut device = Simulator::new(windowed);
    let (app, path) = (device.launch(), device.folder().join("state/notifications.json"));
    let version = || {
        app.save().unwrap();
        fs::read_to_string(&path).unwrap().parse::<serde_json::Value>().unwrap()["version"].clone()
    };
    remind(
        &app,
        "old",
        Trigger::monthly(5, time(9, 0, 0, 0)).every(apphooks::jiff::ToSpan::months(2)),
    );
    assert_eq!(version(), 1);
    remind(&app, "new", Trigger::daily(time(9, 0, 0, 0)).count(2));
    assert_eq!(version(), 2);
    device.advance(Duration::from_hours(48));
    assert_eq!((version(), app.notifications().next_time("new")), (1.into(), None));
}

#[test]
fn the_sample_of_the_second_version_opens_whole() {
    let mut device = Simulator::new(windowed);
    let path = device.folder().join("state/notifications.json");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, include_str!("../samples/2/notifications.json")).unwrap();
    let app = device.launch();
    let pending = || {
        let describe = |it: &apphooks::Booking| format!("{} {}", it.notification.id(), it.at);
        Vec::from_iter(app.notifications().pending().iter().map(describe))
    };
    let first = [
        "pills 2026-01-01T08:00:00Z",
        "gym 2026-01-01T09:00:00Z",
        "review 2026-01-30T09:00:00Z",
        "rent 2026-01-31T09:00:00Z",
        "birthday 2026-02-28T09:00:00Z",
    ];
    assert_eq!(pending(), first);
    device.advance(Duration::from_hours(24 * 32));
    let later =
        ["gym 2026-02-09T09:00:00Z", "birthday 2026-02-28T09:00:00Z", "rent 2026-02-28T09:00:00Z"];
    assert_eq!(pending(), later);
}
