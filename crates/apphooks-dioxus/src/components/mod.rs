//! The components that this crate renders. Their styles are in `style.css`, in a CSS layer that the
//! app's own rules override.

mod alert;
mod frame;
mod keys;
mod launch_screen;
mod modal;
mod navigator;
mod overlay;
mod toolbar;

pub(crate) use frame::Frame;
#[cfg(any(
    all(feature = "desktop", not(target_family = "wasm")),
    all(feature = "web", target_family = "wasm")
))]
pub(crate) use launch_screen::use_launch_screen;
pub(crate) use navigator::ScreenContext;
pub use navigator::{Navigator, NavigatorProps, use_screen, use_screen_event};
pub use overlay::{Overlay, OverlayProps, PrivacyCover, PrivacyCoverProps};
