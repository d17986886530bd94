//! Runs an [`apphooks`] app in [Dioxus](dioxus), and gives its components the app's life cycle,
//! links, notifications and push as Dioxus hooks.
//!
//! Call [`run`] in place of `dioxus::launch`. It opens a window for each scene, and renders your
//! component there. [`Views`] gives each kind of scene its own component.
//!
//! ```no_run
//! use apphooks::App;
//! use apphooks_dioxus::{use_notification_response, use_open_url, use_scene_storage};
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
//!     use_notification_response(move |response| lines.push(response.id().into()));
//!     rsx! { for line in lines() { p { "{line}" } } }
//! }
//! ```
//!
//! # Testing a component
//! [`mount`] renders a component in a scene of the [simulator](apphooks::Simulator), without a
//! display. [`settle`] then runs its handlers.
//!
//! ```
//! use apphooks::{App, Simulator};
//! use apphooks_dioxus::{mount, settle, use_open_url};
//! use dioxus::prelude::*;
//!
//! fn log() -> Element {
//!     let mut lines = use_signal(Vec::<String>::new);
//!     use_open_url(move |target| lines.push(target.to_url().into()));
//!     rsx! { for line in lines() { p { "{line}" } } }
//! }
//!
//! let mut device = Simulator::new(|| App::builder("org.example.Log").scheme("log"));
//! // A cold start: the links arrive before the component exists, and wait for it.
//! device.open("log://first");
//! device.open("log://second");
//!
//! let mut dom = mount(&device.front_scene(), log);
//! settle(&mut device, [&mut dom]);
//! assert!(dioxus_ssr::render(&dom).contains("<p>log://first</p><p>log://second</p>"));
//! ```
//!
//! # Finding a hook
//! | For | Use |
//! |---|---|
//! | Links | [`use_open_url`], [`use_user_activity`], [`use_shortcut`] |
//! | Notifications | [`use_notification_response`], [`use_presentation_options`] |
//! | Push | [`use_device_token`], [`use_remote_notification`] |
//! | Other events | [`use_quit_request`], [`use_event`], [`use_bus`] |
//! | The life cycle | [`use_app_phase`], [`use_scene_phase`] |
//! | Saved state | [`use_scene_storage`], [`use_setting`], [`use_storage`] |
//! | The app and its services | [`app`], [`scene`], [`use_service`], [`use_watch`] |
//! | Commands | [`use_command`], [`use_command_state`], [`use_undo`] |
//! | Screens | [`Navigator`], [`Screens`], [`use_screen`], [`use_navigation`] |
//!
//! # When a handler runs
//! A Dioxus hook of this crate subscribes when its component mounts, and unsubscribes when the
//! component unmounts. A re-render keeps the subscription, and replaces the handler with the new
//! closure.
//!
//! A delivery, such as a link, that came before the mount arrives once. If a component unmounts
//! before its handler has run, the delivery waits for the next subscriber.
//!
//! # Cargo features
//! - `desktop` (default) opens windows with Dioxus's desktop renderer, which iOS uses too. Without
//!   it, components still run in tests.
//! - `web` (default) renders into the page with Dioxus's web renderer. It affects only builds for
//!   wasm.
//! - `router` adds `routes` and `use_scene_history`, which connect an app that uses
//!   `dioxus-router`.
//!
//! # Panics
//! Every hook and component of this crate panics outside a scene's window, as under
//! `dioxus::launch`. In a test, render the component with [`mount`].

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
