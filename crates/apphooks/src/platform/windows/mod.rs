//! Windows: a pipe for single instance, the registry for links, and toasts through COM.

#[cfg(windows)]
mod activator;
#[cfg(windows)]
mod backend;
#[cfg(windows)]
mod badge;
mod badge_image;
#[cfg(windows)]
mod jump_list;
#[cfg(windows)]
mod login;
mod messages;
#[cfg(windows)]
mod opener;
#[cfg(windows)]
mod registry;
#[cfg(all(windows, feature = "login"))]
mod startup_task;
#[cfg(windows)]
mod system;
mod toast_xml;
#[cfg(windows)]
mod toasts;
#[cfg(all(windows, feature = "tray"))]
mod tray;
#[cfg(windows)]
mod window;

#[cfg(windows)]
pub(crate) use backend::{local_folders, start};
#[cfg(windows)]
pub(crate) use registry::{install, uninstall};
#[cfg(windows)]
pub(super) use system::has_package_identity;
#[cfg(windows)]
pub(crate) use system::process_age;
