use std::{
    collections::BTreeSet,
    fmt, mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use apphooks::{App, BoxError, Emitter, Hook, Key, Scene, Setup, UndoGroup};
use serde::{Deserialize, Serialize};

use crate::or_complain;

const CONTENTS: Key<Contents> = Key::new("notebook");

/// The permanent id of a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NoteId(pub u64);

impl fmt::Display for NoteId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A note.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Note {
    pub id: NoteId,
    pub title: String,
    pub body: String,
    #[serde(default)]
    pub is_starred: bool,
}

impl Note {
    /// Returns the title, or "Untitled" if the title is blank.
    pub fn heading(&self) -> &str {
        if self.title.trim().is_empty() { "Untitled" } else { &self.title }
    }

    /// Returns the beginning of the text, on one line.
    pub fn preview(&self) -> String {
        self.body.split_whitespace().take(30).collect::<Vec<_>>().join(" ")
    }

    /// Returns the link that opens the note from any app.
    pub fn url(&self) -> String {
        format!("{}://note/{}", crate::SCHEME, self.id)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Contents {
    last_id: u64,
    /// Sorted by id.
    notes: Vec<Note>,
}

/// Holds all notes, and saves each change. It is a service of the app.
#[derive(Debug)]
pub struct Notebook {
    app: App,
    contents: Mutex<Contents>,
    changed: Emitter<NoteId>,
}

/// The undo group of the word that is being typed in a scene, so that one undo removes the word.
#[derive(Default)]
struct Typing(Mutex<Option<UndoGroup>>);

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let app = setup.app().clone();
    let contents = Mutex::new(app.storage("notes").get(CONTENTS)?.unwrap_or_else(first_notes));
    let stored = app.storage("notes").changed().clone();
    let notebook = Arc::new(Notebook { app, contents, changed: Emitter::live() });
    setup.provide(Arc::clone(&notebook))?;
    setup.on(stored, move |_, _| notebook.follow_storage());
    Ok(())
}

impl Notebook {
    /// Returns all notes, the newest first.
    pub fn all(&self) -> Vec<Note> {
        lock(&self.contents).notes.iter().rev().cloned().collect()
    }

    /// Returns the note with this id, unless it was deleted.
    pub fn get(&self, id: NoteId) -> Option<Note> {
        lock(&self.contents).notes.iter().find(|note| note.id == id).cloned()
    }

    /// Returns a note's position in [`all`](Self::all), counted from 1, and the number of notes.
    pub(crate) fn place_of(&self, id: NoteId) -> (usize, usize) {
        let notes = &lock(&self.contents).notes;
        (notes.len() - notes.partition_point(|note| note.id < id), notes.len())
    }

    /// Returns the hook that emits the id of each note that is added, changed or deleted.
    pub fn changed(&self) -> &Hook<NoteId> {
        self.changed.hook()
    }

    /// Adds a note, and returns its id.
    pub fn add(&self, title: &str, body: &str) -> NoteId {
        let id = {
            let mut contents = lock(&self.contents);
            contents.last_id += 1;
            NoteId(contents.last_id)
        };
        self.put(id, Some(Note { id, title: title.into(), body: body.into(), is_starred: false }));
        id
    }

    /// Replaces a note with `after`, or deletes it if `after` is `None`. The change goes on the
    /// undo stack of `scene` under `name`.
    pub fn change(self: &Arc<Self>, scene: &Scene, name: &str, id: NoteId, after: Option<Note>) {
        let before = self.get(id);
        self.put(id, after.clone());
        let restore = |state: Option<Note>| {
            let notebook = Arc::clone(self);
            move || notebook.put(id, state.clone())
        };
        scene.undo_stack().record(name, restore(before), restore(after));
    }

    /// Stores a note that the user is typing. Undo reverts the typing word by word.
    pub fn type_into(self: &Arc<Self>, scene: &Scene, note: Note) {
        let words =
            |note: &Note| [&note.title, &note.body].map(|text| text.split_whitespace().count());
        let typing = scene.service::<Typing>().unwrap_or_default();
        scene.provide(Arc::clone(&typing));
        let mut group = lock(&typing.0);
        let is_same_word = self.get(note.id).is_some_and(|before| words(&before) == words(&note));
        if !is_same_word || !group.as_ref().is_some_and(UndoGroup::is_open) {
            group.take();
            *group = Some(scene.undo_stack().group("Typing"));
        }
        self.change(scene, "Typing", note.id, Some(note));
    }

    /// Loads changes that another instance has stored, such as another tab in a browser.
    fn follow_storage(&self) {
        let mut contents = lock(&self.contents);
        let Ok(Some(stored)) = self.app.storage("notes").get(CONTENTS) else { return };
        let before = mem::replace(&mut *contents, stored).notes;
        let differing = |these: &[Note], those: &[Note]| {
            let is_same = |note: &Note| {
                those.binary_search_by_key(&note.id, |it| it.id).is_ok_and(|at| those[at] == *note)
            };
            BTreeSet::from_iter(these.iter().filter(|note| !is_same(note)).map(|note| note.id))
        };
        let ids = &differing(&before, &contents.notes) | &differing(&contents.notes, &before);
        drop(contents);
        for id in ids {
            or_complain(&self.app, self.changed.send(id));
        }
    }

    fn put(&self, id: NoteId, note: Option<Note>) {
        let mut contents = lock(&self.contents);
        let mut next = contents.clone();
        next.notes.retain(|other| other.id != id);
        next.notes.extend(note);
        next.notes.sort_by_key(|note| note.id);
        if or_complain(&self.app, self.app.storage("notes").set(CONTENTS, &next)).is_some() {
            *contents = next;
        }
        drop(contents);
        or_complain(&self.app, self.changed.send(id));
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn first_notes() -> Contents {
    let texts = [
        (
            "Welcome to Notes",
            "Every note has a link. Run xdg-open notes://note/1 to come back to this one, whether \
             Notes is open or not.\n\nQuit or kill the app at any time. Its windows return as they were.",
        ),
        ("Groceries", "Oat milk\nSourdough\nBlood oranges\nDark chocolate"),
        ("Trip to Lisbon", "Take tram 28 early, before the queues.\nSunset at Senhora do Monte."),
    ];
    let note = |(id, (title, body)): (u64, (&str, &str))| Note {
        id: NoteId(id),
        title: title.into(),
        body: body.into(),
        is_starred: id == 3,
    };
    Contents { last_id: 3, notes: (1..).zip(texts).map(note).collect() }
}
