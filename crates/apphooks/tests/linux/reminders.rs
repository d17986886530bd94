use std::fs;

use rig::{Session, Signal, wait_until};

use crate::{
    echo, finish,
    notifications::{capabilities, desktop, notify},
    start,
};

const UNITS: &str = "home/.local/share/systemd/user";
const TIMER: &str = "apphooks-org.apphooks.Echo.timer";

#[test]
fn a_reminder_outlasts_a_kill() {
    let (session, _bus) = desktop();
    let mut app = start(&session);
    assert!(!capabilities(&session, &app).contains(&"SCHEDULES_WHILE_CLOSED".into()));
    notify(&session, &app, "id=a&title=A&after=3600");
    let stored = session.path("home/.local/state/apphooks/org.apphooks.Echo/notifications.json");
    wait_until("the schedule to be stored", || stored.exists());
    app.signal(Signal::KILL);
    app.wait();
    // In place of waiting for the hour to pass.
    let mut saved: serde_json::Value = fs::read_to_string(&stored).unwrap().parse().unwrap();
    saved["pending"][0]["since"] = "2020-01-01T00:00:00Z".into();
    *saved.pointer_mut("/pending/0/trigger/first/at").unwrap() = "2020-01-01T01:00:00Z".into();
    fs::write(&stored, saved.to_string()).unwrap();

    let app = session.spawn(echo(), &["--apphooks-service"]);
    session.wait_for_notifications(1);
    session.click_notification();
    assert_eq!(app.skip_to("notification_response")["id"], "a");
    assert!(!session.path(UNITS).exists());
}

#[test]
fn a_reminder_that_is_due_before_the_server_runs_is_shown_once_it_does() {
    remind_before_the_server_runs(Session::new());
}

#[test]
fn so_is_one_for_which_the_bus_failed_to_start_the_server() {
    let session = Session::new();
    let services = session.path("home/.local/share/dbus-1/services");
    fs::create_dir_all(&services).unwrap();
    let service = "[D-BUS Service]\nName=org.freedesktop.Notifications\nExec=/bin/false\n";
    fs::write(services.join("org.freedesktop.Notifications.service"), service).unwrap();
    remind_before_the_server_runs(session);
}

fn remind_before_the_server_runs(mut session: Session) {
    session.start_display();
    let _bus = session.start_session_bus();
    let app = start(&session);
    notify(&session, &app, "id=a&title=A&after=1");
    let stored = session.path("home/.local/state/apphooks/org.apphooks.Echo/deliveries-0.log");
    wait_until("the first try to show it to fail", || {
        fs::read_to_string(&stored).is_ok_and(|log| log.contains(r#""announced":true"#))
    });
    session.start_dunst();
    session.wait_for_notifications(1);
    session.click_notification();
    assert_eq!(app.skip_to("notification_response")["id"], "a");
}

#[test]
fn the_next_time_goes_to_a_valid_systemd_timer_and_is_taken_back() {
    hand_over_and_take_back("100% $my apps/echo", "echo://remove?id=a");
}

#[test]
fn so_it_is_with_quotes_in_the_path_and_by_uninstalling() {
    hand_over_and_take_back("Bob's \"apps\"/echo", "--uninstall");
}

fn hand_over_and_take_back(program: &str, take_back: &str) {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let systemd = session.start_stand_in(&["systemd"]);
    let program = session.path(program);
    fs::create_dir(program.parent().unwrap()).unwrap();
    session.run("cp", &[echo().to_str().unwrap(), program.to_str().unwrap()]);
    let app = session.spawn(&program, &[]);
    app.expect("launched");
    assert!(capabilities(&session, &app).contains(&"SCHEDULES_WHILE_CLOSED".into()));
    notify(&session, &app, "id=a&title=A&after=3600");
    finish(app);

    systemd.expect("reload");
    assert_eq!(systemd.expect("restart")["unit"], TIMER);
    let timer = session.path(UNITS).join(TIMER);
    assert!(fs::read_to_string(timer.with_extension("service")).unwrap().contains("ExecStartPre"));
    for unit in [timer.with_extension("service"), timer.clone()] {
        let verify = session
            .command("systemd-analyze")
            .args(["--user", "verify"])
            .arg(unit)
            .output()
            .unwrap();
        assert!(verify.status.success() && verify.stderr.is_empty(), "{verify:?}");
    }

    let _app = session.spawn(&program, &[take_back]);
    systemd.skip_to("stop");
    assert!(!timer.exists());
}

#[test]
fn next_fires_prints_utc_instants_across_a_clock_change() {
    let args = "--zone Europe/Berlin --after 2026-03-28T00:00:00Z --daily 09:15 --count 3";
    let printed = Session::new().run(rig::example("next_fires"), &Vec::from_iter(args.split(' ')));
    assert_eq!(printed, "2026-03-28T08:15:00Z\n2026-03-29T07:15:00Z\n2026-03-30T07:15:00Z");
}
