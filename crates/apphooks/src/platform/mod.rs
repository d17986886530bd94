//! What differs between systems. A platform translates, and decides nothing.

#[cfg(not(target_family = "wasm"))]
mod alarm;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod apple;
#[cfg(not(target_family = "wasm"))]
mod bookings;
#[cfg(any(target_os = "macos", windows))]
mod desktop;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod folders;
#[cfg(not(target_family = "wasm"))]
mod host;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod instance;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub(crate) mod local;
#[cfg(not(any(
    target_os = "linux",
    all(target_vendor = "apple", not(target_os = "watchos")),
    target_family = "wasm",
    windows
)))]
mod other;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod package;
#[cfg(all(feature = "tray", any(target_os = "macos", windows)))]
mod tray;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod watcher;
#[cfg(target_family = "wasm")]
mod web;
// The portable parts of this module are compiled on every system, for the tests.
#[cfg(any(windows, test))]
mod windows;
#[cfg(not(target_family = "wasm"))]
mod worker;

use std::sync::Arc;

#[cfg(not(target_family = "wasm"))]
pub(crate) use alarm::Alarm;
use apphooks_core::Invocation;
#[cfg(target_os = "macos")]
pub(crate) use apple::local_folders;
#[cfg(all(target_vendor = "apple", not(target_os = "watchos")))]
pub(crate) use apple::{install, start, uninstall};
#[cfg(not(target_family = "wasm"))]
pub(crate) use bookings::{Bookings, SystemScheduler};
#[cfg(not(target_family = "wasm"))]
pub use host::Host;
#[cfg(target_os = "linux")]
pub(crate) use linux::{install, local_folders, process_age, start, uninstall};
#[cfg(not(any(
    target_os = "linux",
    all(target_vendor = "apple", not(target_os = "watchos")),
    target_family = "wasm",
    windows
)))]
pub(crate) use other::{install, start, uninstall};
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub(crate) use watcher::Watcher;
#[cfg(target_family = "wasm")]
pub(crate) use web::{install, start, uninstall};
#[cfg(windows)]
pub(crate) use windows::{install, local_folders, process_age, start, uninstall};
#[cfg(not(target_family = "wasm"))]
pub(crate) use worker::{Job, Worker, ask_user_for_permission};

use crate::Manifest;

/// The service worker, for the `apphooks` command. It changes together with `web/inbox.js`.
pub const WORKER_SCRIPT: &str = include_str!("web/worker.js");

/// Returns `None`. Only the Linux and Windows back ends read when the process began.
#[cfg(target_os = "macos")]
pub(crate) fn process_age() -> Option<std::time::Duration> {
    None
}

/// What a platform needs to start an app.
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux needs all of it"))]
pub(crate) struct Startup {
    pub(crate) manifest: Arc<Manifest>,
    #[cfg(not(target_family = "wasm"))]
    pub(crate) invocation: Invocation,
    #[cfg(target_family = "wasm")]
    pub(crate) has_hash_routes: bool,
    pub(crate) wakes_for_notifications: bool,
    pub(crate) leaves_signals: bool,
}

/// Returns the folder in which the user ran the command, or an empty path if it no longer exists.
pub(crate) fn working_folder() -> std::path::PathBuf {
    #[cfg(target_os = "linux")]
    if let package::Package::AppImage { started_in: Some(folder), .. } = package::Package::get() {
        return folder.clone();
    }
    std::env::current_dir().unwrap_or_default()
}
