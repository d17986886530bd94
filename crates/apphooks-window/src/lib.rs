//! Raises, places and watches the native windows of any toolkit, for the adapters of [`apphooks`].
//!
//! You need this crate only to write an adapter. Toolkits cannot raise a window with another
//! program's activation token, and on Linux they miss some changes that the window manager makes.
//! This crate fills both gaps through [`raw_window_handle`].
//!
//! An adapter polls the [`Runner`](apphooks::Runner), and passes some of its requests to this
//! crate:
//!
//! ```no_run
//! use std::{future::poll_fn, task::Poll};
//!
//! use apphooks::{App, BoxError, adapter::Request};
//! # mod toolkit {
//! #     use apphooks_window::raw_window_handle::*;
//! #     pub struct Window;
//! #     impl HasWindowHandle for Window {
//! #         fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> { todo!() }
//! #     }
//! #     impl HasDisplayHandle for Window {
//! #         fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> { todo!() }
//! #     }
//! #     pub fn open_window() -> Window { Window }
//! #     pub fn run_event_loop<F: Future>(_: F) -> F::Output { todo!() }
//! # }
//!
//! fn main() -> Result<(), BoxError> {
//!     let mut runner = App::builder("org.example.Viewer").launch()?;
//!     let window = toolkit::open_window(); // `toolkit` stands for yours
//!     toolkit::run_event_loop(poll_fn(|cx| {
//!         while let Poll::Ready(request) = runner.poll(cx.waker()) {
//!             match request {
//!                 Request::Open { .. } => runner.first_frame_done(),
//!                 Request::Raise { token, .. } => {
//!                     if let Err(error) = apphooks_window::raise(&window, token.as_ref()) {
//!                         eprintln!("{error}");
//!                     }
//!                 }
//!                 Request::Exit(result) => return Poll::Ready(result),
//!                 _ => {}
//!             }
//!         }
//!         Poll::Pending
//!     }))?;
//!     Ok(())
//! }
//! ```
//!
//! Call the functions on the thread of the event loop. The code for Windows, macOS and iOS is
//! type-checked, and has not run on those systems.
//!
//! # Placing a window
//! A scene says where its window belongs. Give that placement to the toolkit and to [`prepare`]
//! before the window shows. A test on the [simulator](apphooks::Simulator) can check the placement
//! without a display:
//!
//! ```
//! use apphooks::{App, QuitReason, Simulator, Size};
//!
//! let mut device = Simulator::new(|| App::builder("org.example.Viewer"));
//! device.launch();
//! device.front_scene().request_size(Size::new(500.0, 400.0));
//! device.settle();
//! device.quit(QuitReason::User);
//!
//! device.launch();
//! assert_eq!(device.front_scene().placement().size, Size::new(500.0, 400.0));
//! ```
//!
//! # Cargo features
//! An adapter needs none. The feature `winit` is for the adapters of apphooks itself, and adds no
//! public API.

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(any(target_os = "macos", test))]
mod displays;
mod error;
#[cfg(target_os = "ios")]
mod ios;
#[cfg_attr(target_os = "linux", path = "linux/mod.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(any(target_os = "linux", target_os = "macos", windows)), path = "other.rs")]
mod native;
#[cfg(not(target_os = "linux"))]
mod not_linux;
mod position;
mod watcher;
// Hidden, like `position` and `is_monitor`: their types would tie this API to one version of winit.
#[cfg(feature = "winit")]
#[doc(hidden)]
pub mod winit;

use apphooks::{ActivationToken, Monitor, Placement};
pub use error::Error;
#[doc(hidden)]
pub use position::{is_monitor, position};
pub use raw_window_handle;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
pub use watcher::Watcher;

/// A native window of any toolkit.
///
/// Every type with a window handle and a display handle implements this trait, as the windows of
/// winit and tao do.
pub trait Window: HasWindowHandle + HasDisplayHandle {}

impl<T: HasWindowHandle + HasDisplayHandle + ?Sized> Window for T {}

/// Brings a window to the front, even if it is minimised, and gives it the focus.
///
/// If the toolkit has hidden the window, show it through the toolkit first. Without a `token`, the
/// system may only mark the window as wanting attention.
///
/// # Errors
/// Fails if the window has no handle for this platform's window system, and in these cases:
/// - **X11:** the server cannot be reached, or rejects a request.
/// - **Wayland:** the connection fails, or the compositor lacks `xdg_activation_v1` or gives no
///   token.
/// - **Windows:** the system keeps another app in front.
/// - **macOS:** this is not the main thread.
/// - **Other systems:** always.
#[doc(alias("makeKeyAndOrderFront", "SetForegroundWindow"))]
pub fn raise(
    window: &(impl Window + ?Sized),
    token: Option<&ActivationToken>,
) -> Result<(), Error> {
    native::raise(&window, token).map_err(Error::of("raise a window"))
}

/// Creates an activation token, with which an app that this app starts may take the focus from
/// `window`.
///
/// Returns `None` on all systems but Linux, because they have no tokens.
///
/// # Errors
/// Fails if the X server or the Wayland compositor cannot be reached, or if the compositor lacks
/// `xdg_activation_v1` or gives no token.
pub fn create_token(window: &(impl Window + ?Sized)) -> Result<Option<ActivationToken>, Error> {
    native::create_token(&window).map_err(Error::of("get an activation token"))
}

/// Tells the window manager where and how to show a window that is still hidden.
///
/// Move and resize the window through its toolkit as well. X11 needs this call, because the
/// toolkits' requests work only for a visible window there. macOS needs it, because toolkits leave
/// the title bar out of the position. Elsewhere it does nothing.
///
/// # Errors
/// On X11 and macOS, fails if the window has no handle for that system. Also fails if the X server
/// cannot be reached, or on macOS outside the main thread.
pub fn prepare(window: &(impl Window + ?Sized), placement: &Placement) -> Result<(), Error> {
    native::prepare(&window, placement).map_err(Error::of("place a window"))
}

/// Puts a new window into the `UIScene` of its scene's [session](apphooks::Scene::system_session).
///
/// On iOS a window is visible only inside a `UIScene`, and neither winit nor tao puts it there.
///
/// # Errors
/// Fails if the scene has no session or the system has disconnected it, if `window` is not a UIKit
/// window that has been shown, or if this is not the main thread.
#[cfg(any(target_os = "ios", doc))]
pub fn put_in_scene(window: &(impl Window + ?Sized), scene: &apphooks::Scene) -> Result<(), Error> {
    let session = scene.system_session().ok_or_else(|| "the scene has no session".into());
    let put = session.and_then(|session| ios::put_in_session(&window, &session));
    put.map_err(Error::of("put a window into its scene"))
}

/// Returns the monitors, with the primary monitor first.
///
/// # Errors
/// Fails if the X server cannot be reached or lacks `RandR` 1.5, or if Windows or macOS reports an
/// error. On other systems than Linux, Windows and macOS it always fails.
///
/// # Platform-specific
/// - **X11:** all monitors get `scale`, which the toolkit chooses. Other systems ignore `scale`.
/// - **Wayland:** the list is empty, because a window cannot choose its position there.
/// - **macOS:** use this list and not the toolkit's, which drops a monitor while it sleeps and
///   gives two monitors of one model the same name.
pub fn monitors(scale: f64) -> Result<Vec<Monitor>, Error> {
    native::monitors(scale).map_err(Error::of("list the monitors"))
}
