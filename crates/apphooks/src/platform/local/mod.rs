//! Streams between this user's processes, named by a path in a private folder.

#[cfg(windows)]
mod pipe;
mod server;
#[cfg(unix)]
mod socket;

#[cfg(windows)]
pub(crate) use pipe::{Listener, Stream, remove};
pub(crate) use server::Server;
#[cfg(target_os = "linux")]
pub(crate) use socket::check_peer;
#[cfg(unix)]
pub(crate) use socket::{Listener, Stream, remove};
