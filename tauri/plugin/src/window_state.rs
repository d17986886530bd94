//! Controls how windows are saved and restored. This replaces `tauri-plugin-window-state`.
//!
//! By default, [the main plugin](crate::init) restores the size and position of every window. Use
//! [`Builder`] to make exceptions.
//!
//! ```
//! use tauri_plugin_apphooks::window_state;
//!
//! let builder = tauri::Builder::default()
//!     .plugin(window_state::Builder::new().with_denylist(&["splash"]).build());
//! ```

use std::{collections::HashSet, fmt, sync::Arc};

use apphooks::App;
use tauri::{AppHandle, Manager, Runtime, WebviewWindow, Window, plugin::TauriPlugin};

use crate::{Error, windows::Windows};

/// The default name of the official plugin's file, in the app's config folder.
pub const DEFAULT_FILENAME: &str = ".window-state.json";

bitflags::bitflags! {
    /// The parts of a window's state to restore. The default is all of them.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct StateFlags: u32 {
        /// The window's size.
        const SIZE = 1;
        /// The window's position.
        const POSITION = 1 << 1;
        /// Whether the window is maximised. A full-screen window is restored as maximised.
        const MAXIMIZED = 1 << 2;
        /// Shows the window after restoring it, even if the app created it hidden. A window other
        /// than `main` stays hidden if it was hidden in the last run.
        const VISIBLE = 1 << 3;
        /// Has no effect. It exists because the official plugin has it.
        const DECORATIONS = 1 << 4;
        /// Has no effect. It exists because the official plugin has it.
        const FULLSCREEN = 1 << 5;
    }
}

impl Default for StateFlags {
    fn default() -> Self {
        Self::all()
    }
}

type Filter = dyn Fn(&str) -> bool + Send + Sync;
type MapLabel = dyn Fn(&str) -> &str + Send + Sync;

pub(crate) struct Settings {
    pub(crate) flags: StateFlags,
    pub(crate) filename: String,
    denylist: HashSet<String>,
    skipped: HashSet<String>,
    filter: Box<Filter>,
    map_label: Box<MapLabel>,
}

impl Settings {
    fn with_flags(flags: StateFlags) -> Self {
        Self {
            flags,
            filename: DEFAULT_FILENAME.into(),
            denylist: HashSet::new(),
            skipped: HashSet::new(),
            filter: Box::new(|_| true),
            map_label: Box::new(|label| label),
        }
    }

    /// Without a [`Builder`], a window that the app creates hidden stays hidden.
    pub(crate) fn of<R: Runtime>(manager: &impl Manager<R>) -> Arc<Self> {
        let chosen = manager.try_state::<Arc<Self>>().map(|settings| Arc::clone(&settings));
        chosen.unwrap_or_else(|| Arc::new(Self::with_flags(!StateFlags::VISIBLE)))
    }

    pub(crate) fn name_of<'a>(&self, label: &'a str) -> &'a str {
        (self.map_label)(label)
    }

    pub(crate) fn is_tracked(&self, name: &str) -> bool {
        !self.denylist.contains(name) && (self.filter)(name)
    }

    pub(crate) fn is_restored(&self, name: &str) -> bool {
        self.is_tracked(name) && !self.skipped.contains(name)
    }
}

/// Chooses which windows are saved and restored, and how.
///
/// Add the result of [`build`](Self::build) in addition to [the main plugin](crate::init).
///
/// ```
/// use tauri_plugin_apphooks::window_state::{AppHandleExt, Builder, StateFlags};
///
/// let window_state = Builder::new()
///     .with_denylist(&["splash"])
///     .with_state_flags(StateFlags::SIZE | StateFlags::POSITION)
///     .with_filename("windows.json");
/// let app = tauri::test::mock_builder()
///     .plugin(window_state.build())
///     .build(tauri::test::mock_context(tauri::test::noop_assets()))?;
/// assert_eq!(app.handle().filename(), "windows.json");
/// # Ok::<(), tauri::Error>(())
/// ```
#[must_use]
pub struct Builder(Settings);

impl Default for Builder {
    fn default() -> Self {
        Self(Settings::with_flags(StateFlags::all()))
    }
}

