//! The icon, in a real panel.
#![cfg(target_os = "linux")]

use rig::{Process, Session, Signal, wait_until};

const PROGRAM: &str = env!("CARGO_BIN_EXE_reminder");
const ID: &str = "org.example.Reminder";
const ORANGE: &str = "F08C00";

fn desktop() -> (Process, Session) {
    let mut session = Session::new();
    session.start_display();
    (session.start_session_bus(), session)
}

#[test]
fn the_icon_waits_for_a_panel_and_outlasts_its_restart() {
    let (_bus, mut session) = desktop();
    session.start_dunst();
    let app = session.spawn(PROGRAM, &["reminder://add?text=Tea&in=9999"]);
    assert!(app.line().unwrap().starts_with("Due at"));
    let panel = session.start_panel();
    session.wait_for_tray_icon(ORANGE);
    session.stop_panel(panel);

    let _panel = session.start_panel();
    session.wait_for_tray_icon(ORANGE);
    session.click_tray_icon();
    session.wait_for_notifications(1);
    assert_eq!(session.close_notifications(), [("Coming up".into(), "Tea".into())]);
}

#[test]
fn the_menu_makes_an_entry_that_starts_the_app_at_login() {
    let (_bus, session) = desktop();
    let _panel = session.start_panel();
    let mut app = session.spawn(PROGRAM, &[]);
    let entry = session.path(format!("home/.config/autostart/{ID}.desktop"));
    session.wait_for_tray_icon(ORANGE);
    session.open_tray_menu();
    session.screenshot("tray-menu");
    // The item above it is disabled.
    session.choose_in_tray_menu(1);
    wait_until("the entry", || entry.exists());
    session.run("desktop-file-validate", &[entry.to_str().unwrap()]);
    app.signal(Signal::TERM);
    assert!(app.wait().success());

    let _login = session.spawn("gio", &["launch", entry.to_str().unwrap()]);
    wait_until("the app to start", || session.owner_of(ID).is_some());
}
