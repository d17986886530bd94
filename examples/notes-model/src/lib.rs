//! The Notes example without its UI. Each front end adds only views.

pub mod commands;
pub mod reminders;
pub mod routes;
pub mod scenes;
pub mod settings;

mod import;
mod inbox;
mod notebook;
mod passcode;
mod titles;

use std::time::Duration;

use apphooks::{App, AppBuilder, Hooks, Notification, Shortcut};
pub use notebook::{Note, NoteId, Notebook};
pub use passcode::Passcode;

/// The scheme of the app's links. On Apple's systems, `notes` belongs to Apple's own app.
pub const SCHEME: &str = if cfg!(target_vendor = "apple") { "apphooks-notes" } else { "notes" };

/// Declares Notes under the app id `id`.
pub fn app(id: &str) -> AppBuilder {
    App::builder(id)
        .name("Notes")
        .icon("accessories-text-editor")
        .scheme(SCHEME)
        .shortcut(Shortcut::new("new-note", "New Note").with_link("/compose"))
        .notification_category(reminders::category())
        .wake_for_notifications()
        .open_other_links()
        .launch_screen()
        .scene(scenes::LIBRARY)
        .scene(scenes::EDITOR)
        .scene(scenes::SETTINGS)
        .scene(scenes::PRESENTER)
        .module(notebook::module)
        .module(passcode::module)
        .module(settings::module)
        .module_with(routes::module, |plan| plan.needs_fn(notebook::module))
        .module_with(titles::module, |plan| {
            plan.needs_fn(notebook::module).needs_fn(passcode::module)
        })
        .module_with(commands::module, |plan| {
            plan.needs_fn(notebook::module).needs_fn(passcode::module)
        })
        .module_with(reminders::module, |plan| plan.needs_fn(notebook::module))
        .module_with(import::module, |plan| plan.needs_fn(notebook::module))
        .module_with(inbox::module, |plan| plan.needs_fn(notebook::module))
        .on(Hooks::storage_problem, |app, problem| complain(app, &problem))
        .on(Hooks::undelivered, |app, undelivered| complain(app, &undelivered))
}

/// Shows a banner in the front window, unless the app is locked: the banner could quote a note.
pub fn announce(app: &App, banner: Notification) {
    if let Some(scene) = app.scenes().front().filter(|_| !is_locked(app)) {
        scene.show_banner(banner, Duration::from_secs(5));
    }
}

/// Logs an error, and shows it to the user in a banner.
pub fn complain(app: &App, error: &dyn std::fmt::Display) {
    tracing::warn!("{error}");
    let banner = Notification::new("error", "That did not work").with_body(error.to_string());
    // Use `list` and not `front`, because the error may come before the first window opens.
    for scene in app.scenes().list().iter().take(1) {
        scene.show_banner(banner.clone(), Duration::from_secs(20));
    }
}

fn is_locked(app: &App) -> bool {
    app.service::<Passcode>().is_ok_and(|passcode| passcode.is_locked())
}

/// Returns the value, or shows the error and returns `None`.
fn or_complain<T>(app: &App, result: Result<T, impl std::error::Error>) -> Option<T> {
    result.inspect_err(|error| complain(app, error)).ok()
}
