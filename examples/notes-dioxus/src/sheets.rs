//! The screens that open in a sheet.

use apphooks::router::Navigation;
use apphooks_dioxus::{Screens, app, scene};
use dioxus::prelude::*;
use notes_model::{Note, commands, reminders, routes};

use crate::pages::{use_reminder, with_note};

pub(crate) fn screens() -> Screens {
    Screens::new()
        .route(routes::SHARE, with_note(|note| rsx! { Share { note } }))
        .route(routes::SHARE_EDITED, with_note(|note| rsx! { Share { note } }))
        .route(routes::REMINDER, with_note(|note| rsx! { Reminder { note } }))
        .route(routes::RENAME, with_note(|note| rsx! { Rename { note } }))
}

#[component]
fn Share(note: Note) -> Element {
    rsx! {
        div { class: "page",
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
fn Reminder(note: ReadSignal<Note>) -> Element {
    let id = note.read().id;
    let mut next = use_reminder(id);
    rsx! {
        div { class: "page",
            p { class: "faint",
                if let Some(time) = next() { "Due on {time}." } else { "There is no reminder yet." }
            }
            div { class: "row",
                for (label, after) in reminders::CHOICES {
                    button { onclick: move |_| reminders::remind(&app(), &note.read(), after), "{label}" }
                }
            }
            div { class: "row actions",
                Done {}
                if next.read().is_some() {
                    button {
                        onclick: move |_| {
                            reminders::cancel(&app(), id);
                            next.set(None);
                        },
                        "Remove"
                    }
                }
            }
        }
    }
}

#[component]
fn Rename(note: ReadSignal<Note>) -> Element {
    let mut title = use_signal(String::new);
    let rename = move || commands::finish_renaming(&scene(), &note.read(), Some(&title.read()));
    rsx! {
        div { class: "page",
            input {
                class: "field",
                aria_label: "Title",
                placeholder: note.read().heading(),
                oninput: move |event| title.set(event.value()),
                onkeydown: move |event| {
                    if event.key() == Key::Enter {
                        rename();
                    }
                },
            }
            div { class: "row actions",
                button { onclick: move |_| rename(), "Rename" }
                button { onclick: move |_| commands::finish_renaming(&scene(), &note.read(), None), "Cancel" }
            }
        }
    }
}

#[component]
fn Done() -> Element {
    rsx! { button { onclick: |_| _ = scene().navigate(Navigation::dismiss), "Done" } }
}
