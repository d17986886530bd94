//! What the command prints: text for people, in colour on a terminal, or JSON for programs.

use std::{fmt::Display, io::Write};

use anstyle::{AnsiColor, Style};
use serde_json::{Value, json};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const NOTE: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Output {
    Text,
    Json,
}

impl Output {
    /// Prints `json` or `text`, depending on the format. Returns `false` if the output is closed.
    pub(crate) fn say(self, json: &Value, text: impl Display) -> bool {
        let line = if self == Self::Json { json.to_string() } else { text.to_string() };
        writeln!(anstream::stdout(), "{line}").is_ok()
    }

    pub(crate) fn fail(self, error: &anyhow::Error) {
        let message = format!("{error:#}");
        if self == Self::Json {
            self.say(&json!({"error": message}), "");
        }
        // If standard error is closed too, only the exit status can report the failure.
        writeln!(anstream::stderr(), "{BAD}error:{BAD:#} {message}").ok();
    }
}

/// Escapes control characters, so that untrusted text cannot move the cursor or start a new line.
pub(crate) fn plain(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() })
        .collect()
}
