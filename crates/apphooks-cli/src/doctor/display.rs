//! Checks that the running app shows its windows on the user's current display.

use std::{env, fs, os::unix::net::UnixStream, path::Path};

use apphooks_core::display::Variables;

use super::{Finding, Topic::Links};

/// Reports an app that runs on another display. The app records its display in the folder `state`.
pub(super) fn check(state: &Path) -> Option<Finding> {
    let theirs = Variables::parse(fs::read_to_string(state.join("display")).ok()?.lines())?;
    let name = theirs.name_if_other_than(&Variables::look_up(|name| env::var(name).ok())?)?;
    // A killed app leaves the file behind, so check that the app is still running.
    UnixStream::connect(state.join("instance")).is_ok().then(|| {
        let text = format!("the app runs on the display `{name}`, and takes no launch from here");
        Links.problem(text, "quit it there")
    })
}
