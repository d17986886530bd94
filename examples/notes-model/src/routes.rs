//! The screens and the links that lead to them. Each front end binds its views to these names.

use apphooks::{
    BoxError, Route, RouteName, Setup,
    router::{Match, SheetSize, Style, Transition},
};

use crate::{Note, NoteId, Notebook, complain, or_complain, scenes::EDITOR};

/// The list of all notes.
pub const ALL: RouteName = RouteName::new("all");
/// The list of the notes with a star.
pub const STARRED: RouteName = RouteName::new("starred");
/// A note to read.
pub const NOTE: RouteName<NoteId> = RouteName::new("note");
/// A note to write in, in a window of its own.
pub const EDIT: RouteName<NoteId> = RouteName::new("edit");
/// A note's link, in a sheet above [`NOTE`].
pub const SHARE: RouteName<NoteId> = RouteName::new("share");
/// A note's link, in a sheet above [`EDIT`].
pub const SHARE_EDITED: RouteName<NoteId> = RouteName::new("share-edited");
/// The times for a note's reminder, in a sheet.
pub const REMINDER: RouteName<NoteId> = RouteName::new("reminder");
/// A field for a note's title, in a sheet.
pub const RENAME: RouteName<NoteId> = RouteName::new("rename");

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let (app, notebook) = (setup.app().clone(), setup.service::<Notebook>()?);
    let title = |describe: fn(&Notebook, &Note) -> String| {
        let notebook = notebook.clone();
        move |found: &Match| {
            let note = found.params().ok().and_then(|id| notebook.get(id));
            note.map(|note| describe(&notebook, &note)).unwrap_or_default()
        }
    };
    let sheet =
        |name, path| Route::new(name, path).style(Style::Sheet).sheet_size(SheetSize::Content);
    let share = |name| {
        let share = sheet(name, "share").public().transition(Transition::Rise);
        share.title_with(title(|_, note| format!("Share “{}”", note.heading())))
    };
    let reminder = sheet(REMINDER, "reminder")
        .public()
        .title_with(title(|_, note| format!("Remind me of “{}”", note.heading())));
    // Prevent dismissal, because a stray click beside the sheet would lose the typed title.
    let rename = sheet(RENAME, "rename")
        .sheet_size(SheetSize::Fixed { width: 340, height: 170 })
        .title("Rename")
        .prevent_dismissal();
    let note = Route::new(NOTE, "note/:id").public().title_with(title(place_in_list));
    setup.route(
        Route::new(ALL, "/").public().child(note.child(share(SHARE)).child(reminder).child(rename)),
    )?;
    setup.route(Route::new(STARRED, "/starred").public())?;
    setup.route(Route::new(EDIT, "/edit/:id").public().child(share(SHARE_EDITED)))?;

    setup.route(Route::new("compose", "/compose").public().action(move |found| {
        let text = |key| found.location().query_value(key).unwrap_or_default();
        let id = notebook.add(text("title"), text("body"));
        if let Some(editor) = or_complain(&app, app.scenes().open(EDITOR, id)) {
            editor.open(EDIT.link(id));
        }
    }))?;
    setup.on(setup.app().router().failed().clone(), |app, failure| complain(app, &failure.error));
    Ok(())
}

fn place_in_list(notebook: &Notebook, note: &Note) -> String {
    let (place, count) = notebook.place_of(note.id);
    format!("Note {place} of {count}")
}
