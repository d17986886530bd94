use apphooks::router::Navigation;
use apphooks_dioxus::{app, scene};
use dioxus::prelude::*;
use notes_model::{Note, commands, reminders};

use crate::pages::use_reminder;

#[component]
pub(crate) fn Share(note: Note) -> Element {
    rsx! {
        div { class: "page",
            h2 { "Share “{note.heading()}”" }
            p { class: "faint", "This link opens the note from anywhere on this computer, also when Notes is closed." }
            code { "{note.url()}" }
            div { class: "row actions",
                button {
                    // A web view lets a page copy only within the click itself.
                    "onclick": "getSelection().selectAllChildren(document.querySelector('code')); document.execCommand('copy')",
                    onclick: move |_| commands::announce_copied(&scene(), &note),
                    "Copy Link"
                }
                Done {}
            }
        }
    }
}

#[component]
pub(crate) fn Reminder(note: ReadSignal<Note>) -> Element {
    let id = note.read().id;
    let mut next = use_reminder(id);
    rsx! {
        div { class: "page",
            h2 { "Remind me of “{note.read().heading()}”" }
            p { class: "faint",
                if let Some(time) = next() { "Due on {time}." } else { "There is no reminder yet." }
            }
            div { class: "row",
                for (label, after) in reminders::CHOICES {
                    button { onclick: move |_| reminders::remind(&app(), &note.read(), after), "{label}" }
                }
            }
            div { class: "row actions",
                if next.read().is_some() {
                    button {
                        onclick: move |_| {
                            reminders::cancel(&app(), id);
                            next.set(None);
                        },
                        "Remove"
                    }
                }
                Done {}
            }
        }
    }
}

#[component]
fn Done() -> Element {
    rsx! { button { onclick: |_| _ = scene().navigate(Navigation::dismiss), "Done" } }
}
