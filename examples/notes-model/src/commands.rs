//! What the menus, the toolbars and the keys do.

use std::sync::Arc;

use apphooks::{BoxError, Command, Handler, Keys, Notification, Scene, Setup, router::Navigation};

use crate::{
    Note, Notebook, Passcode, announce, or_complain,
    scenes::{EDITOR, LIBRARY, PRESENTER, SETTINGS, note_in},
};

/// Opens an editor with an empty note.
pub const NEW_NOTE: Command = Command::new("new-note", "New Note").with_keys(Keys::primary('n'));
/// Opens the note in an editor.
pub const EDIT: Command = Command::new("edit", "Edit").with_keys(Keys::primary('e'));
/// Stars the note, or takes its star.
pub const STAR: Command = Command::new("star", "Star or Unstar").with_keys(Keys::primary('d'));
/// Shows the note's link in a sheet.
pub const SHARE: Command = Command::new("share", "Share").with_keys(Keys::primary('k'));
/// Offers times for a reminder in a sheet.
pub const REMIND: Command = Command::new("remind", "Remind").with_keys(Keys::primary('r'));
/// Deletes the note.
pub const DELETE: Command = Command::new("delete", "Delete");
/// Asks for the passcode.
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
    let on_note: [(_, OnNote); 5] =
        [(REMIND, remind), (EDIT, edit), (STAR, star), (SHARE, share), (DELETE, delete)];
    for (command, run) in on_note {
        let notebook = setup.service::<Notebook>()?;
        let handler = Handler::new(command, move |scene| {
            if let Some(note) = current_note(scene) {
                run(scene, &notebook, &note);
            }
        });
        setup.handle(handler.enabled_when(move |scene| {
            current_note(scene).is_some() && (command == SHARE || scene.value(EDITOR).is_none())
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

fn is_unlocked(scene: &Scene) -> bool {
    scene.service::<Passcode>().is_ok_and(|passcode| !passcode.is_locked())
}

fn current_note(scene: &Scene) -> Option<Note> {
    scene.service::<Notebook>().ok()?.get(note_in(scene).filter(|_| is_unlocked(scene))?)
}

fn edit(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    scene.open(format!("/edit/{}", note.id));
}

fn share(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    let parent = if scene.value(EDITOR).is_some() { "edit" } else { "note" };
    scene.open(format!("/{parent}/{}/share", note.id));
}

fn remind(scene: &Scene, _: &Arc<Notebook>, note: &Note) {
    scene.open(format!("/note/{}/reminder", note.id));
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
    notebook.change(scene, "Delete", note.id, None);
    while scene.navigate(Navigation::back) {}
    let banner = Notification::new("deleted", format!("Deleted “{}”", note.heading()));
    announce(scene.app(), banner.with_body("Undo brings it back."));
}
