use std::{fs, time::Duration};

use apphooks::{App, Hooks, Notification};
use rig::{Process, Session, Signal, wait_until};
use serde_json::json;

use crate::{ID, echo, finish, start};

pub(crate) fn desktop() -> (Session, Process) {
    let mut session = Session::new();
    session.start_display();
    let bus = session.start_session_bus();
    session.start_dunst();
    (session, bus)
}

pub(crate) fn notify(session: &Session, app: &Process, query: &str) {
    session.run(echo(), &[&format!("echo://notify?{query}")]);
    app.expect("open");
}

#[test]
fn a_click_in_dunst_comes_back_with_the_notifications_id() {
    let (session, _bus) = desktop();
    let app = start(&session);
    notify(&session, &app, "id=n%201&title=Hello&body=World");
    session.wait_for_notifications(1);
    session.click_notification();
    let response = app.expect("notification_response");
    assert_eq!((&response["id"], &response["action"]), (&json!("n 1"), &json!("default")));
    finish(app);
}

#[test]
fn the_same_id_replaces_and_text_stays_text() {
    let (session, _bus) = desktop();
    let app = start(&session);
    notify(&session, &app, "id=a&title=First");
    notify(&session, &app, "id=a&title=%3Ci%3E%00&body=%3Cb%3Ea%26b");
    notify(&session, &app, "id=b&title=Other");
    // Exit waits for notifications that are on their way.
    finish(app);
    let mut closed = session.close_notifications();
    closed.sort();
    assert_eq!(
        closed,
        [("<i>\u{fffd}".into(), "&lt;b&gt;a&amp;b".into()), ("Other".into(), String::new())]
    );
}

#[test]
fn with_no_server_or_no_bus_the_error_says_so() {
    for (has_bus, cause) in [(true, "no notification server"), (false, "no session bus")] {
        let mut session = Session::new();
        let _bus = has_bus.then(|| session.start_session_bus());
        let app = start(&session);
        notify(&session, &app, "id=a&title=Hello");
        let error = app.expect("error");
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    }
}

pub(crate) fn capabilities(session: &Session, app: &Process) -> Vec<String> {
    session.run(echo(), &["echo://capabilities"]);
    serde_json::from_value(app.skip_to("capabilities")["names"].take()).unwrap()
}

#[test]
fn a_button_and_a_dismissal_each_come_back_once_and_a_removal_does_not() {
    let (session, _bus) = desktop();
    let app = start(&session);
    notify(&session, &app, "id=a&title=A&category=ask");
    session.wait_for_notifications(1);
    session.press_notification_button("Yes");
    assert_eq!(app.expect("notification_response")["action"], "yes");
    session.wait_for_notifications(0);

    notify(&session, &app, "id=b&title=B");
    session.wait_for_notifications(1);
    session.run("dunstctl", &["close"]);
    assert_eq!(app.expect("notification_response")["action"], "dismiss");

    notify(&session, &app, "id=c&title=C");
    session.wait_for_notifications(1);
    session.run(echo(), &["echo://remove?id=c"]);
    app.expect("open");
    session.wait_for_notifications(0);
    finish(app);
}

#[test]
fn clicks_still_arrive_after_the_server_has_restarted() {
    let (mut session, _bus) = desktop();
    let app = start(&session);
    notify(&session, &app, "id=old&title=A");
    session.wait_for_notifications(1);
    session.end_owner_of("org.freedesktop.Notifications", Signal::KILL);
    session.start_dunst();
    notify(&session, &app, "id=new&title=B");
    session.wait_for_notifications(1);
    session.click_notification();
    assert_eq!(app.expect("notification_response")["id"], "new");
}

#[test]
fn eight_notifications_that_are_ignored_take_no_thread() {
    let (session, _bus) = desktop();
    let app = start(&session);
    for id in 0..8 {
        notify(&session, &app, &format!("id={id}&title={id}"));
    }
    session.wait_for_notifications(8);
    rig::wait_until("the main thread, the bus's and the command's", || {
        fs::read_dir(format!("/proc/{}/task", app.id())).unwrap().count() == 3
    });
}

