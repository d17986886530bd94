use std::{fmt, marker::PhantomData};

use super::Size;
use crate::command::{Menu, ToolbarItem};

/// What a kind of scene is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SceneRole {
    /// An ordinary window.
    Application,
    /// The settings window. There is one at most.
    Settings,
    /// Content for another monitor. It opens full screen when one is connected, closes when that
    /// goes, and is not restored.
    ExternalDisplay,
}

/// The way up that a scene can be locked to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Orientation {
    /// Taller than wide.
    Portrait,
    /// Wider than tall.
    Landscape,
}

/// A tab of a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TabItem {
    /// What the user sees.
    pub title: &'static str,
    /// The path of its first screen.
    pub root: &'static str,
}

impl TabItem {
    /// A tab that begins at the path `root`.
    pub const fn new(title: &'static str, root: &'static str) -> Self {
        Self { title, root }
    }
}

/// What a [`SceneKind`] declares, whatever the type of its value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is chosen by itself")]
pub struct SceneSpec {
    /// The kind's name, under which its scenes are saved.
    pub name: &'static str,
    /// What it is for.
    pub role: SceneRole,
    /// The size of a new window.
    pub size: Size,
    /// The smallest size.
    pub min_size: Size,
    /// Whether the user can change the size.
    pub is_resizable: bool,
    /// Whether the window has the system's title bar and borders.
    pub has_decorations: bool,
    /// Whether the desktop shows where the view draws nothing.
    pub is_transparent: bool,
    /// Whether the window stays above those of other apps.
    pub is_always_on_top: bool,
    /// Whether a launch opens no window of this kind.
    pub starts_hidden: bool,
    /// The names of the routes that it shows.
    pub routes: &'static [&'static str],
    /// The path of its first screen, if it has no tabs.
    pub root: Option<&'static str>,
    /// Its tabs.
    pub tabs: &'static [TabItem],
    /// Its menus.
    pub menus: &'static [Menu],
    /// Its toolbar.
    pub toolbar: &'static [ToolbarItem],
}

/// A kind of scene, whose instances each show a value of type `T`.
///
/// Declare it as a constant, which is both registered and used to open scenes.
///
/// ```
/// # use apphooks_core::scene::SceneKind;
/// const EDITOR: SceneKind<u64> = SceneKind::new("editor").size(640.0, 480.0).routes(&["edit"]);
/// ```
#[must_use]
pub struct SceneKind<T = ()> {
    spec: SceneSpec,
    value: PhantomData<fn(T) -> T>,
}

impl<T> SceneKind<T> {
    /// An application window of 800 × 600.
    pub const fn new(name: &'static str) -> Self {
        let spec = SceneSpec {
            name,
            role: SceneRole::Application,
            size: Size::new(800.0, 600.0),
            min_size: Size::new(160.0, 120.0),
            is_resizable: true,
            has_decorations: true,
            is_transparent: false,
            is_always_on_top: false,
            starts_hidden: false,
            routes: &[],
            root: None,
            tabs: &[],
            menus: &[],
            toolbar: &[],
        };
        Self { spec, value: PhantomData }
    }

    /// Sets what it is for.
    pub const fn role(mut self, role: SceneRole) -> Self {
        self.spec.role = role;
        self
    }

    /// Sets the size of a new window, in logical pixels.
    pub const fn size(mut self, width: f64, height: f64) -> Self {
        self.spec.size = Size::new(width, height);
        self
    }

    /// Sets the smallest size, in logical pixels.
    pub const fn min_size(mut self, width: f64, height: f64) -> Self {
        self.spec.min_size = Size::new(width, height);
        self
    }

    /// Keeps the user from changing the [size](Self::size).
    pub const fn fixed_size(mut self) -> Self {
        self.spec.is_resizable = false;
        self
    }

    /// Leaves out the system's title bar and borders.
    pub const fn undecorated(mut self) -> Self {
        self.spec.has_decorations = false;
        self
    }

    /// Lets the desktop show where the view draws nothing.
    ///
    /// # Platform-specific
    /// - **X11:** needs a compositor.
    pub const fn transparent(mut self) -> Self {
        self.spec.is_transparent = true;
        self
    }

    /// Keeps the window above those of other apps.
    ///
    /// # Platform-specific
    /// - **Wayland:** only the user can do that.
    pub const fn always_on_top(mut self) -> Self {
        self.spec.is_always_on_top = true;
        self
    }

    /// Opens no window of this kind when the app is launched with nothing to open.
    ///
    /// The app goes on without a window. A link, a second launch or a call of the app opens one,
    /// with the session of the last run.
    ///
    /// ```
    /// # use apphooks_core::scene::SceneKind;
    /// const PALETTE: SceneKind =
    ///     SceneKind::new("palette").undecorated().always_on_top().fixed_size().starts_hidden();
    /// ```
    pub const fn starts_hidden(mut self) -> Self {
        self.spec.starts_hidden = true;
        self
    }

    /// Takes the links of these routes, and of their children.
    ///
    /// A link's parameters are read as the scene's value. It goes to the scene that shows that
    /// value, or else to a new one. Links that no kind takes go to the app's first kind. For a
    /// file, a value of type `PathBuf` is its real path.
    pub const fn routes(mut self, names: &'static [&'static str]) -> Self {
        self.spec.routes = names;
        self
    }

    /// Begins each scene's navigation at this path.
    pub const fn root(mut self, path: &'static str) -> Self {
        self.spec.root = Some(path);
        self
    }

    /// Gives each scene these tabs, in place of one root.
    pub const fn tabs(mut self, tabs: &'static [TabItem]) -> Self {
        self.spec.tabs = tabs;
        self
    }

    /// Sets the menus.
    pub const fn menus(mut self, menus: &'static [Menu]) -> Self {
        self.spec.menus = menus;
        self
    }

    /// Sets the toolbar.
    pub const fn toolbar(mut self, items: &'static [ToolbarItem]) -> Self {
        self.spec.toolbar = items;
        self
    }

    /// Its name.
    pub const fn name(&self) -> &'static str {
        self.spec.name
    }

    /// All that it declares.
    pub const fn spec(&self) -> &SceneSpec {
        &self.spec
    }
}

impl<T> Clone for SceneKind<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for SceneKind<T> {}

impl<T> fmt::Debug for SceneKind<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spec.fmt(f)
    }
}
