//! Runs an [`apphooks`] app in [`egui`] windows, one for each scene.
//!
//! ```no_run
//! use apphooks::{App, Hooks};
//! use apphooks_egui::{View, egui};
//!
//! struct Links(Vec<String>);
//!
//! impl View for Links {
//!     fn ui(&mut self, ui: &mut egui::Ui) {
//!         self.0.iter().for_each(|link| _ = ui.label(link));
//!     }
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let runner = App::builder("org.example.Links").scheme("links").launch()?;
//! apphooks_egui::run(runner, |setup| {
//!     setup.on(Hooks::activation, |view: &mut Links, activation| {
//!         view.0.extend(activation.targets().iter().map(|target| target.to_url().into()));
//!     });
//!     Ok(Links(Vec::new()))
//! })?;
//! # Ok(())
//! # }
//! ```
//!
//! Each window draws its scene's menus, toolbar, alerts, banners and privacy cover by itself, and
//! serves screen readers through AccessKit. [`Views`] gives each kind of scene its own view,
//! [`Screens`] each route, and [`Navigator`] draws a scene's screens.

mod alert;
mod attributes;
mod bars;
mod canvas;
mod dialog;
mod error;
mod keys;
mod launch_screen;
mod navigator;
mod overlay;
mod screens;
mod shell;
mod view;
mod window;

use apphooks::{BoxError, Runner};
pub use egui;
pub use error::Error;
pub use navigator::{Change, Direction, Navigator, Pose};
pub use screens::{ScreenContext, Screens};
pub use view::{View, ViewSetup, Views};

/// Runs the app until it quits, with one type of view for all scenes.
///
/// `create` is called whenever a window opens.
pub fn run<V: View>(
    runner: Runner,
    create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
) -> Result<(), Error> {
    Views::new().fallback(create).run(runner)
}
