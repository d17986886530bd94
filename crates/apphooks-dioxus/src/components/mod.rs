//! What this crate draws. `style.css` has the look, in a layer below the app's own rules.

mod frame;
mod keys;
mod navigator;
mod overlay;
mod toolbar;

pub(crate) use frame::Frame;
pub(crate) use navigator::ScreenContext;
pub use navigator::{Navigator, NavigatorProps, use_screen};
pub use overlay::{Overlay, OverlayProps};
