//! Gives an existing [`winit`] app a single instance, links, notifications and the rest of
//! [`apphooks`]. The app keeps its handler, its windows and its renderer.
//!
//! ```no_run
//! use apphooks::{App, BoxError, Hooks};
//! use apphooks_winit::Attached;
//! # use winit::{application::ApplicationHandler, event::WindowEvent, event_loop::ActiveEventLoop, window::*};
//!
//! #[derive(Default)]
//! struct Viewer {
//!     window: Option<Window>,
//! }
//! # impl ApplicationHandler for Viewer {
//! #     fn resumed(&mut self, _: &ActiveEventLoop) {}
//! #     fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
//! # }
//!
//! # fn main() -> Result<(), BoxError> {
//! let runner = App::builder("org.example.Viewer").scheme("viewer").launch()?;
//! Attached::new(runner, Viewer::default())
//!     .window("main", |viewer| viewer.window.as_ref())
//!     .on(Hooks::open, |viewer, link| viewer.window.iter().for_each(|it| it.set_title(&link.to_url())))
//!     .run()?;
//! # Ok(())
//! # }
//! ```

mod attached;
mod error;
mod handler;
mod windows;

pub use attached::Attached;
pub use error::Error;
