use std::{collections::HashMap, fmt};

use crate::{Manifest, Scene, SceneKind};

/// Which view shows which kind of scene. `V` is whatever creates a view in the toolkit.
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
    /// Sets the view of a kind.
    pub fn insert<T>(&mut self, kind: SceneKind<T>, view: V) {
        self.by_kind.insert(kind.name(), view);
    }

    /// Sets the view of the kinds that have none of their own.
    pub fn set_fallback(&mut self, view: V) {
        self.fallback = Some(view);
    }

    /// Finds a missing view at launch, and not when the user first opens its window.
    pub fn check(&self, manifest: &Manifest) -> Result<(), MissingViewError> {
        manifest.scenes().iter().try_for_each(|kind| self.named(kind.name).map(drop))
    }

    /// The view for a scene.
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
