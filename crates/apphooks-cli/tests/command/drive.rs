//! `open`, `send` and `inspect`.

use std::{fs, os::unix::fs::PermissionsExt};

use rig::{Session, wait_until};
use serde_json::json;

use crate::{APPHOOKS, ID, echo, json, start};

#[test]
fn events_reach_the_app() {
    let session = Session::new();
    let mut app = start(&session);
    session.run(APPHOOKS, &["open", " ECHO://a "]);
    assert_eq!(app.expect("open")["url"], "echo://a");
    let events = [
        ("memory-warning", "memory_warning"),
        ("sleep", "sleep"),
        ("wake", "wake"),
        ("lock", "locked"),
        ("quit", "terminating"),
    ];
    for (sent, heard) in events {
        session.run(APPHOOKS, &["send", ID, sent]);
        app.expect(heard);
    }
    assert!(app.wait().success());
}

#[test]
fn a_tap_and_a_reply_come_back_as_responses() {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    session.start_dunst();
    let app = start(&session);
    assert!(
        session
            .try_run(APPHOOKS, &["send", ID, "tap"])
            .unwrap_err()
            .contains("no such notification")
    );
    for (args, action) in
        [(&[][..], "default"), (&["a", "--button", "reply", "--reply", "hi"], "reply")]
    {
        session.run(APPHOOKS, &["open", "echo://notify?id=a&title=A&category=ask"]);
        session.wait_for_notifications(1);
        assert!(
            session
                .try_run(APPHOOKS, &["send", ID, "tap", "--button", "no"])
                .unwrap_err()
                .contains("\"yes\"")
        );
        session.run(APPHOOKS, &[&["send", ID, "tap"], args].concat());
        assert_eq!(app.skip_to("notification_response")["action"], action);
        session.wait_for_notifications(0);
    }
}

#[test]
fn a_link_starts_the_installed_app_and_any_other_is_an_error() {
    let mut session = Session::new();
    session.start_display();
    let failure = |args: &[&str]| session.try_run(APPHOOKS, args).unwrap_err();
    assert!(failure(&["open", "echo://a"]).contains("no running app takes"));
    assert!(failure(&["open", "nothing"]).contains("begin it with a scheme"));
    assert!(
        failure(&["--json", "send", ID, "quit"])
            .contains(r#"{"error":"org.apphooks.Echo is not running"#)
    );
    session.run(echo(), &["--install"]);
    session.run(APPHOOKS, &["open", "echo://a"]);
    assert_eq!(json(&session, &["inspect", ID], |_| true)["launch_reason"], "open");
    assert!(failure(&["open", "https://example.com"]).contains("no running app takes"));
}

#[test]
fn inspect_shows_the_state_and_no_key() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let serve = session.spawn(APPHOOKS, &["--json", "push", "serve"]);
    serve.expect("listening");
    let app = start(&session);
    let following = session.spawn(APPHOOKS, &["--json", "inspect", ID, "--follow"]);
    following.expect("following");
    session.run(APPHOOKS, &["open", "echo://notify?id=a&title=%1B[2J&after=999"]);
    session.run(APPHOOKS, &["open", "echo://push/register"]);
    let token = app.skip_to("push_token");

    let state = json(&session, &["inspect", ID], |_| true);
    assert_eq!(
        (&state["push"]["state"], &state["pending"][0]["id"]),
        (&json!("registered"), &json!("a"))
    );
    assert!(
        state["routes"]
            .as_array()
            .unwrap()
            .contains(&json!({"name": "quit", "pattern": "/quit", "is_public": true}))
    );
    let text = session.run(APPHOOKS, &["inspect", ID]);
    assert!(text.contains("a  “\\u{1b}[2J”") && !text.contains('\u{1b}'), "{text}");

    session.run(APPHOOKS, &["send", ID, "quit"]);
    let events = Vec::from_iter(std::iter::from_fn(|| following.line())).concat();
    for event in ["activation", "push_state", "quit_requested", "will_terminate"] {
        assert!(events.contains(&format!(r#""event":"{event}""#)), "{events}");
    }
    for secret in ["endpoint", "p256dh", "auth"].map(|key| token[key].as_str().unwrap()) {
        assert!(!format!("{state}{text}{events}").contains(secret));
    }
}

#[test]
fn inspect_lists_the_deliveries_that_wait_and_none_that_was_routed() {
    let mut session = Session::new();
    session.set("ECHO_SUBSCRIBE_AFTER_MS", "600000");
    let _deaf = session.spawn(echo(), &[]);
    json(&session, &["inspect", ID], |_| true);
    for link in ["echo://remove?id=routed", "echo://unread"] {
        session.run(echo(), &[link]);
    }
    let state = json(&session, &["inspect", ID], |_| true);
    let [delivery] = &state["deliveries"].as_array().unwrap()[..] else { panic!("{state}") };
    assert!(delivery["detail"].as_str().unwrap().contains("echo://unread"), "{delivery}");
    assert_eq!((&delivery["waits_for"], &delivery["attempt"]), (&json!("subscriber"), &json!(1)));
    let text = session.run(APPHOOKS, &["inspect", ID]);
    assert!(text.contains("echo://unread  no subscriber has read it"), "{text}");
}

#[test]
fn the_channel_is_only_for_this_user_and_goes_with_the_app() {
    let session = Session::new();
    let _app = start(&session);
    let folder = session.path(format!("run/apphooks/{ID}"));
    assert!(folder.join("control").exists());
    assert_eq!(fs::metadata(&folder).unwrap().permissions().mode() & 0o777, 0o700);
    if rig::is_root() {
        assert_eq!(session.knock_as_another_user(&folder.join("control"), "hello\n"), "b''");
    }
    session.run(APPHOOKS, &["send", ID, "quit"]);
    wait_until("the channel to close", || !folder.join("control").exists());
}

#[test]
fn the_start_is_a_waterfall_and_a_graph() {
    const AWKWARD: &str = "org.apphooks.Awkward";
    let session = Session::new();
    let _app = session.spawn(rig::example("awkward"), &[]);
    let start = json(&session, &["inspect", AWKWARD, "--startup"], |it| {
        it["modules"][0]["status"] == "started"
    });
    assert_eq!(start["critical_path"], json!(["slow", "screens"]));
    let drawn = session.run(APPHOOKS, &["inspect", AWKWARD, "--startup"]);
    assert!(drawn.contains("* slow ") && drawn.contains("  quick "), "{drawn}");
    assert!(session.run(APPHOOKS, &["inspect", AWKWARD, "--graph"]).contains("m1 --> m0"));
    assert_eq!(
        json(&session, &["inspect", AWKWARD], |_| true)["waiting"],
        json!({"activation": 1})
    );
}

#[test]
fn completions_know_the_commands() {
    assert!(Session::new().run(APPHOOKS, &["completions", "bash"]).contains("doctor"));
}
