//! The kinds of window.

use apphooks::{App, Command, Menu, Scene, SceneKind, SceneRole, TabItem, ToolbarItem};

use crate::{
    NoteId,
    commands::{
        DELETE, EDIT, EMAIL, LOCK, NEW_NOTE, PRESENT, REMIND, RENAME, REVEAL, SHARE, SHOW_LIBRARY,
        SHOW_SETTINGS, STAR,
    },
};

const MENUS: &[Menu] = &[
    Menu::new(
        "File",
        &[&[NEW_NOTE], &[SHOW_SETTINGS, REVEAL, LOCK], &[Command::CLOSE, Command::QUIT]],
    ),
    Menu::new("Edit", &[&[Command::UNDO, Command::REDO]]),
    Menu::new("Note", &[&[EDIT, RENAME, STAR], &[REMIND, SHARE, EMAIL], &[DELETE]]),
    Menu::new("Window", &[&[SHOW_LIBRARY, PRESENT]]),
];

/// The lists of notes, and a note to read.
pub const LIBRARY: SceneKind = SceneKind::new("library")
    .size(560.0, 620.0)
    .min_size(500.0, 360.0)
    .tabs(&[TabItem::new("All", "/"), TabItem::new("Starred", "/starred")])
    .menus(MENUS)
    .toolbar(&[
        ToolbarItem::Tabs,
        ToolbarItem::Space,
        ToolbarItem::Command(REMIND),
        ToolbarItem::Command(SHARE),
        ToolbarItem::Command(EDIT),
        ToolbarItem::Command(NEW_NOTE),
    ]);

/// One note to write in.
pub const EDITOR: SceneKind<NoteId> = SceneKind::new("editor")
    .size(480.0, 420.0)
    .min_size(340.0, 260.0)
    .routes(&["edit"])
    .menus(MENUS)
    .toolbar(&[
        ToolbarItem::Command(Command::UNDO),
        ToolbarItem::Command(Command::REDO),
        ToolbarItem::Space,
        ToolbarItem::Command(SHARE),
    ]);

/// The settings.
pub const SETTINGS: SceneKind =
    SceneKind::new("settings").role(SceneRole::Settings).size(400.0, 330.0).min_size(380.0, 320.0);

/// The current note, large, on another monitor.
pub const PRESENTER: SceneKind = SceneKind::new("presenter").role(SceneRole::ExternalDisplay);

/// Returns the note that a window shows.
pub fn note_in(scene: &Scene) -> Option<NoteId> {
    scene.value(EDITOR).or_else(|| scene.navigation().top()?.matched().params().ok())
}

/// Returns the note to present, which is the note of the frontmost window that shows one.
pub fn presented(app: &App) -> Option<NoteId> {
    app.scenes().list().iter().find_map(note_in)
}
