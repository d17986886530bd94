//! Gives an existing [`eframe`] app a single instance, links, notifications and the rest of
//! [`apphooks`]. The app keeps its renderer, its viewports and its persistence.
//!
//! ```no_run
//! use apphooks::{App, BoxError, Hooks, Subscription, Target};
//! use eframe::egui;
//!
//! struct Viewer {
//!     links: Subscription<Target>,
//!     last: String,
//! }
//!
//! impl eframe::App for Viewer {
//!     // Unlike `ui`, this also runs while the window is hidden or minimised.
//!     fn logic(&mut self, _: &egui::Context, _: &mut eframe::Frame) {
//!         self.links.try_iter().for_each(|link| self.last = link.to_url().into());
//!     }
//!
//!     fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
//!         ui.label(&self.last);
//!     }
//! }
//!
//! # fn main() -> Result<(), BoxError> {
//! let runner = App::builder("org.example.Viewer").scheme("viewer").launch()?;
//! let viewer = Viewer { links: runner.app().hooks().open().subscribe(), last: String::new() };
//! apphooks_eframe::run_native(runner, "Viewer", Default::default(), Box::new(|_| Ok(Box::new(viewer))))?;
//! # Ok(())
//! # }
//! ```
//!
//! In a browser, the app starts eframe as before, and calls `run_web` in its creator.

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(not(target_family = "wasm"))]
mod native;
#[cfg(any(target_family = "wasm", doc))]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use apphooks_winit::Error;
#[cfg(not(target_family = "wasm"))]
pub use native::run_native;
#[cfg(any(target_family = "wasm", doc))]
pub use web::run_web;
