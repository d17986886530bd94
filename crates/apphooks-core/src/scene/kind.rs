use std::{fmt, marker::PhantomData};

use super::Size;
use crate::command::{Menu, ToolbarItem};

/// What a kind of scene is for. Set it with [`SceneKind::role`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SceneRole {
    /// An ordinary window.
    Application,
    /// The settings window. At most one is open.
    Settings,
    /// Content for another monitor. The scene opens full screen when a monitor is connected, closes
    /// when that monitor is disconnected, and is not restored.
    #[doc(alias = "windowExternalDisplayNonInteractive")]
    ExternalDisplay,
}

/// An orientation to which `Scene::lock_orientation` can lock a scene.
#[doc(alias = "UIInterfaceOrientation")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Orientation {
    /// Taller than wide.
    Portrait,
    /// Wider than tall.
    Landscape,
}

/// A tab of a scene, with its own stack of screens.
///
/// Give tabs to a kind of scene with [`SceneKind::tabs`].
///
/// # Examples
///
/// ```
/// use apphooks::{App, Route, SceneKind, Simulator, TabItem};
///
/// const MAIN: SceneKind = SceneKind::new("main")
///     .tabs(&[TabItem::new("Inbox", "/inbox"), TabItem::new("Sent", "/sent")]);
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Mail")
///         .route(Route::new("inbox", "/inbox"))
///         .route(Route::new("sent", "/sent"))
///         .scene(MAIN)
/// });
/// device.launch();
/// assert_eq!(device.front_scene().location(), "/inbox"); // the first tab is selected
/// ```
#[doc(alias = "UITabBarItem")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TabItem {
    /// The text on the tab.
    pub title: &'static str,
    /// The path of the tab's first screen.
    pub root: &'static str,
}

impl TabItem {
    /// Creates a tab whose first screen is at the path `root`.
    pub const fn new(title: &'static str, root: &'static str) -> Self {
        Self { title, root }
    }
}

/// The settings of a [`SceneKind`], without the type of its value.
///
/// `Scene::kind`, [`SceneKind::spec`] and [`Manifest::scenes`](crate::Manifest::scenes) return it.
/// An adapter reads it to create a window.
///
/// # Examples
///
/// ```
/// use apphooks::{App, SceneKind, Simulator, Size};
///
/// const CLOCK: SceneKind = SceneKind::new("clock").size(200.0, 200.0).fixed_size();
///
/// let mut device = Simulator::new(|| App::builder("org.example.Clock").scene(CLOCK));
/// device.launch();
///
/// let spec = *device.front_scene().kind();
/// assert_eq!((spec.name, spec.size), ("clock", Size::new(200.0, 200.0)));
/// assert!(!spec.is_resizable);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is chosen by itself")]
pub struct SceneSpec {
    /// The kind's name, under which its scenes are saved.
    pub name: &'static str,
    /// What scenes of this kind are for.
    pub role: SceneRole,
    /// The size of a new window.
    pub size: Size,
    /// The smallest size of the window.
    pub min_size: Size,
    /// Whether the user can change the size.
    pub is_resizable: bool,
    /// Whether the window has the system's title bar and borders.
    pub has_decorations: bool,
    /// Whether the desktop shows through where the view draws nothing.
    pub is_transparent: bool,
    /// Whether the window stays above those of other apps.
    pub is_always_on_top: bool,
    /// Whether a launch opens no window of this kind.
    pub starts_hidden: bool,
    /// The names of the routes whose links open in this kind of scene.
    pub routes: &'static [&'static str],
    /// The path of a scene's first screen, if the kind has no tabs.
    pub root: Option<&'static str>,
    /// The tabs of each scene.
    pub tabs: &'static [TabItem],
    /// The menus of each scene.
    pub menus: &'static [Menu],
    /// The items in the toolbar of each scene.
    pub toolbar: &'static [ToolbarItem],
}

/// A kind of window that the app can open, such as an editor or the settings.
///
/// A *scene* is a window and its saved state. Each scene of this kind shows one value of type `T`,
/// such as the id of a document. The value is saved with the scene, so `T` must be a serde type.
///
/// Declare a kind as a constant. Register it with `AppBuilder::scene`, and open scenes with
/// `Scenes::open`. The first registered kind opens at launch.
///
/// # Examples
///
/// ```
/// use apphooks::{App, SceneKind, Simulator};
///
/// const LIST: SceneKind = SceneKind::new("list");
/// const EDITOR: SceneKind<u64> = SceneKind::new("editor").size(640.0, 480.0);
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scene(LIST).scene(EDITOR));
/// let app = device.launch();
///
/// let editor = app.scenes().open(EDITOR, 7)?;
/// assert_eq!(editor.value(EDITOR), Some(7));
///
/// // Opening the same value again raises the window that shows it.
/// assert_eq!(app.scenes().open(EDITOR, 7)?.id(), editor.id());
/// device.settle();
/// assert_eq!(device.windows().len(), 2);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("WindowGroup", "UISceneConfiguration"))]
#[must_use]
pub struct SceneKind<T = ()> {
    spec: SceneSpec,
    value: PhantomData<fn(T) -> T>,
}

