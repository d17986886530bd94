//! The life cycle of an [`apphooks`] app as hooks inside [Dioxus](dioxus) components.
//!
//! ```no_run
//! use apphooks::{App, FetchResult};
//! use apphooks_dioxus::{use_open_url, use_remote_notification, use_scene_storage};
//! use dioxus::prelude::*;
//!
//! fn main() -> anyhow::Result<()> {
//!     let runner = App::builder("org.example.Log").scheme("log").launch()?;
//!     Ok(apphooks_dioxus::run(runner, Log)?)
//! }
//!
//! #[component]
//! fn Log() -> Element {
//!     let mut lines = use_scene_storage("lines", Vec::<String>::new);
//!     use_open_url(move |target| lines.push(target.to_url().into()));
//!     use_remote_notification(move |push| {
//!         lines.extend(push.text());
//!         FetchResult::NewData
//!     });
//!     rsx! { for line in lines() { p { "{line}" } } }
//! }
//! ```
//!
//! A hook subscribes when its component mounts, and ends when that unmounts. A re-render does not
//! subscribe again, and its closure takes the place of the one before. Events from before the mount
//! arrive once, and one that a component leaves unhandled waits for the next.
//!
//! # Panics
//! Every hook and component panics outside a scene's window, and says how to get one. In a test,
//! [`mount`] makes one without a display.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod commands;
mod components;
mod events;
#[cfg(feature = "router")]
mod history;
#[cfg(any(
    all(feature = "desktop", not(target_family = "wasm")),
    all(feature = "web", target_family = "wasm")
))]
mod renderer;
mod root;
mod screens;
mod signals;
mod storage;
#[cfg(not(target_family = "wasm"))]
mod testing;
mod window;

pub use commands::{CommandHandle, CommandState, Undo, use_command, use_command_state, use_undo};
pub use components::{
    Navigator, NavigatorProps, Overlay, OverlayProps, PrivacyCover, PrivacyCoverProps, use_screen,
    use_screen_event,
};
pub use dioxus;
#[cfg(all(feature = "desktop", not(target_family = "wasm")))]
pub use dioxus_desktop;
pub use events::{
    use_bus, use_device_token, use_event, use_notification_response, use_open_url,
    use_presentation_options, use_push_registration, use_quit_request, use_remote_notification,
    use_shortcut, use_user_activity,
};
#[cfg(feature = "router")]
pub use history::{routes, use_scene_history};
#[cfg(any(
    all(feature = "desktop", not(target_family = "wasm")),
    all(feature = "web", target_family = "wasm")
))]
pub use renderer::{Error, Views, run};
pub use screens::Screens;
pub use signals::{
    use_app_phase, use_external_display, use_geometry, use_monitors, use_navigation,
    use_notification_permission, use_scene_phase, use_scenes, use_startup_progress, use_watch,
};
pub use storage::{use_scene_storage, use_setting, use_storage};
#[cfg(not(target_family = "wasm"))]
pub use testing::{mount, settle};
pub use window::{app, scene, use_service};
