use std::{env, os::unix::process::ExitStatusExt, time::Duration};

use apphooks::{App, Hooks};
use rig::{Process, Session, Signal, wait_until};

use crate::{ID, finish, start};

const LOGIND: [&str; 3] = ["--system", "org.freedesktop.login1", "/org/freedesktop/login1"];
const MANAGER: &str = "org.freedesktop.login1.Manager";

fn with_logind() -> Session {
    let mut session = Session::new();
    session.start_system_bus();
    session.start_mock("logind", LOGIND[1]);
    session
}

fn announce(session: &Session, signal: &str, value: &str) {
    session
        .call(LOGIND, "org.freedesktop.DBus.Mock.EmitSignal", &[MANAGER, signal, "b", value])
        .unwrap();
}

fn is_delayed(session: &Session, what: &str) -> bool {
    let locks = session.call(LOGIND, &format!("{MANAGER}.ListInhibitors"), &[]).unwrap();
    locks.contains(&format!("('{what}', 'Echo'"))
}

#[test]
fn signals_quit_in_order() {
    for (signal, reason) in [(Signal::TERM, "signal"), (Signal::INT, "signal")] {
        let session = Session::new();
        let mut app = start(&session);
        app.signal(signal);
        assert_eq!(app.expect("terminating")["reason"], reason);
        assert!(app.wait().success());
    }
}

#[test]
fn a_hangup_ends_the_session_unless_the_app_was_started_to_ignore_it() {
    let session = Session::new();
    let echo = crate::echo();
    let start = |disposition| {
        let app = session.spawn("env", &[disposition, echo.to_str().unwrap()]);
        app.expect("launched");
        app.signal(Signal::HUP);
        app
    };
    let mut app = start("--default-signal=HUP");
    assert_eq!(app.expect("terminating")["reason"], "sessionend");
    app.wait();

    let app = start("--ignore-signal=HUP");
    session.run(&echo, &[]);
    app.expect("reopen");
}

#[test]
fn insisting_ends_an_app_that_does_not_finish_quitting() {
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).on(Hooks::did_finish_launching, |app, _| {
            std::mem::forget(app.begin_background_task("forever", Duration::MAX));
            println!("launched");
        });
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let mut app =
        crate::as_app(&session, "system::insisting_ends_an_app_that_does_not_finish_quitting");
    wait_until("the app to end", || {
        app.signal(Signal::INT);
        app.status().is_some()
    });
    assert_eq!(app.wait().signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn sleep_is_delayed_until_the_app_has_heard_of_it_every_time() {
    let session = with_logind();
    let app = start(&session);
    wait_until("the lock", || is_delayed(&session, "sleep"));
    for _ in 0..2 {
        assert!(is_delayed(&session, "sleep"));
        announce(&session, "PrepareForSleep", "[<true>]");
        app.expect("sleep");
        wait_until("the lock to go", || !is_delayed(&session, "sleep"));
        announce(&session, "PrepareForSleep", "[<false>]");
        app.expect("wake");
    }
    finish(app);
}

#[test]
fn a_shutdown_is_delayed_and_quits_the_app() {
    let session = with_logind();
    let mut app = start(&session);
    wait_until("the lock", || is_delayed(&session, "shutdown"));
    announce(&session, "PrepareForShutdown", "[<true>]");
    assert_eq!(app.expect("terminating")["reason"], "sessionend");
    assert!(app.wait().success());
}

#[test]
fn the_screen_lock_follows_the_sessions_hint() {
    let mut session = with_logind();
    session.set("XDG_SESSION_ID", "c1");
    session
        .call(
            LOGIND,
            "org.freedesktop.DBus.Mock.AddSession",
            &["c1", "seat0", "1000", "user", "true"],
        )
        .unwrap();
    let app = start(&session);
    let seat = ["--system", LOGIND[1], "/org/freedesktop/login1/session/c1"];
    for (hint, event) in [("<true>", "locked"), ("<false>", "unlocked")] {
        session
            .call(
                seat,
                "org.freedesktop.DBus.Properties.Set",
                &["org.freedesktop.login1.Session", "LockedHint", hint],
            )
            .unwrap();
        app.expect(event);
    }
}

#[test]
fn services_that_start_after_the_app_are_heard() {
    let mut session = Session::new();
    session.start_system_bus();
    let app: Process = start(&session);

    let monitor =
        ["--system", "org.freedesktop.LowMemoryMonitor", "/org/freedesktop/LowMemoryMonitor"];
    session.start_mock("low_memory_monitor", monitor[1]);
    for (level, pressure) in
        [("50", "low"), ("100", "medium"), ("200", "medium"), ("255", "critical")]
    {
        session.call(monitor, "org.freedesktop.DBus.Mock.EmitWarning", &[level]).unwrap();
        assert_eq!(app.expect("memory_warning")["pressure"], pressure);
    }

    let timedated = ["--system", "org.freedesktop.timedate1", "/org/freedesktop/timedate1"];
    session.start_mock("timedated", timedated[1]);
    session.call(timedated, "org.freedesktop.timedate1.SetNTP", &["false", "false"]).unwrap();
    session
        .call(timedated, "org.freedesktop.timedate1.SetTimezone", &["Asia/Tokyo", "false"])
        .unwrap();
    assert_eq!(app.expect("time_change")["of"], "zone");
    finish(app);
}