#[test]
fn a_typed_reply_comes_back_and_one_for_another_app_does_not() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let plasma = session.start_stand_in(&["plasma"]);
    let app = start(&session);
    notify(&session, &app, "id=a&title=A&body=1%3C2&category=ask");
    let shown = plasma.expect("notify");
    assert_eq!(shown["body"], "1<2");
    assert_eq!(
        shown["actions"],
        json!(["default", "Open", "button:yes", "Yes", "inline-reply", "Reply"])
    );
    assert_eq!(app.expect("notification_response")["text"], "On my way");
    finish(app);
}

#[test]
fn a_click_starts_the_closed_app_through_the_real_portal_back_end() {
    let (mut session, bus) = desktop();
    session.start_service("/usr/libexec/xdg-desktop-portal-gtk", &[]);
    session.run(
        "gdbus",
        &["wait", "--session", "-t", "60", "org.freedesktop.impl.portal.desktop.gtk"],
    );
    let _portal = session.start_stand_in(&["portal"]);
    session.run(echo(), &["--install"]);
    let app = start(&session);
    assert!(capabilities(&session, &app).contains(&"RESPONSES_WHILE_CLOSED".into()));
    notify(&session, &app, "id=a&title=A&category=ask");
    finish(app);

    session.wait_for_notifications(1);
    session.click_notification();
    assert_eq!(bus.expect("launched")["reason"], "notification");
    let response = bus.expect("notification_response");
    assert_eq!((&response["id"], &response["action"]), (&json!("a"), &json!("default")));
}

#[test]
fn a_portal_that_does_not_know_the_app_is_not_used() {
    let (session, _bus) = desktop();
    let _portal = session.start_stand_in(&["portal", "--old"]);
    session.run(echo(), &["--install"]);
    let app = start(&session);
    assert!(!capabilities(&session, &app).contains(&"RESPONSES_WHILE_CLOSED".into()));
    notify(&session, &app, "id=a&title=A");
    session.wait_for_notifications(1);
    session.click_notification();
    app.expect("notification_response");
}

#[test]
fn gnome_shell_gets_a_target_that_comes_back_once_and_a_made_up_one_is_dropped() {
    let (session, bus) = desktop();
    let shell = session.start_stand_in(&["shell"]);
    session.run(echo(), &["--install"]);
    let app = start(&session);
    notify(&session, &app, "id=a&title=A&category=ask");
    finish(app);

    let added = shell.expect("add");
    let button = &added["content"]["buttons"][0];
    let action = button["action"].as_str().unwrap().strip_prefix("app.").unwrap();
    let real = button["target"].as_str().unwrap();
    for target in [real, real, r#"["other",null]"#] {
        session.run("gapplication", &["action", ID, action, &format!("'{target}'")]);
    }
    bus.expect("launched");
    assert_eq!(bus.expect("notification_response")["action"], "yes");
    session.end_owner_of(ID, Signal::TERM);
    bus.expect("terminating");
}

#[test]
fn the_badge_is_broadcast_for_the_apps_launcher() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let dock = session.start_stand_in(&["dock"]);
    let _app = start(&session);
    session.run(echo(), &["echo://badge?count=3"]);
    assert_eq!(
        dock.expect("badge"),
        json!({"event": "badge", "app": format!("application://{ID}.desktop"), "count": 3})
    );
}

#[test]
fn a_click_that_comes_while_the_app_quits_waits_for_the_next_run() {
    if std::env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).on(Hooks::did_finish_launching, |app, _| {
            app.notifications().post(Notification::new("n", "N"));
            std::mem::forget(app.begin_background_task("a long upload", Duration::MAX));
            app.quit();
        });
        let app = app.on(Hooks::will_terminate, |_, _| println!("launched"));
        return app.launch().unwrap().run().unwrap();
    }
    let (session, _bus) = desktop();
    let test = "notifications::a_click_that_comes_while_the_app_quits_waits_for_the_next_run";
    let quitting = crate::as_app(&session, test);
    session.wait_for_notifications(1);
    session.click_notification();
    let stored = session.path(format!("home/.local/state/apphooks/{ID}/deliveries-0.log"));
    wait_until("the click to be stored", || {
        fs::read_to_string(&stored).is_ok_and(|text| text.contains(r#""action":"default""#))
    });
    drop(quitting);
    assert_eq!(session.spawn(echo(), &[]).skip_to("notification_response")["id"], "n");
}
