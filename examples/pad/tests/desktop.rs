//! Pad in a real window.

#![cfg(test)]
#![cfg(target_os = "linux")]

use std::fs;

use rig::{Session, wait_for, wait_until};

const PAD: &str = env!("CARGO_BIN_EXE_pad");

#[test]
fn the_close_button_leaves_a_window_with_unsaved_text_open() {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    session.start_accessibility();
    let mut pad = session.spawn(PAD, &["a.txt"]);
    let window = session.wait_for_window("a.txt");
    session.wait_for_focus(&window);
    session.run("xdotool", &["mousemove", "--window", &window.id, "200", "100", "click", "1"]);
    // Keys that come in the frame of the click find no field with the focus.
    let saved = session.path("home/.local/state/apphooks/org.example.Pad/scenes.json");
    wait_until("a draft", || {
        session.run("xdotool", &["key", "z"]);
        fs::read_to_string(&saved).is_ok_and(|scenes| scenes.contains("draft"))
    });

    session.run("wmctrl", &["-i", "-c", &window.id]);
    session.wait_for_element("alert \"Save the changes to a.txt?\"");
    session.wait_for_element("button \"Save\" focused");
    session.screenshot("pad-question");
    assert_eq!(session.windows(), std::slice::from_ref(&window));

    session.run("xdotool", &["key", "y", "Return"]);
    let text = wait_for("the file", || {
        fs::read_to_string(session.path("home/a.txt")).ok().filter(|text| !text.is_empty())
    });
    assert!(text.chars().all(|letter| letter == 'z'), "{text}");
    assert!(pad.wait().success());
}

#[test]
fn a_view_that_fails_gets_a_window_and_the_app_goes_on() {
    let mut session = Session::new();
    session.start_display();
    fs::write(session.path("home/binary.txt"), b"\xff").unwrap();
    let _pad = session.spawn(PAD, &["binary.txt"]);
    session.wait_for_window("binary.txt");
    session.screenshot("pad-failed");
    session.run(PAD, &["b.txt"]);
    session.wait_for_window("b.txt");
    assert_eq!(session.windows().len(), 2);
}
