//! Gives each scene a renderer: a window on a desktop, or the page in a browser.

mod page;
#[cfg_attr(target_family = "wasm", path = "web.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "desktop/mod.rs")]
mod system;

use std::{fmt, io};

use apphooks::{
    App, BoxError, RunError, Runner, SceneKind,
    adapter::{MissingViewError, RouteViewError, ViewTable},
};
use dioxus::prelude::*;
#[cfg(not(target_family = "wasm"))]
use dioxus_desktop::Config;

use crate::{Navigator, Screens};

/// Runs the app until it quits, and renders `view` in every window.
///
/// Call it in place of `dioxus::launch`. It is short for `Views::new().fallback(view).run(runner)`.
/// See [`Views::run`] for when it returns on each platform.
///
/// # Errors
/// - [`Error::Runtime`] if Tokio cannot start.
/// - [`Error::NoDisplay`] if there is no display to open a window on.
/// - [`Error::Run`] if the app fails before its first window opens.
pub fn run(runner: Runner, view: fn() -> Element) -> Result<(), Error> {
    Views::new().fallback(view).run(runner)
}

/// Maps each kind of scene to the component that its windows show, and runs the app.
///
/// Use it in place of [`run`] if the app has several kinds of window, [`Screens`] or its own CSS.
///
/// ```no_run
/// use apphooks::{App, BoxError, SceneKind};
/// use apphooks_dioxus::{Views, app, scene};
/// use dioxus::prelude::*;
///
/// const LIST: SceneKind = SceneKind::new("list");
/// const EDITOR: SceneKind<u64> = SceneKind::new("editor");
///
/// fn list() -> Element {
///     rsx! { button { onclick: |_| _ = app().scenes().open(EDITOR, 7), "Edit" } }
/// }
///
/// fn editor() -> Element {
///     let note = scene().value(EDITOR).unwrap_or_default();
///     rsx! { "Note {note}" }
/// }
///
/// fn main() -> Result<(), BoxError> {
///     let runner = App::builder("org.example.Notes").scene(LIST).scene(EDITOR).launch()?;
///     Ok(Views::new().kind(LIST, list).kind(EDITOR, editor).run(runner)?)
/// }
/// ```
///
/// A kind of scene without a view is an error at launch, before any window opens:
///
/// ```
/// # use apphooks::{App, SceneKind, host::{HostOptions, Shell}};
/// # use apphooks_dioxus::{Error, Views};
/// # use dioxus::prelude::*;
/// # const LIST: SceneKind = SceneKind::new("list");
/// # const EDITOR: SceneKind<u64> = SceneKind::new("editor");
/// # fn list() -> Element { rsx! {} }
/// # struct Plain;
/// # impl Shell for Plain {}
/// let notes = App::builder("org.example.Notes").scene(LIST).scene(EDITOR);
/// # let folder = tempfile::tempdir()?;
/// # let (runner, _host) = notes.launch_hosted(HostOptions::new(folder.path()), Plain)?;
/// // `runner` comes from launching `notes`.
/// let result = Views::new().kind(LIST, list).run(runner);
/// assert!(matches!(result, Err(Error::NoView(_))));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Views {
    table: ViewTable<fn() -> Element>,
    screens: Option<Screens>,
    style: String,
    #[cfg(not(target_family = "wasm"))]
    config: Option<Configure>,
}

#[cfg(not(target_family = "wasm"))]
type Configure = Box<dyn Fn(&apphooks::Scene) -> Config>;

impl Views {
    /// Creates a map without any views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows `view` in each window of this kind.
    ///
    /// The component can read its scene's value with `scene().value(kind)`.
    pub fn kind<T>(mut self, kind: SceneKind<T>, view: fn() -> Element) -> Self {
        self.table.insert(kind, view);
        self
    }

    /// Shows `view` in the windows of every kind that has no view of its own.
    pub fn fallback(mut self, view: fn() -> Element) -> Self {
        self.table.set_fallback(view);
        self
    }

