//! macOS, iOS and tvOS. The delegates forward the system's callbacks to a [`Host`](super::Host).
//!
//! This code is type-checked, and has not yet run on a device. The logic is in the modules beside
//! `native`, which are tested on every system.

#[cfg(any(all(target_vendor = "apple", not(target_os = "watchos")), test))]
mod displaced;
// On a watch, only Swift can own the delegate.
#[cfg(all(target_vendor = "apple", not(target_os = "watchos")))]
mod native;
#[cfg(any(
    all(target_vendor = "apple", not(any(target_os = "macos", target_os = "watchos"))),
    test
))]
mod scenes;
#[doc(hidden)]
pub mod values;

#[cfg(target_os = "macos")]
pub(crate) use native::local_folders;
#[cfg(all(target_vendor = "apple", not(target_os = "watchos")))]
pub(crate) use native::{install, start, uninstall};
