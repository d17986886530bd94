//! The loop on the main thread: events and commands go to the core, and its outputs to the hooks
//! and the platform.

mod builder;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub mod control;
mod deliveries;
mod driver;
mod events;
#[cfg(not(target_family = "wasm"))]
mod export;
mod idle;
mod launch;
mod modules;
mod packaging;
#[cfg(target_family = "wasm")]
mod page;
mod questions;
mod refreshes;
mod relay;
mod runner;
mod scene_manager;
mod senders;
mod startup;
mod stored;
mod subscribers;
mod tasks;
mod trace;
#[cfg(feature = "tray")]
mod tray;

pub use builder::AppBuilder;
pub(crate) use builder::Declaration;
pub use runner::Runner;
