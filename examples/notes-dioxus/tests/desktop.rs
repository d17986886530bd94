//! Notes as a real process, with a window manager and a session bus.
#![cfg(test)]
#![cfg(target_os = "linux")]

use notes_scenarios::FrontEnd;

const NOTES: FrontEnd =
    FrontEnd { program: env!("CARGO_BIN_EXE_notes-dioxus"), id: "org.apphooks.NotesDioxus" };

notes_scenarios::all!(NOTES);
