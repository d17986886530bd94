//! The scenes of windows that the app opens by itself.

use apphooks_core::scene::Frame;
use serde_json::Value;

use super::{Reuse, Scene, SceneError, Scenes, State};
use crate::{Geometry, Monitor, Placement, lock};

#[derive(Default)]
pub(crate) struct Attachment {
    /// The app's name for the window. The main window has none.
    pub(super) name: Option<String>,
    /// The app has attached a window to the scene, and that window is still open.
    pub(crate) has_window: bool,
    first_geometry: Option<Geometry>,
}

impl State {
    /// Whether the scene is waiting for its named window, which only the app can open.
    pub(crate) fn awaits_app(&self) -> bool {
        self.attachment.name.is_some() && !self.attachment.has_window
    }

    /// Whether a link or a value can select this scene. A named window is found only by its name.
    pub(super) fn takes_links(&self) -> bool {
        !self.is_closing && self.attachment.name.is_none()
    }

    pub(super) fn frame_on(&self, monitors: &[Monitor]) -> Option<Frame> {
        self.frame.clone().or_else(|| {
            let mut first = self.attachment.first_geometry.clone()?;
            let is_maximized = std::mem::take(&mut first.is_maximized);
            first.locate(monitors);
            let normal = Frame::unplaced(first.size).after(&first, monitors);
            first.is_maximized = is_maximized;
            Some(normal.after(&first, monitors))
        })
    }
}

impl Scenes<'_> {
    /// Returns the scene for a window that the app opens by itself, under a name of your choice.
    ///
    /// The same name finds the same session in each run, with its storage and its geometry. The
    /// main window has the name of the app's first kind of scene, which is `main` if the app
    /// declares no kind.
    ///
    /// This method does not open a window. The app opens the window, and an adapter
    /// [attaches](crate::Runner::attach) it.
    ///
    /// # Errors
    /// [`SceneError::Unsupported`] if the app runs without a UI. On a phone, also for every window
    /// except the main window.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, Key, QuitReason, Simulator};
    ///
    /// const ZOOM: Key<f32> = Key::new("zoom");
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Maps"));
    /// device.launch().scenes().window("legend")?.storage().set(ZOOM, &2.0)?;
    /// device.quit(QuitReason::User);
    /// assert_eq!(device.launch().scenes().window("legend")?.storage().get(ZOOM)?, Some(2.0));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    pub fn window(self, name: &str) -> Result<Scene, SceneError> {
        let (registry, main) = (self.app.scene_registry(), self.default_kind()?);
        if name == main.spec.name {
            return self.find_or_create(main, Value::Null, Reuse::SameValue);
        }
        if !self.supports_multiple() {
            return Err(SceneError::Unsupported("the app can have no further window here"));
        }
        let mut sessions = lock(&registry.sessions);
        let is_it = |scene: &&Scene| scene.state().attachment.name.as_deref() == Some(name);
        if let Some(scene) = sessions.scenes.iter().find(is_it) {
            return Ok(scene.clone());
        }
        let kind = registry.kinds.iter().find(|kind| kind.spec.name == name).unwrap_or(main);
        let state = State { attachment: Attachment::named(Some(name.into())), ..State::default() };
        Ok(self.create(&mut sessions, kind, state))
    }
}

impl Attachment {
    pub(super) fn named(name: Option<String>) -> Self {
        Self { name, ..Self::default() }
    }
}

impl Scene {
    /// Whether the app has opened this scene's window itself, and attached it.
    pub(crate) fn is_attached(&self) -> bool {
        self.state().attachment.has_window
    }

    /// Returns the name that was given to [`Scenes::window`], or else the name of the scene's kind.
    pub fn window_name(&self) -> String {
        self.state().attachment.name.clone().unwrap_or_else(|| self.kind().name.into())
    }

    /// Sets where the window opens if no geometry is saved for it. Call this before it opens.
    ///
    /// If an earlier release of the app saved its window's geometry by itself, pass that geometry
    /// here, so that users find the window where they left it.
    pub fn set_first_geometry(&self, geometry: Geometry) {
        self.state().attachment.first_geometry = Some(geometry).filter(Geometry::is_real);
    }

    /// Returns the [`placement`](Self::placement) of a window whose geometry is known. For
    /// adapters.
    ///
    /// Returns `None` if the window has neither a saved nor a [first](Self::set_first_geometry)
    /// geometry, or if the system places windows. The adapter then leaves the window where the app
    /// put it.
    pub fn saved_placement(&self) -> Option<Placement> {
        let state = self.state();
        let is_known = state.frame.is_some() || state.attachment.first_geometry.is_some();
        drop(state);
        (is_known && !self.app().port().profile.sizes_windows()).then(|| self.placement())
    }
}
