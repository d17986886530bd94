//! The screens that fill a window.

use apphooks::Hooks;
use apphooks_dioxus::{Screens, app, scene, use_event, use_service, use_watch};
use dioxus::prelude::*;
use notes_model::{Note, NoteId, Notebook, reminders, routes, scenes};

pub(crate) fn screens() -> Screens {
    Screens::new()
        .route(routes::ALL, |()| rsx! { List { title: "Notes", only_starred: false } })
        .route(routes::STARRED, |()| rsx! { List { title: "Starred", only_starred: true } })
        .route(routes::NOTE, with_note(|note| rsx! { Reader { note } }))
        .route(routes::EDIT, with_note(|note| rsx! { Editor { note } }))
        .fallback(|_| missing())
}

/// Wraps `view` for a route with a note's id. It shows a notice if the note has been deleted.
pub(crate) fn with_note(view: fn(Note) -> Element) -> impl Fn(NoteId) -> Element {
    move |id| {
        let notebook = use_service::<Notebook>()?;
        use_watch(notebook.changed().clone(), move || notebook.get(id))().map_or_else(missing, view)
    }
}

fn missing() -> Element {
    notice("No such note", "It may have been deleted.")
}

pub(crate) fn notice(title: &str, hint: &str) -> Element {
    rsx! { div { class: "page notice", h1 { "{title}" } p { class: "faint", "{hint}" } } }
}

pub(crate) async fn focus(event: MountedEvent) {
    // Focusing fails only if the element has been removed already.
    event.set_focus(true).await.ok();
}

/// Returns when a note's reminder is due. The signal is refreshed by the events that accompany a
/// change: setting a reminder shows a banner, and a reminder that fires is presented.
pub(crate) fn use_reminder(id: NoteId) -> Signal<Option<String>> {
    let mut next = use_signal(|| reminders::next(&app(), id));
    let mut refresh = move || next.set(reminders::next(&app(), id));
    use_event(scene().hooks().banners(), move |_| refresh());
    use_event(scene().hooks().navigation(), move |_| refresh());
    use_event(Hooks::will_present, move |_| refresh());
    use_event(Hooks::phase, move |_| refresh());
    next
}

#[component]
fn List(title: &'static str, only_starred: bool) -> Element {
    let notebook = use_service::<Notebook>()?;
    let mut notes = use_watch(notebook.changed().clone(), move || notebook.all())();
    notes.retain(|note| note.is_starred || !only_starred);
    rsx! {
        div { class: "page",
            h1 { "{title}" }
            if notes.is_empty() {
                p { class: "faint", "Nothing here yet." }
            }
            for note in notes {
                button { key: "{note.id}", class: "card", onclick: move |_| _ = scene().open(routes::NOTE.link(note.id)),
                    strong { if note.is_starred { span { class: "accent", "★ " } } "{note.heading()}" }
                    span { class: "faint", "{note.preview()}" }
                }
            }
        }
    }
}

#[component]
fn Reader(note: Note) -> Element {
    let reminder = use_reminder(note.id);
    rsx! {
        div { class: "page",
            h1 { "{note.heading()}" if note.is_starred { span { class: "accent", " ★" } } }
            if let Some(time) = reminder() {
                p { class: "accent", "Reminder on {time}" }
            }
            p { class: "text", "{note.body}" }
        }
    }
}

#[component]
fn Editor(note: Note) -> Element {
    let (notebook, id) = (use_service::<Notebook>()?, note.id);
    // The fields' content, and a revision. Setting their text at each key would overwrite a fast
    // typist's input. So the fields are recreated, and only if the note changed elsewhere, for
    // example by an undo.
    let mut typed = use_hook(|| CopyValue::new((note.clone(), 0_u64)));
    let current = notebook.get(id).unwrap_or(note);
    if typed.peek().0 != current {
        typed.with_mut(|typed| *typed = (current.clone(), typed.1 + 1));
    }
    let edit = use_callback(move |(is_title, text): (bool, String)| {
        let Some(mut note) = notebook.get(id) else { return };
        *(if is_title { &mut note.title } else { &mut note.body }) = text;
        typed.write().0 = note.clone();
        notebook.type_into(&scene(), note);
    });
    let revision = typed.peek().1;
    rsx! {
        for revision in [revision] {
            Fields { key: "{revision}", note: current.clone(), edit }
        }
    }
}

#[component]
fn Fields(note: Note, edit: Callback<(bool, String)>) -> Element {
    let Note { title, body, .. } = use_hook(|| note);
    let field = if title.is_empty() { "input" } else { "textarea" };
    use_effect(move || {
        document::eval(&format!(
            "const it = document.querySelector('.page {field}'); it.focus(); it.selectionStart = it.value.length;"
        ));
    });
    rsx! {
        div { class: "page",
            input { class: "title", placeholder: "Title", initial_value: title, oninput: move |event| edit((true, event.value())) }
            textarea { class: "text", placeholder: "Write something…", initial_value: body, oninput: move |event| edit((false, event.value())) }
        }
    }
}

#[component]
pub(crate) fn Presenter() -> Element {
    let notebook = use_service::<Notebook>()?;
    let mut id = use_signal(|| scenes::presented(&app()));
    use_event(Hooks::scene_event, move |_| id.set(scenes::presented(&app())));
    use_event(Hooks::screen_event, move |_| id.set(scenes::presented(&app())));
    match use_watch(notebook.changed().clone(), move || notebook.get(id()?))() {
        Some(note) => {
            rsx! { div { class: "page slide", h1 { class: "accent", "{note.heading()}" } p { class: "text", "{note.body}" } } }
        }
        None => notice("Notes", "Open a note to present it here."),
    }
}
