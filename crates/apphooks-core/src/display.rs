//! The environment variables that say which display a Linux process is on.

use std::fmt;

const DISPLAYS: [&str; 2] = ["DISPLAY", "WAYLAND_DISPLAY"];
const AUTHORITY: &str = "XAUTHORITY";

/// The environment variables that lead to a display. At least one of them names a display.
/// `Display` writes them as lines of `NAME=value`.
#[derive(Debug)]
pub struct Variables(Vec<(String, String)>);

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

    /// Reads each variable through `value_of`. Returns `None` if no variable names a display.
    pub fn look_up(value_of: impl Fn(&str) -> Option<String>) -> Option<Self> {
        let names = DISPLAYS.into_iter().chain([AUTHORITY]);
        Self::among(names.filter_map(|name| Some((name.into(), value_of(name)?))))
    }

    /// Reads lines of the form `NAME=value`. Returns `None` if no line names a display.
    pub fn parse<'a>(lines: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let pairs = lines.into_iter().filter_map(|line| line.split_once('='));
        Self::among(pairs.map(|(name, value)| (name.into(), value.into())))
    }

    /// Returns the name of this display, or `None` if `ours` leads to the same display.
    pub fn name_if_other_than(&self, ours: &Self) -> Option<&str> {
        let is_shared = self.displays().any(|it| ours.displays().any(|our| our == it));
        self.displays().next().filter(|_| !is_shared)
    }

    /// Returns each variable's name and value.
    pub fn into_pairs(self) -> Vec<(String, String)> {
        self.0
    }

    /// Returns the displays' names in a form that can be compared: `:0.0` becomes `:0`, and the
    /// path of a socket becomes its file name.
    fn displays(&self) -> impl Iterator<Item = &str> {
        let values = self.0.iter().filter(|(name, _)| name != AUTHORITY).map(|(_, value)| value);
        values.filter_map(|value| value.trim_end_matches(".0").rsplit('/').next())
    }
}

impl fmt::Display for Variables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, value)| writeln!(f, "{name}={value}"))
    }
}
