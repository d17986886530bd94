//! Commands, the menus and toolbars that offer them, and undo.

mod history;
mod keys;

use std::hash::{Hash, Hasher};

pub use history::{GroupId, History};
pub use keys::{KeyCode, Keys};

/// Something that the user can ask for, by a menu, a button or keys. Its id is its identity.
///
/// A title that is translated at run time can come from `String::leak`.
#[derive(Clone, Copy, Debug, Eq)]
#[must_use]
pub struct Command {
    id: &'static str,
    title: &'static str,
    keys: Option<Keys>,
}

impl PartialEq for Command {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Hash for Command {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl Command {
    /// Undoes the scene's last change.
    pub const UNDO: Self = Self::new("apphooks.undo", "Undo").with_keys(Keys::primary('z'));
    /// Redoes the change that was last undone.
    pub const REDO: Self =
        Self::new("apphooks.redo", "Redo").with_keys(Keys::primary('z').with_shift());
    /// Pops the top screen, or dismisses the top modal.
    pub const BACK: Self = Self::new("apphooks.back", "Back").with_keys(Keys::primary('['));
    /// Closes the scene's window.
    pub const CLOSE: Self =
        Self::new("apphooks.close", "Close Window").with_keys(Keys::primary('w'));
    /// Asks to quit.
    pub const QUIT: Self = Self::new("apphooks.quit", "Quit").with_keys(Keys::primary('q'));

    /// A command without keys.
    pub const fn new(id: &'static str, title: &'static str) -> Self {
        Self { id, title, keys: None }
    }

    /// Sets its keyboard shortcut.
    pub const fn with_keys(mut self, keys: Keys) -> Self {
        self.keys = Some(keys);
        self
    }

    /// Sets its title, as for a built-in command in another language.
    pub const fn with_title(mut self, title: &'static str) -> Self {
        self.title = title;
        self
    }

    /// Its id.
    pub const fn id(&self) -> &'static str {
        self.id
    }

    /// What the user sees.
    pub const fn title(&self) -> &'static str {
        self.title
    }

    /// Its keyboard shortcut.
    pub const fn keys(&self) -> Option<Keys> {
        self.keys
    }
}

/// A menu of a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Menu {
    /// What the user sees.
    pub title: &'static str,
    /// Its commands, in groups with a line between them.
    pub groups: &'static [&'static [Command]],
}

impl Menu {
    /// A menu.
    pub const fn new(title: &'static str, groups: &'static [&'static [Command]]) -> Self {
        Self { title, groups }
    }

    /// The commands of all groups.
    pub fn commands(&self) -> impl Iterator<Item = Command> + use<> {
        self.groups.iter().copied().flatten().copied()
    }
}

/// A part of a scene's toolbar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolbarItem {
    /// A button.
    Command(Command),
    /// A segmented control that shows and selects the scene's tabs.
    Tabs,
    /// Moves the items after it to the far end.
    Space,
}