    /// Adds the views of a feature's routes, for the [`Navigator`](crate::Navigator).
    ///
    /// Once you call this, [`run`](Self::run) requires a view for every route that shows a screen.
    /// A kind of scene that has no view of its own, and no [`fallback`](Self::fallback), then shows
    /// just its screens.
    pub fn screens(mut self, screens: Screens) -> Self {
        self.screens = Some(self.screens.unwrap_or_default().merge(screens));
        self
    }

    /// Adds CSS to each window, and in a browser to the page. Its rules win over this crate's.
    ///
    /// ```
    /// let views = apphooks_dioxus::Views::new().style(":root { --apphooks-background: ivory; }");
    /// ```
    pub fn style(mut self, css: &str) -> Self {
        self.style.push_str(css);
        self
    }

    /// Calls `config` to make the `Config` of each web view, with a custom head, protocols and so
    /// on.
    ///
    /// This crate overrides some of the result. The scene decides the window's attributes and how
    /// it closes, and the menu if the scene has menus. The event loop and the custom event handler
    /// are replaced too, but `use_wry_event_handler` still receives all events.
    #[cfg(not(target_family = "wasm"))]
    pub fn config(mut self, config: impl Fn(&apphooks::Scene) -> Config + 'static) -> Self {
        self.config = Some(Box::new(config));
        self
    }

    /// Runs the app until it quits, inside a Tokio runtime as Dioxus does.
    ///
    /// Until the first scene opens, this creates no web view and does not connect to the display.
    /// From then on **this does not return**, because Dioxus's event loop does not. It ends the
    /// process as `main` would with the result: an error is printed, and the exit status is 1.
    ///
    /// # Errors
    /// - [`Error::NoView`] if a kind of scene has no view, and there is no fallback.
    /// - [`Error::NoRouteView`] if the [`screens`](Self::screens) fail [`Screens::check`].
    /// - [`Error::Runtime`] if Tokio cannot start.
    /// - [`Error::NoDisplay`] if there is no display to open a window on.
    /// - [`Error::Run`] if the app fails before its first window opens, as when a required module
    ///   does not start.
    ///
    /// # Platform-specific
    /// - **macOS:** the event loop starts at once. One hidden, empty web view is created together
    ///   with the first scene.
    /// - **iOS:** the event loop and the hidden web view start at once. Only the system ends the
    ///   process, so after a failure the app has no window, and the error is logged.
    /// - **Web:** this returns at once. The app keeps running in the element with the id `main`, or
    ///   else in the body. A failure is shown there too.
    pub fn run(mut self, runner: Runner) -> Result<(), Error> {
        if self.screens.is_some() && self.table.check(runner.app().manifest()).is_err() {
            self = self.fallback(|| rsx! { Navigator {} });
        }
        system::run(self, runner)
    }

    fn check(&self, app: &App) -> Result<(), Error> {
        self.table.check(app.manifest())?;
        Ok(self.screens.iter().try_for_each(|screens| screens.check(app.router()))?)
    }
}

impl fmt::Debug for Views {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.fmt(f)
    }
}

/// The error of [`run`] and [`Views::run`]. The app has already quit in the usual way.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no display to open a window on.
    #[error("cannot open a display: {0}")]
    NoDisplay(BoxError),
    /// The Tokio runtime could not start.
    #[error("cannot start the runtime for Dioxus: {0}")]
    Runtime(io::Error),
    /// A kind of scene has no view.
    #[error(transparent)]
    NoView(#[from] MissingViewError),
    /// A route has no view, or has two views.
    #[error(transparent)]
    NoRouteView(#[from] RouteViewError),
    /// The app itself failed.
    #[error(transparent)]
    Run(#[from] RunError),
}

/// Prints the message, which names the fix, because `main` prints a returned error with `Debug`.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
