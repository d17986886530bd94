//! Whether the running copy has its windows where the user is.

use std::{env, fs, os::unix::net::UnixStream, path::Path};

use apphooks_core::display::Variables;

use super::{Finding, Topic::Links};

/// `state` is the app's state folder, in which the running copy notes its display.
pub(super) fn check(state: &Path) -> Option<Finding> {
    let theirs = Variables::parse(fs::read_to_string(state.join("display")).ok()?.lines())?;
    let name = theirs.name_if_other_than(&Variables::look_up(|name| env::var(name).ok())?)?;
    // A copy that was killed leaves the file behind.
    UnixStream::connect(state.join("instance")).is_ok().then(|| {
        let text = format!("the app runs on the display `{name}`, and takes no launch from here");
        Links.problem(text, "quit it there")
    })
}
