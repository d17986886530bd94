//! The desktops' services, as their sources have them, and as they come and go.

use std::{fs, time::SystemTime};

use rig::{Process, Session, Signal};
use serde_json::json;

use crate::{
    ID, echo, finish,
    notifications::{capabilities, desktop, notify},
    start,
};

fn installed() -> (Session, Process) {
    let (session, bus) = desktop();
    session.run(echo(), &["--install"]);
    (session, bus)
}

fn start_portal(session: &Session, back_end: &str) -> (Process, Process) {
    let name = format!("org.freedesktop.impl.portal.desktop.{back_end}");
    (session.start_stand_in(&["front"]), session.start_stand_in(&["owner", &name]))
}

fn starts_at_a_click(session: &Session, app: &Process) -> bool {
    capabilities(session, app).contains(&"RESPONSES_WHILE_CLOSED".into())
}

#[test]
fn a_shell_that_has_yet_to_read_the_entry_is_asked_again() {
    let (session, _bus) = installed();
    let shell = session.start_stand_in(&["shell", "--refuse", "3"]);
    let app = start(&session);
    notify(&session, &app, "id=a&title=A");
    assert_eq!(shell.expect("add")["id"], "a");
    assert!(starts_at_a_click(&session, &app));
}

#[test]
fn a_shell_that_refuses_the_app_for_good_shows_in_the_capabilities() {
    let (session, _bus) = installed();
    let entry = session.path(format!("home/.local/share/applications/{ID}.desktop"));
    fs::File::open(entry).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let _shell = session.start_stand_in(&["shell", "--refuse", "9999"]);
    let app = start(&session);
    notify(&session, &app, "id=a&title=A");
    session.wait_for_notifications(1);
    assert!(!starts_at_a_click(&session, &app));
}

#[test]
fn the_shell_needs_no_plain_server_and_each_button_has_an_action_of_its_own() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    session.run(echo(), &["--install"]);
    let shell = session.start_stand_in(&["shell"]);
    let app = start(&session);
    assert!(capabilities(&session, &app).contains(&"NOTIFICATIONS".into()));
    notify(&session, &app, "id=a&title=A&body=1%3C2&category=ask");
    let content = &shell.expect("add")["content"];
    assert_eq!(content["body"], "1<2");
    assert_ne!(content["buttons"][0]["action"], content["buttons"][1]["action"]);
}

#[test]
fn the_portal_gets_what_its_back_end_needs() {
    for (back_end, body) in [("gtk", "1&lt;2"), ("plasmanotify", "1<2")] {
        let (mut session, _bus) = installed();
        session.set("XDG_CURRENT_DESKTOP", "Budgie:GNOME");
        let (portal, _back_end) = start_portal(&session, back_end);
        let app = start(&session);
        notify(&session, &app, "id=a&title=A&body=1%3C2");
        portal.expect("register");
        assert_eq!(portal.expect("add")["content"]["body"], body, "{back_end}");
    }
}

#[test]
fn the_back_end_of_an_old_plasma_serves_only_a_sandbox_which_removes_before_it_adds() {
    let (session, _bus) = installed();
    let _portal = start_portal(&session, "kde");
    let app = start(&session);
    notify(&session, &app, "id=a&title=A");
    session.wait_for_notifications(1);
    assert!(!starts_at_a_click(&session, &app));

    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let (portal, _back_end) = start_portal(&session, "kde");
    session.set("SNAP", rig::profile_dir());
    let app = start(&session);
    notify(&session, &app, "id=a&title=A");
    portal.expect("remove");
    portal.expect("add");
}

#[test]
fn a_portal_that_starts_late_or_again_is_told_the_apps_id_once() {
    let (session, _bus) = installed();
    let app = start(&session);
    assert!(!starts_at_a_click(&session, &app));
    for _ in 0..2 {
        let portal = session.start_stand_in(&["front"]);
        notify(&session, &app, "id=a&title=A");
        notify(&session, &app, "id=b&title=B");
        assert_eq!(portal.expect("register")["app"], ID);
        assert_eq!(
            [portal.expect("add")["id"].take(), portal.expect("add")["id"].take()],
            ["a", "b"]
        );
        session.end_owner_of("org.freedesktop.portal.Desktop", Signal::KILL);
    }
}

#[test]
fn a_portal_that_answered_too_late_is_asked_again() {
    let (session, _bus) = installed();
    let _portal = session.start_stand_in(&["front", "--slow"]);
    let app = start(&session);
    assert!(!starts_at_a_click(&session, &app));
    rig::wait_until("the portal to be used", || starts_at_a_click(&session, &app));
}

#[test]
fn a_snap_finds_the_portal_without_a_list_and_hears_its_clicks() {
    let mut session = Session::new();
    let _bus = session.start_session_bus_denying(&["ListNames", "ListActivatableNames"]);
    let portal = session.start_stand_in(&["front", "--click"]);
    session.set("SNAP", rig::profile_dir());
    assert!(session.try_run(echo(), &["--install"]).unwrap_err().contains("apphooks manifest"));
    let app = start(&session);
    let all = capabilities(&session, &app);
    assert!(
        all.contains(&"NOTIFICATIONS".into()) && !all.contains(&"RESPONSES_WHILE_CLOSED".into())
    );
    notify(&session, &app, "id=a&title=A&body=%3Cb%3E");
    assert_eq!(portal.expect("add")["content"]["body"], "\u{ff1c}b>");
    assert_eq!(app.expect("notification_response")["id"], "a");
}

#[test]
fn the_badge_comes_back_at_the_next_launch_and_with_the_dock() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let dock = session.start_stand_in(&["dock"]);
    let app = session.spawn(echo(), &["echo://badge?count=3"]);
    dock.expect("badge");
    app.skip_to("open");
    finish(app);
    let _app = start(&session);
    assert_eq!(dock.expect("badge")["count"], 3);
    session.end_owner_of("com.canonical.Unity", Signal::KILL);
    assert_eq!(session.start_stand_in(&["dock"]).expect("badge")["count"], 3);
}

#[test]
fn a_copy_that_is_on_no_bus_takes_the_call_for_which_a_bus_starts_another() {
    let mut session = Session::new();
    let app = start(&session);
    let _bus = session.start_session_bus();
    session.run(echo(), &["--install"]);
    session.run("gio", &["open", "echo://a"]);
    assert_eq!(app.expect("open")["url"], json!("echo://a"));
    session.run("gapplication", &["action", ID, "hello"]);
    app.expect("shortcut");
    finish(app);
}
