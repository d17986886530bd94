use rig::{Process, Session};
use serde_json::json;

use crate::{echo, finish, start};

fn desktop() -> (Session, Process) {
    let mut session = Session::new();
    session.start_display();
    let bus = session.start_session_bus();
    session.start_dunst();
    (session, bus)
}

fn notify(session: &Session, app: &Process, query: &str) {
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
