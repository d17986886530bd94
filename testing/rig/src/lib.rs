//! Private desktops for the tests. Nothing here touches the user's own home, buses or display.
//!
//! A missing tool fails the test. `scripts/test` installs them all.

#![expect(clippy::missing_panics_doc, clippy::unwrap_used, reason = "a broken rig fails the test")]

mod accessibility;
mod desktop;
mod palette;
mod panel;
mod process;
mod session;
#[cfg(target_os = "linux")]
mod wayland;
mod wine;

use std::{
    env,
    path::PathBuf,
    thread,
    time::{Duration, Instant},
};

pub use desktop::{Geometry, Window};
pub use palette::check_palette;
pub use process::Process;
pub use rustix::process::Signal;
pub use session::Session;
#[cfg(target_os = "linux")]
pub use wayland::Toplevel;

/// Generous, because a wait ends as soon as its condition holds. `RIG_PATIENCE` sets the seconds.
fn patience() -> Duration {
    Duration::from_secs(env::var("RIG_PATIENCE").map_or(60, |seconds| seconds.parse().unwrap()))
}

/// Asks `probe` until it has an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < patience(), "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(15));
    }
}

/// Asks `condition` until it holds.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    wait_for(what, || condition().then_some(()));
}

/// The folder of the current profile, such as `target/debug`.
pub fn profile_dir() -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned()
}

/// An example program, which `cargo test` builds unless it is told to run a single test file.
pub fn example(name: &str) -> PathBuf {
    let path = profile_dir().join("examples").join(name);
    assert!(path.exists(), "build it first: cargo build --example {name}");
    path
}

/// A program of the workspace, which `cargo test --workspace` builds.
pub fn program(name: &str) -> PathBuf {
    let path = profile_dir().join(name);
    assert!(path.exists(), "build it first: cargo build --workspace --bin {name}");
    path
}

/// Whether the tests can become another user.
pub fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}
