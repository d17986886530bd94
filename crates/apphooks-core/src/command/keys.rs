use std::fmt;

/// A key on the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the keys' names")]
pub enum KeyCode {
    /// The key that types this character without Shift.
    Character(char),
    /// F1 and so on.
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

/// A keyboard shortcut. It displays as this platform writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use]
pub struct Keys {
    /// The key.
    pub code: KeyCode,
    /// With Cmd on Apple's platforms, and with Ctrl elsewhere.
    pub primary: bool,
    /// With Shift.
    pub shift: bool,
    /// With Alt or Option.
    pub alt: bool,
}

impl Keys {
    /// A key alone.
    pub const fn new(code: KeyCode) -> Self {
        let code = match code {
            KeyCode::Character(character) => KeyCode::Character(character.to_ascii_lowercase()),
            other => other,
        };
        Self { code, primary: false, shift: false, alt: false }
    }

    /// A character with Cmd on Apple's platforms, and with Ctrl elsewhere.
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
