//! A [Tauri](tauri) plugin that gives an app links, a single instance, notifications, push, window
//! restoration and the start at login.
//!
//! What the system sends the app reaches a page's handler once and in order, whether the app was
//! running, starting or closed, and even if the page reloads. A *page* is the document in one of
//! the app's web views.
//!
//! # Setting up
//!
//! Declare the app with [`app_builder`], launch it, and pass the result to [`init`]:
//!
//! ```no_run
//! # fn run(context: tauri::Context) -> Result<(), Box<dyn std::error::Error>> {
//! // let context = tauri::generate_context!();
//! // A second launch passes its links to the running app, and exits here.
//! let runner = tauri_plugin_apphooks::app_builder(&context)?.launch()?;
//! tauri::Builder::default().plugin(tauri_plugin_apphooks::init(runner)?).run(context)?;
//! # Ok(())
//! # }
//! ```
//!
//! Then give the app's windows the permission `apphooks:default`. Pages use the npm package
//! `tauri-plugin-apphooks-api`.
//!
//! # Using the app from Rust
//!
//! The plugin puts the [`App`](apphooks::App) into Tauri's state, where commands find it. A test
//! can put an app from the [`Simulator`](apphooks::Simulator) there instead:
//!
//! ```
//! use tauri::{Manager, State};
//! use tauri_plugin_apphooks::apphooks::{App, Notification, Simulator};
//!
//! #[tauri::command]
//! fn announce(app: State<'_, App>) {
//!     app.notifications().post(Notification::new("export", "The export is ready"));
//! }
//!
//! let mut device = Simulator::new(|| App::builder("org.example.Notes"));
//! let tauri_app = tauri::test::mock_app();
//! tauri_app.manage(device.launch());
//!
//! announce(tauri_app.state());
//! device.settle();
//! assert_eq!(device.notifications()[0].title(), "The export is ready");
//! ```
//!
//! # Moving from the official plugins
//!
//! Each of [`autostart`], [`deep_link`], [`notification`], [`single_instance`] and [`window_state`]
//! replaces the official plugin of that name, and keeps the names of its functions.
//!
//! # Platforms
//!
//! The plugin is tested on Linux. The code for Windows and macOS is type-checked, but has not run
//! on those systems. A build for iOS or Android fails with a message.

pub mod autostart;
pub mod deep_link;
pub mod notification;
pub mod single_instance;
pub mod window_state;

mod categories;
mod commands;
mod config;
mod error;
mod event_loop;
mod pages;
mod plugin;
mod windows;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use apphooks;
pub use config::app_builder;
pub use error::{Error, ErrorKind};
pub use plugin::init;

/// Locks a mutex and ignores poisoning, because the app's own code never runs under these locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls a builder's setter only if there is a value to set.
trait WithOption: Sized {
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl WithOption for apphooks::Button {}
impl WithOption for apphooks::Notification {}
impl WithOption for apphooks::PushOptions {}
impl WithOption for apphooks::Trigger {}
