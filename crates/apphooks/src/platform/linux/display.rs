//! Which display the app is on. A process keeps the one that it was started with.
//!
//! Two files beside the lock tell of it. The running copy writes `display` with its first window.
//! Until then each later launch writes its own to `offered-display`.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use super::{install::on_bus, timer};
use crate::{
    HandOffError,
    port::{Disk, RealDisk},
};

const DISPLAYS: [&str; 2] = ["DISPLAY", "WAYLAND_DISPLAY"];
const AUTHORITY: &str = "XAUTHORITY";

/// The variables that lead to a display. There is one at least.
#[derive(Debug)]
pub(super) struct Variables(pub(super) Vec<(String, String)>);

impl Variables {
    fn among(all: impl IntoIterator<Item = (String, String)>) -> Option<Self> {
        let is_wanted = |(name, value): &(String, String)| {
            (DISPLAYS.contains(&&**name) || name == AUTHORITY)
                && !value.is_empty()
                && !value.contains('\n')
        };
        let found = Self(all.into_iter().filter(is_wanted).collect());
        let has_display = found.displays().next().is_some();
        has_display.then_some(found)
    }

    pub(super) fn of_this_process() -> Option<Self> {
        let names = DISPLAYS.into_iter().chain([AUTHORITY]);
        Self::among(names.filter_map(|name| Some((name.into(), env::var(name).ok()?))))
    }

    /// Reads lines of the form `NAME=value`.
    pub(super) fn parse<'a>(lines: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let pairs = lines.into_iter().filter_map(|line| line.split_once('='));
        Self::among(pairs.map(|(name, value)| (name.into(), value.into())))
    }

    fn read(path: &Path) -> Option<Self> {
        Self::parse(fs::read_to_string(path).ok()?.lines())
    }

    fn write(&self, path: &Path) {
        let lines = self.0.iter().map(|(name, value)| [name, "=", value, "\n"].concat());
        if let Err(error) = fs::write(path, lines.collect::<String>()) {
            tracing::debug!("cannot note the display in {}: {error}", path.display());
        }
    }

    /// `:0.0` is the same as `:0`, and a path to a socket the same as its name.
    fn displays(&self) -> impl Iterator<Item = &str> {
        let values = self.0.iter().filter(|(name, _)| name != AUTHORITY).map(|(_, value)| value);
        values.filter_map(|value| value.trim_end_matches(".0").rsplit('/').next())
    }
}

pub(super) struct DisplayFiles {
    own: PathBuf,
    offered: PathBuf,
}

impl DisplayFiles {
    pub(super) fn inside(state_folder: &Path) -> Self {
        Self { own: state_folder.join("display"), offered: state_folder.join("offered-display") }
    }

    /// For a later launch, before it hands over. One without a display, as from cron, may always.
    pub(super) fn check_launch(&self) -> Result<(), HandOffError> {
        let Some(ours) = Variables::of_this_process() else { return Ok(()) };
        match Variables::read(&self.own) {
            None => ours.write(&self.offered),
            Some(theirs) if theirs.displays().any(|it| ours.displays().any(|our| our == it)) => {}
            Some(theirs) => {
                return Err(HandOffError::OtherDisplay(theirs.displays().take(1).collect()));
            }
        }
        Ok(())
    }

    /// Notes this process's display. If it has none, returns one to restart with.
    pub(super) fn use_display(&self) -> Option<Variables> {
        if let Some(ours) = Variables::of_this_process() {
            ours.write(&self.own);
            return None;
        }
        Variables::read(&self.offered).or_else(|| {
            let asked = on_bus(timer::display_of_session);
            asked.inspect_err(|error| tracing::debug!("systemd has no display: {error}")).ok()?
        })
    }

    /// Call it while this process has the lock.
    pub(super) fn clear(&self) {
        for path in [&self.own, &self.offered] {
            if let Err(error) = RealDisk::Cached.remove(path) {
                tracing::debug!("cannot remove {}: {error}", path.display());
            }
        }
    }
}