impl Builder {
    /// Returns a builder that restores every window, with all [`StateFlags`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Restores only the parts of a window's state that `flags` names.
    pub fn with_state_flags(mut self, flags: StateFlags) -> Self {
        self.0.flags = flags;
        self
    }

    /// Sets the name of the official plugin's file, if the app did not use [`DEFAULT_FILENAME`].
    ///
    /// A window that apphooks has not saved yet takes its size and position from that file.
    pub fn with_filename(mut self, filename: impl Into<String>) -> Self {
        self.0.filename = filename.into();
        self
    }

    /// Neither saves nor restores the windows with these labels.
    pub fn with_denylist(mut self, labels: &[&str]) -> Self {
        self.0.denylist = labels.iter().map(|label| (*label).into()).collect();
        self
    }

    /// Saves and restores only the windows for whose label `filter` returns `true`.
    pub fn with_filter(mut self, filter: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        self.0.filter = Box::new(filter);
        self
    }

    /// Saves the window with this label, but restores it only when the app calls
    /// [`WindowExt::restore_state`].
    pub fn skip_initial_state(mut self, label: &str) -> Self {
        self.0.skipped.insert(label.into());
        self
    }

    /// Saves each window under the name that `map` returns for its label.
    ///
    /// Windows that are open at the same time under one name are numbered, so each has its own
    /// size, position and storage. The denylist, the filter and
    /// [`skip_initial_state`](Self::skip_initial_state) apply to the mapped name.
    pub fn map_label(mut self, map: impl Fn(&str) -> &str + Send + Sync + 'static) -> Self {
        self.0.map_label = Box::new(map);
        self
    }

    /// Returns the plugin that applies these settings.
    pub fn build<R: Runtime>(self) -> TauriPlugin<R> {
        let plugin = tauri::plugin::Builder::new("apphooks-window-state").setup(|handle, _| {
            handle.manage(Arc::new(self.0));
            Ok(())
        });
        plugin.build()
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("flags", &self.0.flags).finish_non_exhaustive()
    }
}

/// Adds methods for the saved window state to Tauri's [`AppHandle`].
pub trait AppHandleExt {
    /// Saves the windows and all storages now, by calling [`App::save`]. It ignores `flags`.
    ///
    /// Without this call, a change is saved within a second.
    ///
    /// # Errors
    /// Returns [`ErrorKind::System`](crate::ErrorKind::System) if a file cannot be written.
    ///
    /// # Panics
    /// Panics if [the plugin](crate::init) has not been added.
    fn save_window_state(&self, flags: StateFlags) -> Result<(), Error>;

    /// Returns the name of the official plugin's file, which apphooks reads but never writes.
    fn filename(&self) -> String;
}

impl<R: Runtime> AppHandleExt for AppHandle<R> {
    fn save_window_state(&self, _: StateFlags) -> Result<(), Error> {
        Ok(self.state::<App>().save()?)
    }

    fn filename(&self) -> String {
        Settings::of(self).filename.clone()
    }
}

/// Adds [`restore_state`](Self::restore_state) to Tauri's windows.
pub trait WindowExt {
    /// Restores the parts of the window's saved state that `flags` names.
    ///
    /// The work runs on the main thread. If the window cannot be moved, the failure is logged.
    ///
    /// # Errors
    /// Fails if Tauri's event loop has ended.
    ///
    /// # Panics
    /// Panics on the main thread if [the plugin](crate::init) has not been added.
    fn restore_state(&self, flags: StateFlags) -> tauri::Result<()>;
}

impl<R: Runtime> WindowExt for Window<R> {
    fn restore_state(&self, flags: StateFlags) -> tauri::Result<()> {
        let window = self.clone();
        self.run_on_main_thread(move || match window.state::<Windows<R>>().get(window.label()) {
            Ok(tracked) => tracked.restore(flags),
            Err(error) => tracing::warn!("{error}"),
        })
    }
}

impl<R: Runtime> WindowExt for WebviewWindow<R> {
    fn restore_state(&self, flags: StateFlags) -> tauri::Result<()> {
        self.as_ref().window().restore_state(flags)
    }
}
