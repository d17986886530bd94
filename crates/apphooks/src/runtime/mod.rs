//! The loop on the main thread: events and commands go to the core, and its outputs to the hooks
//! and the platform.

mod builder;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub mod control;
mod deliveries;
mod driver;
mod events;
mod export;
mod idle;
mod modules;
mod packaging;
mod questions;
mod refreshes;
mod relay;
mod runner;
mod scene_manager;
mod senders;
mod startup;
mod subscribers;
mod tasks;
mod trace;
#[cfg(feature = "tray")]
mod tray;

pub use builder::AppBuilder;
pub(crate) use builder::Declaration;
pub use runner::Runner;
