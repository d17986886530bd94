//! Commands, the menus and toolbars that offer them, and undo.

mod history;
mod keys;

use std::hash::{Hash, Hasher};

pub use history::{GroupId, History};
pub use keys::{KeyCode, Keys};

/// An operation that the user can request from a menu, a toolbar button or the keyboard.
///
/// Declare a command as a constant, list it in a [`Menu`] or a [`ToolbarItem`], and register a
/// `Handler` that performs it. The built-in commands, such as [`UNDO`](Self::UNDO), work without a
/// handler.
///
/// Two commands are equal if their ids are equal. For a title that is translated at run time, use
/// `String::leak`.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Command, Handler, Keys, Menu, SceneKind, Simulator};
///
/// const RENAME: Command = Command::new("rename", "Rename").with_keys(Keys::primary('r'));
/// const MAIN: SceneKind = SceneKind::new("main").menus(&[Menu::new("File", &[&[RENAME]])]);
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad").scene(MAIN));
/// let app = device.launch();
/// app.handle(Handler::new(RENAME, |scene| scene.set_title("Renamed"))).detach();
///
/// device.press(Keys::primary('r'));
/// assert_eq!(device.front_scene().title(), "Renamed");
/// ```
#[doc(alias("Commands", "UICommand", "UIKeyCommand", "NSMenuItem"))]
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
    /// Requests a quit, which a subscriber of `Hooks::quit_requested` can veto.
    pub const QUIT: Self = Self::new("apphooks.quit", "Quit").with_keys(Keys::primary('q'));

    /// Creates a command without a keyboard shortcut.
    pub const fn new(id: &'static str, title: &'static str) -> Self {
        Self { id, title, keys: None }
    }

    /// Sets the keyboard shortcut.
    #[doc(alias("keyboardShortcut", "keyEquivalent"))]
    pub const fn with_keys(mut self, keys: Keys) -> Self {
        self.keys = Some(keys);
        self
    }

    /// Sets the title, for example to translate a built-in command.
    ///
    /// ```
    /// use apphooks::Command;
    ///
    /// const QUIT: Command = Command::QUIT.with_title("Beenden");
    /// assert_eq!(QUIT.title(), "Beenden");
    /// assert_eq!(QUIT, Command::QUIT); // the id is the same
    /// ```
    pub const fn with_title(mut self, title: &'static str) -> Self {
        self.title = title;
        self
    }

    /// The id, which identifies the command.
    pub const fn id(&self) -> &'static str {
        self.id
    }

    /// The text that menus and buttons show.
    pub const fn title(&self) -> &'static str {
        self.title
    }

    /// The keyboard shortcut, if the command has one.
    pub const fn keys(&self) -> Option<Keys> {
        self.keys
    }
}

/// A menu in a scene's menu bar: a title, and groups of commands.
///
/// Give menus to a kind of scene with [`SceneKind::menus`](crate::scene::SceneKind::menus).
///
/// # Examples
///
/// ```
/// use apphooks::{App, Command, Menu, SceneKind, Simulator};
///
/// const FIND: Command = Command::new("find", "Find");
/// // A separator comes between Redo and Find.
/// const EDIT: Menu = Menu::new("Edit", &[&[Command::UNDO, Command::REDO], &[FIND]]);
/// const MAIN: SceneKind = SceneKind::new("main").menus(&[EDIT]);
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad").scene(MAIN));
/// device.launch();
///
/// let menu = device.front_scene().kind().menus[0];
/// assert!(menu.commands().map(|command| command.title()).eq(["Undo", "Redo", "Find"]));
/// ```
#[doc(alias("CommandMenu", "Commands", "NSMenu", "UIMenu"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Menu {
    /// The text in the menu bar.
    pub title: &'static str,
    /// The commands, in groups with a separator between them.
    pub groups: &'static [&'static [Command]],
}

impl Menu {
    /// Creates a menu from groups of commands.
    pub const fn new(title: &'static str, groups: &'static [&'static [Command]]) -> Self {
        Self { title, groups }
    }

    /// Returns the commands of all groups, in order.
    pub fn commands(&self) -> impl Iterator<Item = Command> + use<> {
        self.groups.iter().copied().flatten().copied()
    }
}

/// An item in a scene's toolbar. [`SceneKind::toolbar`](crate::scene::SceneKind::toolbar) takes a
/// list of them.
#[doc(alias("NSToolbarItem", "UIBarButtonItem"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolbarItem {
    /// A button that performs the command.
    Command(Command),
    /// A segmented control that shows and selects the scene's tabs.
    Tabs,
    /// A flexible space, which moves the following items to the far end.
    Space,
}
