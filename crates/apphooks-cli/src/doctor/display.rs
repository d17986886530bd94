//! Whether the running copy has its windows where the user is.

use std::{env, fs, os::unix::net::UnixStream, path::Path};

use super::{Finding, Topic::Links};

/// `state` is the app's state folder, in which the running copy notes its display.
pub(super) fn check(state: &Path) -> Option<Finding> {
    let noted = fs::read_to_string(state.join("display")).ok()?;
    let displays = noted.lines().filter_map(|line| line.split_once('='));
    let displays = Vec::from_iter(displays.filter(|(name, _)| name.ends_with("DISPLAY")));
    let here = Vec::from_iter(displays.iter().filter_map(|(name, _)| env::var(name).ok()));
    let is_elsewhere =
        !here.is_empty() && displays.iter().all(|(_, it)| !here.iter().any(|own| own == it));
    // A copy that was killed leaves the file behind.
    (is_elsewhere && UnixStream::connect(state.join("instance")).is_ok()).then(|| {
        let text = format!(
            "the app runs on the display `{}`, and takes no launch from here",
            displays[0].1
        );
        Links.problem(text, "quit it there")
    })
}
