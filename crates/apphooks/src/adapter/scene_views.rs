use std::{collections::HashMap, fmt};

use crate::{Manifest, Scene, SceneKind};

/// A table that finds the view for each kind of scene. `V` is whatever creates a toolkit's view.
///
/// An adapter creates the table with [`Default`], and looks up a scene's view when it opens the
/// scene's window.
///
/// # Examples
/// ```
/// use apphooks::{App, SceneKind, Simulator, adapter::ViewTable};
///
/// const LIST: SceneKind = SceneKind::new("list");
/// const ABOUT: SceneKind = SceneKind::new("about");
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scene(LIST).scene(ABOUT));
/// let app = device.launch();
///
/// let mut views = ViewTable::default();
/// views.insert(LIST, "the list view");
/// assert!(views.check(app.manifest()).is_err()); // `ABOUT` has no view
/// views.set_fallback("an empty view");
/// views.check(app.manifest())?;
///
/// assert_eq!(*views.get(&device.front_scene())?, "the list view");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
pub struct ViewTable<V> {
    by_kind: HashMap<&'static str, V>,
    fallback: Option<V>,
}

/// A kind of scene has no view.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the kind of scene `{0}` has no view; add one with `Views::kind`")]
pub struct MissingViewError(&'static str);

apphooks_hook::debug_as_display!(MissingViewError);

impl<V> ViewTable<V> {
    /// Sets the view of a kind of scene, replacing any earlier view of that kind.
    pub fn insert<T>(&mut self, kind: SceneKind<T>, view: V) {
        self.by_kind.insert(kind.name(), view);
    }

    /// Sets the view for all kinds that have no view of their own.
    pub fn set_fallback(&mut self, view: V) {
        self.fallback = Some(view);
    }

    /// Checks that each declared kind of scene has a view.
    ///
    /// Call this at launch, so that a missing view is found before the user opens its window.
    ///
    /// # Errors
    /// [`MissingViewError`] for the first kind without a view, if the table has no fallback.
    pub fn check(&self, manifest: &Manifest) -> Result<(), MissingViewError> {
        manifest.scenes().iter().try_for_each(|kind| self.named(kind.name).map(drop))
    }

    /// Returns the view for a scene's kind, or else the fallback.
    ///
    /// # Errors
    /// [`MissingViewError`] if the kind has no view, and the table has no fallback.
    pub fn get(&self, scene: &Scene) -> Result<&V, MissingViewError> {
        self.named(scene.kind().name)
    }

    fn named(&self, kind: &'static str) -> Result<&V, MissingViewError> {
        self.by_kind.get(kind).or(self.fallback.as_ref()).ok_or(MissingViewError(kind))
    }
}

impl<V> Default for ViewTable<V> {
    fn default() -> Self {
        Self { by_kind: HashMap::new(), fallback: None }
    }
}

impl<V> fmt::Debug for ViewTable<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.by_kind.keys()).finish()
    }
}
