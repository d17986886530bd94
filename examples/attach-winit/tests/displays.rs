//! An app whose launches come from more than one display, or from none.
#![cfg(test)]
#![cfg(target_os = "linux")]

use attach_scenarios::{Desk, Session};
use rig::{Process, Signal, wait_until};

const PROGRAM: &str = env!("CARGO_BIN_EXE_attach-winit");
const ID: &str = "org.example.attach-winit";

/// Starts the app as a timer does that fires before the desktop is there.
fn without_a_display() -> (Process, Desk) {
    let desk = Desk::new(PROGRAM, &[], Session::start_display);
    let app = Process::spawn(desk.command(PROGRAM).env_remove("DISPLAY").arg("--apphooks-service"));
    wait_until("the app", || desk.owner_of(ID).is_some());
    (app, desk)
}

#[test]
fn it_gets_the_display_of_a_later_launch() {
    let (_app, desk) = without_a_display();
    let _second = desk.start(&[&desk.link("late")]);
    desk.focused(&desk.title("late", 1));
}

#[test]
fn for_a_call_on_the_bus_it_gets_the_display_of_systemd() {
    let (_app, desk) = without_a_display();
    let _systemd =
        desk.start_stand_in(&["systemd", &format!("DISPLAY={}", desk.get("DISPLAY").display())]);
    let app = ["--session", ID, "/org/example/attach_winit"];
    desk.call(app, "org.freedesktop.Application.Open", &["['attach-winit://click']", "{}"])
        .unwrap();
    desk.focused(&desk.title("click", 1));
}

#[test]
fn a_launch_on_another_display_says_where_the_app_is() {
    let mut desk = Desk::new(PROGRAM, &[], Session::start_display);
    let (mut app, first) = (desk.start(&[]), desk.get("DISPLAY").display().to_string());
    desk.focused("No link (0)");
    desk.session.set("DISPLAY", format!("{first}.0"));
    desk.run(PROGRAM, &[]);
    let report = desk.try_run(rig::program("apphooks"), &["doctor", ID]).unwrap_err();
    assert!(report.contains("as process") && !report.contains("on the display"), "{report}");

    desk.session.start_display();
    let error = desk.try_run(PROGRAM, &[&desk.link("here")]).unwrap_err();
    assert!(error.contains(&format!("on the display `{first}`")), "{error}");
    let report = desk.try_run(rig::program("apphooks"), &["doctor", ID]).unwrap_err();
    assert!(report.contains(&format!("runs on the display `{first}`")), "{report}");
    app.signal(Signal::TERM);
    app.wait();
    let _app = desk.start(&[&desk.link("here")]);
    desk.wait_for_window(&desk.title("here", 1));
}
