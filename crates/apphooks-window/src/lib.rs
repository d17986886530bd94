//! What the adapters of [`apphooks`] do to a native window, whatever its toolkit.
//!
//! Toolkits cannot raise a window with another program's activation token, and on Linux they miss
//! some of what the window manager does. This crate does both through [`raw_window_handle`].
//!
//! ```no_run
//! use apphooks::adapter::Request;
//! use apphooks_window::{Error, Window};
//!
//! fn carry_out(request: Request, window: &impl Window) -> Result<(), Error> {
//!     match request {
//!         Request::Raise { token, .. } => apphooks_window::raise(window, token.as_ref()),
//!         _ => Ok(()),
//!     }
//! }
//! ```
//!
//! Call its functions on the thread of the event loop. The code for Windows, macOS and iOS is
//! type-checked, and has not run on those systems.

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

/// A native window. Those of most toolkits are one.
pub trait Window: HasWindowHandle + HasDisplayHandle {}

impl<T: HasWindowHandle + HasDisplayHandle + ?Sized> Window for T {}

/// Brings a window to the front, also if it is minimised, and gives it the focus.
///
/// A window that its toolkit has hidden must be shown by that first. Without a `token`, the system
/// may only mark the window as wanting attention.
///
/// # Errors
/// Fails if the window system cannot be reached, or says that it refuses.
pub fn raise(
    window: &(impl Window + ?Sized),
    token: Option<&ActivationToken>,
) -> Result<(), Error> {
    native::raise(&window, token).map_err(Error::of("raise a window"))
}

/// Gets the permission to take the focus from this window, for an app that this one starts.
///
/// Windows and macOS have no tokens.
///
/// # Errors
/// Fails if the window system cannot be reached.
pub fn create_token(window: &(impl Window + ?Sized)) -> Result<Option<ActivationToken>, Error> {
    native::create_token(&window).map_err(Error::of("get an activation token"))
}

/// Tells the window manager where and how to show a window that is still hidden.
///
/// Move and resize it through its toolkit as well. X11 needs this, where toolkits ask in ways that
/// work for a visible window alone. So does macOS, where they leave out the title bar.
///
/// # Errors
/// Fails if the window system cannot be reached.
pub fn prepare(window: &(impl Window + ?Sized), placement: &Placement) -> Result<(), Error> {
    native::prepare(&window, placement).map_err(Error::of("place a window"))
}

/// Puts a new window into the `UIScene` of its scene's [session](apphooks::Scene::system_session).
///
/// Neither winit nor tao does that, and a window is seen only there.
///
/// # Errors
/// Fails if the scene's session is not connected.
#[cfg(any(target_os = "ios", doc))]
pub fn put_in_scene(window: &(impl Window + ?Sized), scene: &apphooks::Scene) -> Result<(), Error> {
    let session = scene.system_session().ok_or_else(|| "the scene has no session".into());
    let put = session.and_then(|session| ios::put_in_session(&window, &session));
    put.map_err(Error::of("put a window into its scene"))
}

/// The monitors, with the primary one first.
///
/// On macOS, use this list and not the toolkit's, which drops a monitor while it sleeps and gives
/// two of one model the same name.
///
/// X11 has one `scale` for all, which the toolkit chooses. Wayland gives an empty list, as a window
/// cannot choose its place there.
///
/// # Errors
/// Fails if the window system cannot be reached.
pub fn monitors(scale: f64) -> Result<Vec<Monitor>, Error> {
    native::monitors(scale).map_err(Error::of("list the monitors"))
}
