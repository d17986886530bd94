use std::fmt;

/// A key on the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the keys' names")]
pub enum KeyCode {
    /// The key that types this character without Shift.
    Character(char),
    /// A function key, such as `Function(1)` for F1.
    Function(u8),
    Enter,
    Escape,
    Tab,
    Backspace,
    Delete,
    Left,
    Right,
    Up,
    Down,
}

/// A keyboard shortcut: a key and its modifiers.
///
/// Give it to a command with [`Command::with_keys`](super::Command::with_keys). The *primary*
/// modifier is Cmd on Apple's platforms and Ctrl elsewhere. `Display` uses the current platform's
/// names for the modifiers.
///
/// # Examples
///
/// ```
/// use apphooks::{KeyCode, Keys};
///
/// let save_as = Keys::primary('s').with_shift();
/// let label = if cfg!(target_vendor = "apple") { "Cmd+Shift+S" } else { "Ctrl+Shift+S" };
/// assert_eq!(save_as.to_string(), label);
///
/// assert_eq!(Keys::new(KeyCode::Function(5)).to_string(), "F5");
/// ```
#[doc(alias("keyboardShortcut", "accelerator", "hotkey"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use]
pub struct Keys {
    /// The key.
    pub code: KeyCode,
    /// Whether the primary modifier is held: Cmd on Apple's platforms, and Ctrl elsewhere.
    pub primary: bool,
    /// Whether Shift is held.
    pub shift: bool,
    /// Whether Alt or Option is held.
    pub alt: bool,
}

impl Keys {
    /// Creates a shortcut without modifiers. An ASCII letter is converted to lower case.
    pub const fn new(code: KeyCode) -> Self {
        let code = match code {
            KeyCode::Character(character) => KeyCode::Character(character.to_ascii_lowercase()),
            other => other,
        };
        Self { code, primary: false, shift: false, alt: false }
    }

    /// Creates a shortcut of a character with Cmd on Apple's platforms, and with Ctrl elsewhere.
    pub const fn primary(character: char) -> Self {
        Self::new(KeyCode::Character(character)).with_primary()
    }

    /// Adds Cmd or Ctrl.
    pub const fn with_primary(mut self) -> Self {
        self.primary = true;
        self
    }

    /// Adds Shift.
    pub const fn with_shift(mut self) -> Self {
        self.shift = true;
        self
    }

    /// Adds Alt or Option.
    pub const fn with_alt(mut self) -> Self {
        self.alt = true;
        self
    }
}

impl fmt::Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = if cfg!(target_vendor = "apple") {
            ["Cmd+", "Option+", "Shift+"]
        } else {
            ["Ctrl+", "Alt+", "Shift+"]
        };
        for (name, _) in
            names.iter().zip([self.primary, self.alt, self.shift]).filter(|(_, is_down)| *is_down)
        {
            f.write_str(name)?;
        }
        match self.code {
            KeyCode::Character(' ') => f.write_str("Space"),
            KeyCode::Character(character) => write!(f, "{}", character.to_ascii_uppercase()),
            KeyCode::Function(number) => write!(f, "F{number}"),
            named => write!(f, "{named:?}"),
        }
    }
}
