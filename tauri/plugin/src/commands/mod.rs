//! The commands that a page can call. `build.rs` lists the same names to generate permissions.
//!
//! A command that is not `async` runs on the main thread.

#![expect(clippy::needless_pass_by_value, reason = "Tauri passes arguments by value")]

mod app;
mod events;
mod notifications;
mod trigger;

pub(crate) use notifications::describe_notification;
use tauri::{Runtime, ipc::Invoke};

pub(crate) fn handler<R: Runtime>() -> impl Fn(Invoke<R>) -> bool + Send + Sync + 'static {
    tauri::generate_handler![
        events::connect,
        events::listen_open,
        events::listen_reopen,
        events::listen_notification_response,
        events::listen_will_present,
        events::listen_push,
        events::listen_push_state,
        events::listen_phase,
        events::listen_quit_requested,
        events::listen_undelivered,
        events::unlisten,
        events::next,
        events::done,
        events::decline,
        notifications::post_notification,
        notifications::schedule_notification,
        notifications::register_categories,
        notifications::pending_notifications,
        notifications::remove_pending_notifications,
        notifications::delivered_notifications,
        notifications::remove_delivered_notifications,
        notifications::notification_permission,
        notifications::request_notification_permission,
        notifications::set_badge,
        app::register_push,
        app::unregister_push,
        app::push_distributors,
        app::phase,
        app::capabilities,
        app::request_quit,
        app::quit,
        app::restart,
        app::get_scene_value,
        app::set_scene_value,
        app::remove_scene_value,
        app::save,
        app::restore_window,
        app::window_state_filename,
        app::register_scheme,
        app::unregister_scheme,
        app::is_scheme_registered,
        app::enable_start_at_login,
        app::disable_start_at_login,
        app::starts_at_login,
    ]
}
