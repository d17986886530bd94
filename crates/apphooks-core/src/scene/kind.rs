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
pub struct SceneSpec {
    /// The kind's name, under which its scenes are saved.
    pub name: &'static str,
    /// What it is for.
    pub role: SceneRole,
    /// The size of a new window.
    pub size: Size,
    /// The smallest size.
    pub min_size: Size,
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
