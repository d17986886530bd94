//! Reminders for notes, with Snooze.

use std::time::Duration;

use apphooks::{
    App, BoxError, Button, Category, Hooks, Notification, Permission, PresentationOptions, Route,
    Setup, Trigger,
};
use serde::Deserialize;

use crate::{Note, NoteId, Notebook, announce, is_locked, or_complain};

const CATEGORY: &str = "reminder";
const SNOOZE: &str = "snooze";
const SNOOZE_TIME: Duration = Duration::from_mins(10);

/// The times that the user can choose among.
pub const CHOICES: [(&str, Duration); 3] = [
    ("In a minute", Duration::from_mins(1)),
    ("In an hour", Duration::from_hours(1)),
    ("Tomorrow", Duration::from_hours(24)),
];

pub(crate) fn category() -> Category {
    Category::new(CATEGORY, [Button::new(SNOOZE, "Snooze")])
}

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    #[derive(Deserialize)]
    struct Request {
        id: NoteId,
        #[serde(rename = "in")]
        seconds: u64,
    }
    let (app, notebook) = (setup.app().clone(), setup.service::<Notebook>()?);
    setup.route(Route::new("remind", "/note/:id/remind").public().action(move |found| {
        if let Some(Request { id, seconds }) = or_complain(&app, found.params())
            && let Some(note) = notebook.get(id)
        {
            remind(&app, &note, Duration::from_secs(seconds));
        }
    }))?;

    let notebook = setup.service::<Notebook>()?;
    setup.on(Hooks::notification_response, move |app, response| {
        if response.action().button() == Some(SNOOZE)
            && let Some(note) = or_complain(app, response.payload()).and_then(|id| notebook.get(id))
        {
            remind(app, &note, SNOOZE_TIME);
        }
    });

    let notebook = setup.service::<Notebook>()?;
    setup.on(notebook.changed().clone(), move |app, id| {
        if notebook.get(id).is_none() {
            cancel(app, id);
        }
    });

    // A reminder needs the system's banner for its button. Other notifications stay in the window.
    setup.on(Hooks::will_present, |app, request| {
        let is_reminder = request.notification().category() == Some(CATEGORY);
        request.present(if is_reminder {
            PresentationOptions::SYSTEM
        } else if is_locked(app) {
            PresentationOptions::NONE
        } else {
            PresentationOptions::IN_APP
        });
    });
    Ok(())
}

/// Schedules a reminder for a note, replacing the note's earlier reminder.
pub fn remind(app: &App, note: &Note, after: Duration) {
    if app.notifications().permission() == Permission::Undetermined {
        app.notifications().request_permission();
    }
    let reminder = Notification::new(key(note.id), note.heading())
        .with_body(note.preview())
        .with_category(CATEGORY)
        .with_link(format!("/note/{}", note.id));
    let Some(reminder) = or_complain(app, reminder.with_payload(&note.id)) else { return };
    or_complain(app, app.notifications().schedule(reminder, Trigger::after(after)));
    if let Some(time) = next(app, note.id) {
        announce(app, Notification::new("reminder-set", "Reminder set").with_body(time));
    }
}

/// Cancels a note's reminder.
pub fn cancel(app: &App, id: NoteId) {
    app.notifications().remove_pending(&key(id));
}

/// Returns when a note's reminder is due, formatted for the user.
pub fn next(app: &App, id: NoteId) -> Option<String> {
    let time = app.notifications().next_time(&key(id))?;
    Some(time.to_zoned_datetime(app.now().time_zone().clone()).strftime("%A at %H:%M").to_string())
}

fn key(id: NoteId) -> String {
    format!("note-{id}")
}
