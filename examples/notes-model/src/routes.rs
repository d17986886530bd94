use apphooks::{
    BoxError, Route, Scene, Setup,
    router::{Screen, Style},
};

use crate::{NoteId, Notebook, complain, or_complain, scenes::EDITOR};

/// What a screen shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Page {
    All,
    Starred,
    Note(NoteId),
    Edit(NoteId),
    Share(NoteId),
    Remind(NoteId),
    /// A link whose id is not a number.
    Missing,
}

impl Page {
    /// The page of a screen.
    pub fn of(screen: &Screen) -> Self {
        match (screen.name(), screen.matched().params()) {
            ("all", _) => Self::All,
            ("starred", _) => Self::Starred,
            ("note", Ok(id)) => Self::Note(id),
            ("edit", Ok(id)) => Self::Edit(id),
            ("share" | "share-edited", Ok(id)) => Self::Share(id),
            ("reminder", Ok(id)) => Self::Remind(id),
            _ => Self::Missing,
        }
    }

    /// Shows a note in a scene, above its list.
    pub fn open_note(scene: &Scene, id: NoteId) {
        scene.open(format!("/note/{id}"));
    }
}

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let share = |name| Route::new(name, "share").style(Style::Sheet).public();
    let note = Route::new("note", "note/:id")
        .public()
        .child(share("share"))
        .child(Route::new("reminder", "reminder").style(Style::Sheet).public());
    setup.route(Route::new("all", "/").public().child(note))?;
    setup.route(Route::new("starred", "/starred").public())?;
    setup.route(Route::new("edit", "/edit/:id").public().child(share("share-edited")))?;

    let (app, notebook) = (setup.app().clone(), setup.service::<Notebook>()?);
    setup.route(Route::new("compose", "/compose").public().action(move |found| {
        let text = |key| found.location().query_value(key).unwrap_or_default();
        let id = notebook.add(text("title"), text("body"));
        if let Some(editor) = or_complain(&app, app.scenes().open(EDITOR, id)) {
            editor.open(format!("/edit/{id}"));
        }
    }))?;
    setup.on(setup.app().router().failed().clone(), |app, failure| complain(app, &failure.error));
    Ok(())
}
