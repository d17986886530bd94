//! Gives an existing [`eframe`] app a single instance, links, notifications and the rest of
//! [`apphooks`]. The app keeps its renderer, its viewports and its persistence.
//!
//! Launch the app first, and call [`run_native`] in place of eframe's function of that name. To
//! receive the events of a hook, keep a [`Subscription`](apphooks::Subscription) in the app's
//! state.
//!
//! ```no_run
//! use apphooks::{App, BoxError, Subscription, Target};
//! use eframe::{NativeOptions, egui};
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
//! fn main() -> Result<(), BoxError> {
//!     // A second launch hands its links to the running app, and exits here.
//!     let runner = App::builder("org.example.Viewer").scheme("viewer").launch()?;
//!     let viewer = Viewer { links: runner.app().hooks().open().subscribe(), last: String::new() };
//!     let options = NativeOptions::default();
//!     apphooks_eframe::run_native(runner, "Viewer", options, Box::new(|_| Ok(Box::new(viewer))))?;
//!     Ok(())
//! }
//! ```
//!
//! In a browser, start eframe as before, and call `run_web` in the app creator.
//!
//! # Testing the app's state
//! A subscription works the same on the [simulator](apphooks::Simulator), which needs no display.
//! Read it in a method of your own, and call that method from both `logic` and the test.
//!
//! ```
//! use apphooks::{App, Simulator, Subscription, Target};
//!
//! struct Viewer {
//!     links: Subscription<Target>,
//!     last: String,
//! }
//!
//! impl Viewer {
//!     fn read_links(&mut self) {
//!         self.links.try_iter().for_each(|link| self.last = link.to_url().into());
//!     }
//! }
//!
//! let mut device = Simulator::new(|| App::builder("org.example.Viewer").scheme("viewer"));
//! // A cold start: the link arrives before the viewer exists, and waits for it.
//! let app = device.open("viewer://hello");
//! let mut viewer = Viewer { links: app.hooks().open().subscribe(), last: String::new() };
//! device.settle();
//! viewer.read_links();
//! assert_eq!(viewer.last, "viewer://hello");
//! ```
//!
//! # Cargo features
//! An app needs none. Choose the renderer, wgpu or glow, in eframe's own features.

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
