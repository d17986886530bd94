//! Notes as a real process, with a window manager and a session bus.

#![cfg(test)]
#![cfg(target_os = "linux")]

use notes_scenarios::FrontEnd;
use rig::Session;

const NOTES: FrontEnd = FrontEnd { program: env!("CARGO_BIN_EXE_notes"), id: "org.apphooks.Notes" };

notes_scenarios::all!(NOTES);

#[test]
fn without_a_display_it_says_so_and_plays_a_tour() {
    let tour = Session::new().run(NOTES.program, &[]);
    assert!(tour.starts_with("There is no display"), "{tour}");
    assert!(tour.contains("Groceries — Notes"), "{tour}");
}

#[test]
fn without_a_display_a_link_is_an_error() {
    let error = Session::new().try_run(NOTES.program, &["notes://note/1"]).unwrap_err();
    assert!(error.contains("cannot open a display"), "{error}");
}
