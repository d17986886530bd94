//! Gives an existing [`winit`] app a single instance, links, notifications and the rest of
//! [`apphooks`]. The app keeps its handler, its windows and its renderer.
//!
//! Launch the app first, and run its handler through [`Attached`] in place of `EventLoop::run_app`.
//!
//! ```no_run
//! use apphooks::{App, BoxError, Hooks, Target};
//! use apphooks_winit::Attached;
//! use winit::{
//!     application::ApplicationHandler,
//!     event::WindowEvent,
//!     event_loop::ActiveEventLoop,
//!     window::{Window, WindowId},
//! };
//!
//! #[derive(Default)]
//! struct Viewer {
//!     window: Option<Window>,
//! }
//!
//! impl Viewer {
//!     fn show(&mut self, link: Target) {
//!         self.window.iter().for_each(|window| window.set_title(&link.to_url()));
//!     }
//! }
//!
//! impl ApplicationHandler for Viewer {
//!     fn resumed(&mut self, event_loop: &ActiveEventLoop) {
//!         self.window = event_loop.create_window(Window::default_attributes()).ok();
//!     }
//!
//!     fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
//!         if event == WindowEvent::CloseRequested {
//!             event_loop.exit();
//!         }
//!     }
//! }
//!
//! fn main() -> Result<(), BoxError> {
//!     // A second launch hands its links to the running app, and exits here.
//!     let runner = App::builder("org.example.Viewer").scheme("viewer").launch()?;
//!     Attached::new(runner, Viewer::default())
//!         .window("main", |viewer| viewer.window.as_ref())
//!         .on(Hooks::open, Viewer::show)
//!         .run()?;
//!     Ok(())
//! }
//! ```
//!
//! # Testing the app's state
//! [`Attached::on`] runs its callbacks through a [`Dispatcher`](apphooks::Dispatcher). A test can
//! do the same on the [simulator](apphooks::Simulator), without a display or an event loop.
//!
//! ```
//! use std::task::Waker;
//!
//! use apphooks::{App, Dispatcher, Simulator, Target};
//!
//! #[derive(Default)]
//! struct Viewer {
//!     last: String,
//! }
//!
//! impl Viewer {
//!     fn show(&mut self, link: Target) {
//!         self.last = link.to_url().into();
//!     }
//! }
//!
//! let mut device = Simulator::new(|| App::builder("org.example.Viewer").scheme("viewer"));
//! // A cold start: the link arrives before the viewer exists, and waits for it.
//! let app = device.open("viewer://hello");
//!
//! let (mut viewer, dispatcher) = (Viewer::default(), Dispatcher::new(Waker::noop().clone()));
//! dispatcher.on(app.hooks().open(), Viewer::show).detach();
//! device.settle();
//! dispatcher.dispatch(&mut viewer);
//! assert_eq!(viewer.last, "viewer://hello");
//! ```

mod attached;
mod error;
mod handler;
mod windows;

pub use attached::Attached;
pub use error::Error;
