//! Runs an [`apphooks`] app in [`egui`] windows, one for each scene.
//!
//! Implement [`View`] for the content of a window, and pass a function that creates the view to
//! [`run`]. This crate runs its own event loop in place of eframe's, so hooks run even while no
//! window is drawn. To keep eframe, use the crate `apphooks-eframe` instead.
//!
//! ```no_run
//! use apphooks::{App, BoxError, Hooks};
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
//! fn main() -> Result<(), BoxError> {
//!     let runner = App::builder("org.example.Links").scheme("links").launch()?;
//!     apphooks_egui::run(runner, |setup| {
//!         setup.on(Hooks::activation, |view: &mut Links, activation| {
//!             view.0.extend(activation.targets().iter().map(|target| target.to_url().into()));
//!         });
//!         Ok(Links(Vec::new()))
//!     })?;
//!     Ok(())
//! }
//! ```
//!
//! Each window draws its scene's menus, toolbar, alerts, banners and privacy cover by itself, and
//! supports screen readers through AccessKit. [`Views`] gives each kind of scene its own view,
//! [`Screens`] gives each route its own view, and [`Navigator`] draws a scene's screens.
//!
//! # Testing a view
//! Take a scene from the [simulator](apphooks::Simulator), and draw frames in an [`egui::Context`].
//! Neither needs a display. Here a link opens a screen, and the test reads the text that a screen
//! reader would get.
//!
//! ```
//! use apphooks::{App, Route, Scene, Simulator};
//! use apphooks_egui::{Navigator, View, egui};
//!
//! struct Notes(Scene);
//!
//! impl View for Notes {
//!     fn ui(&mut self, ui: &mut egui::Ui) {
//!         Navigator::new(&self.0).show(ui, |ui, screen| {
//!             ui.label(format!("Note {}", screen.matched().param("id").unwrap_or("list")));
//!         });
//!     }
//! }
//!
//! let mut device = Simulator::new(|| {
//!     let routes = Route::new("list", "/").child(Route::new("note", "note/:id").public());
//!     App::builder("org.example.Notes").scheme("notes").route(routes)
//! });
//! device.open("notes://note/7");
//! let mut view = Notes(device.front_scene());
//!
//! let context = egui::Context::default();
//! context.enable_accesskit();
//! let mut output = context.run_ui(egui::RawInput::default(), |ui| view.ui(ui));
//! output.textures_delta.clear(); // no renderer takes the textures
//! let nodes = output.platform_output.accesskit_update.unwrap().nodes;
//! assert!(nodes.iter().any(|(_, node)| node.value() == Some("Note 7")));
//! ```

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
/// `create` is called whenever a window opens. If it returns an error, that window shows the error,
/// and the app keeps running. Use [`Views`] to give each kind of scene its own view.
///
/// # Errors
/// - [`Error::NoDisplay`] if there is no display to open a window on.
/// - [`Error::Graphics`] if a window cannot be opened or drawn with OpenGL.
/// - [`Error::EventLoop`] if the event loop fails.
/// - [`Error::Run`] if the app fails, as when a required module does not start.
///
/// # Panics
/// winit panics if this opens its event loop outside the main thread.
pub fn run<V: View>(
    runner: Runner,
    create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
) -> Result<(), Error> {
    Views::new().fallback(create).run(runner)
}
