//! macOS, iOS and tvOS. Its delegates forward to a [`Host`](super::Host).
//!
//! This code is type-checked, and has not yet run on a device. `values` holds its decisions, and is
//! tested everywhere.

#[cfg(target_vendor = "apple")]
mod native;
mod values;

#[cfg(target_os = "macos")]
pub(crate) use native::local_folders;
#[cfg(target_vendor = "apple")]
pub(crate) use native::{install, start, uninstall};
