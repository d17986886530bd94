//! The commands in the menus and toolbars, with their keys and handlers.

use std::sync::Arc;

use apphooks::{
    Alert, BoxError, Command, Handler, KeyCode, Keys, Notification, Scene, Setup,
    router::Navigation,
};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::{
    Note, Notebook, Passcode, announce, or_complain, routes,
    scenes::{EDITOR, LIBRARY, PRESENTER, SETTINGS, note_in},
};

/// Opens an editor with an empty note.
pub const NEW_NOTE: Command = Command::new("new-note", "New Note").with_keys(Keys::primary('n'));
/// Opens the note in an editor.
pub const EDIT: Command = Command::new("edit", "Edit").with_keys(Keys::primary('e'));
/// Adds or removes the note's star.
pub const STAR: Command = Command::new("star", "Star or Unstar").with_keys(Keys::primary('d'));
/// Shows the note's link in a sheet.
pub const SHARE: Command = Command::new("share", "Share").with_keys(Keys::primary('k'));
/// Offers times for a reminder in a sheet.
pub const REMIND: Command = Command::new("remind", "Remind").with_keys(Keys::primary('r'));
/// Asks for a new title in a sheet.
pub const RENAME: Command =
    Command::new("rename", "Rename").with_keys(Keys::new(KeyCode::Function(2)));
/// Opens the note as a draft in the user's mail app.
pub const EMAIL: Command = Command::new("email", "Send by Email").with_keys(Keys::primary('m'));
/// Deletes the note, after asking.
pub const DELETE: Command =
    Command::new("delete", "Delete").with_keys(Keys::primary('d').with_shift());
/// Shows the folder that holds the notes in the file manager.
pub const REVEAL: Command = Command::new("reveal", "Show Notes Folder");
/// Locks the app until the user enters the passcode.
pub const LOCK: Command = Command::new("lock", "Lock").with_keys(Keys::primary('l'));
/// Opens the lists of notes.
pub const SHOW_LIBRARY: Command =
    Command::new("library", "All Notes").with_keys(Keys::primary('1'));
/// Opens the settings.
pub const SHOW_SETTINGS: Command =
    Command::new("settings", "Settings").with_keys(Keys::primary(','));
/// Shows the note on another monitor.
pub const PRESENT: Command = Command::new("present", "Present");

type OnNote = fn(&Scene, &Arc<Notebook>, &Note);

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let on_note: [(_, OnNote); 7] = [
        (REMIND, remind),
        (EDIT, edit),
        (STAR, star),
        (SHARE, share),
        (RENAME, rename),
        (EMAIL, email),
        (DELETE, delete),
    ];
    for (command, run) in on_note {
        let notebook = setup.service::<Notebook>()?;
        let handler = Handler::new(command, move |scene| {
            if let Some(note) = current_note(scene) {
                run(scene, &notebook, &note);
            }
        });
        setup.handle(handler.enabled_when(move |scene| {
            let fits_window = [SHARE, EMAIL].contains(&command) || scene.value(EDITOR).is_none();
            current_note(scene).is_some() && fits_window && !is_renaming(scene)
        }));
    }

    let new_note = Handler::new(NEW_NOTE, |scene| _ = scene.open("/compose"));
    setup.handle(new_note.enabled_when(is_unlocked));
    for (command, kind) in
        [(SHOW_LIBRARY, LIBRARY), (SHOW_SETTINGS, SETTINGS), (PRESENT, PRESENTER)]
    {
        let handler = Handler::new(command, move |scene| {
            or_complain(scene.app(), scene.app().scenes().open(kind, ()));
        });
        setup.handle(handler.enabled_when(is_unlocked));
    }

    setup.handle(Handler::new(REVEAL, reveal).enabled_when(is_unlocked));

    let passcode = setup.service::<Passcode>()?;
    setup.handle(Handler::new(LOCK, move |_| passcode.lock()).enabled_when(|scene| {
        scene.service::<Passcode>().is_ok_and(|passcode| passcode.is_set() && !passcode.is_locked())
    }));
    Ok(())
}

/// Tells the user that a note's link is on the clipboard.
pub fn announce_copied(scene: &Scene, note: &Note) {
    announce(scene.app(), Notification::new("copied", "Link copied").with_body(note.url()));
}

/// Closes the rename sheet, and renames the note if `title` is given.
pub fn finish_renaming(scene: &Scene, note: &Note, title: Option<&str>) {
    if let Some((title, notebook)) = title.zip(scene.service::<Notebook>().ok()) {
        notebook.change(
            scene,
            "Rename",
            note.id,
            Some(Note { title: title.into(), ..note.clone() }),
        );
    }
    scene.navigate(Navigation::dismiss);
}

fn is_renaming(scene: &Scene) -> bool {
    scene.navigation().top().is_some_and(|top| top.name() == routes::RENAME.as_str())
}

fn is_unlocked(scene: &Scene) -> bool {
    scene.service::<Passcode>().is_ok_and(|passcode| !passcode.is_locked())
}

fn current_note(scene: &Scene) -> Option<Note> {
    scene.service::<Notebook>().ok()?.get(note_in(scene).filter(|_| is_unlocked(scene))?)
}

fn edit(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    scene.open(routes::EDIT.link(note.id));
}

fn share(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    let sheet = if scene.value(EDITOR).is_some() { routes::SHARE_EDITED } else { routes::SHARE };
    scene.open(sheet.link(note.id));
}

fn remind(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    scene.open(routes::REMINDER.link(note.id));
}

fn rename(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    scene.open(routes::RENAME.link(note.id));
}

/// Opens a `mailto:` link. No route matches that link, so it goes to another app.
fn email(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    let body = note.body.replace('\n', "\r\n");
    let [subject, body] =
        [note.heading(), &body].map(|it| utf8_percent_encode(it, NON_ALPHANUMERIC));
    scene.open(format!("mailto:?subject={subject}&body={body}"));
}

fn reveal(scene: &Scene) {
    let app = scene.app().clone();
    let Some(folder) = or_complain(&app, app.data_folder()) else { return };
    scene.app().spawn(async move { _ = or_complain(&app, app.opener().reveal(folder).await) });
}

fn star(scene: &Scene, notebook: &Arc<Notebook>, note: &Note) {
    notebook.change(
        scene,
        "Star",
        note.id,
        Some(Note { is_starred: !note.is_starred, ..note.clone() }),
    );
}

fn delete(scene: &Scene, notebook: &Arc<Notebook>, note: &Note) {
    let alert = Alert::new(format!("Delete “{}”?", note.heading()))
        .with_message("Its reminder goes with it.")
        .with_cancel_button("Cancel")
        .with_destructive_button("Delete", ());
    let (confirmed, scene) = (scene.show_alert(alert), scene.clone());
    let (app, notebook, note) = (scene.app().clone(), Arc::clone(notebook), note.clone());
    app.spawn(async move {
        if confirmed.await.is_ok() {
            notebook.change(&scene, "Delete", note.id, None);
            while scene.navigate(Navigation::back) {}
            let banner = Notification::new("deleted", format!("Deleted “{}”", note.heading()));
            announce(scene.app(), banner.with_body("Undo brings it back."));
        }
    });
}