impl<T> SceneKind<T> {
    /// Creates a kind of ordinary, resizable window of 800 × 600 logical pixels.
    ///
    /// Scenes are saved under `name`, so it must be unique and stay the same between releases.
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

    /// Sets what scenes of this kind are for. The app's first kind must keep the default,
    /// [`SceneRole::Application`].
    pub const fn role(mut self, role: SceneRole) -> Self {
        self.spec.role = role;
        self
    }

    /// Sets the size of a new window, in logical pixels.
    #[doc(alias = "defaultSize")]
    pub const fn size(mut self, width: f64, height: f64) -> Self {
        self.spec.size = Size::new(width, height);
        self
    }

    /// Sets the smallest size of the window, in logical pixels. The default is 160 × 120.
    pub const fn min_size(mut self, width: f64, height: f64) -> Self {
        self.spec.min_size = Size::new(width, height);
        self
    }

    /// Keeps the user from changing the [size](Self::size).
    #[doc(alias = "windowResizability")]
    pub const fn fixed_size(mut self) -> Self {
        self.spec.is_resizable = false;
        self
    }

    /// Leaves out the system's title bar and borders.
    #[doc(alias = "windowStyle")]
    pub const fn undecorated(mut self) -> Self {
        self.spec.has_decorations = false;
        self
    }

    /// Lets the desktop show through where the view draws nothing.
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
    /// - **Wayland:** has no effect, because only the user can keep a window on top.
    #[doc(alias = "windowLevel")]
    pub const fn always_on_top(mut self) -> Self {
        self.spec.is_always_on_top = true;
        self
    }

    /// Opens no window of this kind when the app is launched with nothing to open.
    ///
    /// The app keeps running without a window. A link, a second launch or the app's own code opens
    /// the window, with the session of the last run.
    ///
    /// ```
    /// use apphooks::{App, SceneKind, Simulator};
    ///
    /// const PALETTE: SceneKind = SceneKind::new("palette").always_on_top().starts_hidden();
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Launcher").scene(PALETTE));
    /// device.launch();
    /// assert!(device.windows().is_empty());
    ///
    /// device.launch(); // a second launch
    /// assert_eq!(device.windows().len(), 1);
    /// ```
    #[doc(alias = "defaultLaunchBehavior")]
    pub const fn starts_hidden(mut self) -> Self {
        self.spec.starts_hidden = true;
        self
    }

    /// Opens the links of these routes, and of their children, in scenes of this kind.
    ///
    /// A link's parameters are read as a value of type `T`. The link opens in the scene that shows
    /// that value, or else in a new scene. For a file, a value of type `PathBuf` is the file's real
    /// path. Links that no kind lists open in the app's first kind.
    ///
    /// ```
    /// use apphooks::{App, Route, SceneKind, Simulator};
    ///
    /// const LIST: SceneKind = SceneKind::new("list");
    /// const EDITOR: SceneKind<u64> = SceneKind::new("editor").routes(&["edit"]);
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Notes")
    ///         .scheme("notes")
    ///         .route(Route::new("edit", "/edit/:id").public())
    ///         .scene(LIST)
    ///         .scene(EDITOR)
    /// });
    ///
    /// device.open("notes://edit/7");
    /// assert_eq!(device.front_scene().value(EDITOR), Some(7));
    /// ```
    #[doc(alias = "handlesExternalEvents")]
    pub const fn routes(mut self, names: &'static [&'static str]) -> Self {
        self.spec.routes = names;
        self
    }

    /// Sets the path of each scene's first screen.
    pub const fn root(mut self, path: &'static str) -> Self {
        self.spec.root = Some(path);
        self
    }

    /// Gives each scene these tabs, in place of one [root](Self::root).
    #[doc(alias = "TabView")]
    pub const fn tabs(mut self, tabs: &'static [TabItem]) -> Self {
        self.spec.tabs = tabs;
        self
    }

    /// Sets the menus.
    #[doc(alias = "commands")]
    pub const fn menus(mut self, menus: &'static [Menu]) -> Self {
        self.spec.menus = menus;
        self
    }

    /// Sets the toolbar.
    pub const fn toolbar(mut self, items: &'static [ToolbarItem]) -> Self {
        self.spec.toolbar = items;
        self
    }

    /// The kind's name, under which its scenes are saved.
    pub const fn name(&self) -> &'static str {
        self.spec.name
    }

    /// All settings of this kind.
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
