//! The examples, in real windows.

use std::{io::Write, process::Stdio};

use rig::{Session, wait_until};

#[test]
fn the_loop_can_start_before_the_first_window() {
    let mut session = Session::new();
    session.start_display();
    let mut app = session.command(rig::example("hosted")).stdin(Stdio::piped()).spawn().unwrap();
    let children = format!("/proc/{0}/task/{0}/children", app.id());
    wait_until("the hidden web view", || !std::fs::read(&children).unwrap().is_empty());
    assert_eq!(session.windows(), []);
    writeln!(app.stdin.as_ref().unwrap(), "hosted://a").unwrap();
    let window = session.wait_for_window("hosted://a");
    session.run("wmctrl", &["-i", "-c", &window.id]);
    assert!(rig::wait_for("the exit", || app.try_wait().unwrap()).success());
}

#[test]
fn the_app_of_the_readme_keeps_a_link_and_a_click() {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    session.start_dunst();
    let _app = session.spawn(rig::example("inbox"), &["inbox://hello"]);
    session.wait_for_window("Inbox");
    session.wait_for_notifications(1);
    session.click_notification();
    let saved = session.path("home/.local/state/apphooks/org.example.Inbox/scenes.json");
    wait_until("both lines", || {
        let text = std::fs::read_to_string(&saved).unwrap_or_default();
        text.contains(r#"["Opened inbox://hello","Clicked welcome"]"#)
    });
}

#[test]
fn without_a_display_the_app_of_the_readme_says_so_in_a_sentence() {
    let output =
        Session::new().command(rig::example("inbox")).stderr(Stdio::piped()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && said.contains("Error: cannot open a display: "), "{said}");
}

#[test]
fn a_window_has_the_options_of_its_kind() {
    rig::check_palette("dioxus-palette");
}
