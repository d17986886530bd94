//! The handles that an app's code uses: `App`, `Scene`, `Notifications` and the like.
//!
//! A handle works from any thread. It reads shared state, and posts commands to the main thread.

mod app;
mod delegate;
pub(crate) mod delivery;
mod hold;
mod hooks;
mod install;
mod launch_screen;
#[cfg(feature = "login")]
mod login;
mod main_thread;
pub(crate) mod module;
pub(crate) mod notification;
mod opened_file;
mod opener;
pub(crate) mod push;
mod question;
mod quit;
mod reply;
pub(crate) mod scene;
mod timers;
#[cfg(feature = "tray")]
pub(crate) mod tray;

pub use app::App;
pub(crate) use app::{AppParts, Policy, WeakApp};
pub use delegate::Delegate;
pub(crate) use hold::Hold;
pub use hold::{BackgroundTask, WillSleep};
pub use hooks::{HookSource, Hooks};
pub use launch_screen::LaunchScreen;
#[cfg(feature = "login")]
pub use login::StartAtLogin;
pub(crate) use main_thread::{AppCommand, MainThread, REQUEST_LIMIT};
pub use opener::{Opener, TokenRequest};
pub(crate) use question::Question;
pub use quit::{DeferredQuit, QuitRequest, WillTerminate};
pub use reply::Reply;
#[cfg(feature = "tray")]
pub use tray::{IconError, Tray, TrayIcon};
