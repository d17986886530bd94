//! The declared kinds of scene, and the scenes that exist.

use std::{
    collections::HashSet,
    mem,
    path::PathBuf,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    task::{Wake, Waker},
    time::Duration,
};

use apphooks_core::json::{Finite, to_storable};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{
    Handlers, Scene,
    alert_queue::AlertQueue,
    list::SceneList,
    saved::{self, SavedScene, Undrawn},
};
use crate::{
    FormFactor, Monitor, Notification, SceneId, SceneKind, SceneSpec, lock,
    port::{Folder, Port},
    router::Match,
    store::{Content, CrashCounter, Document, Store},
};

/// Why a scene was not opened or changed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The app has not declared a kind of scene with this name.
    #[error("the kind of scene `{0}` is not declared; add it with `.scene(…)`")]
    Undeclared(&'static str),
    /// The scene is not of the kind that the caller passed.
    #[error("the scene is of the kind `{is}`, not `{asked}`")]
    #[non_exhaustive]
    OtherKind {
        /// The name of the scene's kind.
        is: &'static str,
        /// The name of the kind that the caller passed.
        asked: &'static str,
    },
    /// The value cannot be saved as JSON, or a link's parameters do not fit the value's type.
    #[error("a scene cannot have this value: {0}")]
    Value(String),
    /// There is no free monitor for an external display.
    #[error("there is no other monitor to show an external display on; connect one")]
    NoMonitor,
    /// The device does not support the request, or the app runs without a UI. The text says why.
    #[error("{0}")]
    Unsupported(&'static str),
}

apphooks_hook::debug_as_display!(SceneError);

pub(crate) fn to_value(value: impl Serialize) -> Result<Value, SceneError> {
    to_storable(Finite(value)).map_err(|error| SceneError::Value(error.to_string()))
}

/// A [`SceneKind`] with its value's type erased.
pub(crate) struct Kind {
    pub(crate) spec: SceneSpec,
    pub(super) value_of: fn(&Match) -> Result<Value, SceneError>,
    /// Fails for a saved value that is not of the kind's type.
    pub(super) check: fn(&Value) -> serde_json::Result<()>,
}

impl Kind {
    pub(crate) fn new<T: Serialize + DeserializeOwned>(kind: SceneKind<T>) -> Self {
        let value_of = |found: &Match| {
            // Use the canonical path, so that a path with `..` or a symlink finds the same scene.
            let file = found
                .extra::<PathBuf>()
                .map(|path| path.canonicalize().unwrap_or_else(|_| path.clone()));
            if let Some(path) = file
                .and_then(|path| to_value(path).ok())
                .filter(|path| T::deserialize(path).is_ok())
            {
                return Ok(path);
            }
            to_value(found.params::<T>().map_err(|error| SceneError::Value(error.to_string()))?)
        };
        Self { spec: *kind.spec(), value_of, check: |value| T::deserialize(value).map(drop) }
    }
}

pub(crate) struct Registry {
    /// The first kind is the default.
    pub(crate) kinds: Vec<Kind>,
    pub(crate) document: Arc<Document>,
    pub(super) sessions: Mutex<Sessions>,
    /// The app's command handlers, which apply to all scenes.
    pub(crate) handlers: Handlers,
    /// Counts the runs that crashed while they restored their windows.
    pub(super) restore_crashes: CrashCounter,
    pub(crate) push_interest: Arc<PushInterest>,
}

/// Records that a scene has subscribed to pushes. Until then, the runner skips looking for one.
pub(crate) struct PushInterest {
    exists: AtomicBool,
    runner: Waker,
}

impl PushInterest {
    pub(crate) fn exists(&self) -> bool {
        self.exists.load(Ordering::Acquire)
    }

    pub(super) fn waker(self: &Arc<Self>) -> Waker {
        Arc::clone(self).into()
    }
}

impl Wake for PushInterest {
    fn wake(self: Arc<Self>) {
        self.exists.store(true, Ordering::Release);
        self.runner.wake_by_ref();
    }
}

#[derive(Default)]
pub(super) struct Sessions {
    pub(super) scenes: SceneList,
    /// Saved scenes whose kind this release does not declare, or whose value it cannot read.
    pub(super) undeclared: Vec<SavedScene>,
    pub(super) last_id: u64,
    /// The banners that wait for a window.
    pub(super) banners: Vec<(Notification, Duration)>,
    /// The alerts that wait for a window.
    pub(super) alerts: AlertQueue,
    /// The scenes that may have a banner to expire.
    pub(super) with_banners: HashSet<SceneId>,
    pub(super) undrawn: Undrawn,
    pub(super) form_factor: FormFactor,
}

impl Sessions {
    /// Returns the last monitor without an external display's scene. It skips the primary monitor.
    pub(super) fn free_monitor(&self, monitors: &[Monitor]) -> Option<String> {
        let is_free = |name: &&String| {
            self.scenes.iter().all(|scene| scene.state().monitor.as_ref() != Some(name))
        };
        monitors.iter().skip(1).map(|monitor| &monitor.name).rfind(is_free).cloned()
    }
}

impl Registry {
    pub(crate) fn new(kinds: Vec<Kind>, port: &Port, store: &Store) -> Arc<Self> {
        let (form_factor, runner) = (port.profile.form_factor, port.mailbox.waker());
        let registry = Arc::new(Self {
            kinds,
            document: store.document(Folder::Session, "scenes", Content::State, None),
            sessions: Mutex::new(Sessions { form_factor, ..Sessions::default() }),
            handlers: Handlers::default(),
            restore_crashes: store.crash_counter("restoring"),
            push_interest: Arc::new(PushInterest { exists: AtomicBool::new(false), runner }),
        });
        registry.document.set_source(&registry);
        registry
    }

    pub(crate) fn set_form_factor(&self, form_factor: FormFactor) {
        lock(&self.sessions).form_factor = form_factor;
    }

    pub(crate) fn release(&self) {
        let scenes = mem::take(&mut lock(&self.sessions).scenes);
        scenes.iter().for_each(Scene::release);
        self.handlers.clear();
        let _dropped_unlocked = mem::take(&mut lock(&self.sessions).alerts);
    }

    pub(crate) fn kind(&self, name: &'static str) -> Result<&Kind, SceneError> {
        self.kinds.iter().find(|kind| kind.spec.name == name).ok_or(SceneError::Undeclared(name))
    }

    pub(crate) fn bring_to_front(&self, scene: &Scene) {
        if lock(&self.sessions).scenes.bring_to_front(scene.id()) {
            self.document.touch(saved::ORDER);
        }
    }

    pub(crate) fn remove(&self, scene: &Scene) {
        lock(&self.sessions).scenes.remove(scene.id());
        self.document.touch(saved::ORDER);
    }
}
