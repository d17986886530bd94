//! `scenes.json`, and the guard against a saved state that crashes the app.

use std::{collections::HashSet, fs, io, path::PathBuf, sync::Arc};

use apphooks_core::scene::Frame;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Linked, Registry, Scene, State, system::Binding};
use crate::{
    App, SceneId, Storage, StorageProblem, lock,
    router::{Navigation, Tab},
    store::{Snapshot, Values},
};

const CRASH_LIMIT: u64 = 3;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SavedScenes {
    last_id: u64,
    /// The one that was in front is last.
    scenes: Vec<SavedScene>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SavedScene {
    id: SceneId,
    kind: String,
    #[serde(default)]
    value: Value,
    #[serde(default)]
    frame: Option<Frame>,
    #[serde(default)]
    navigation: Arc<Navigation>,
    #[serde(default)]
    storage: Values,
    /// The system's id for it, where the system owns the sessions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    session: Option<String>,
}

impl Registry {
    /// Brings the saved sessions back, without windows, and saves all sessions from now on.
    pub(crate) fn load(&self, app: &App) {
        if self.attempts() >= CRASH_LIMIT {
            if self.document.path().exists()
                && let Some(kept_as) = self.document.set_aside("crashed")
            {
                self.document.report(StorageProblem::CrashLoop { kept_as });
            }
            self.end_restoring();
        }
        let saved = self.document.load::<SavedScenes>().unwrap_or_default();
        let mut sessions = lock(&self.sessions);
        sessions.last_id =
            saved.scenes.iter().map(|scene| scene.id.get()).fold(saved.last_id, u64::max);
        let mut ids = HashSet::new();
        for mut saved in saved.scenes {
            // Somebody has copied an entry by hand.
            if !ids.insert(saved.id) {
                sessions.last_id = sessions.last_id.wrapping_add(1);
                saved.id = SceneId::new(sessions.last_id);
            }
            let Some(kind) = self.kinds.iter().find(|kind| kind.spec.name == saved.kind) else {
                sessions.undeclared.push(saved);
                continue;
            };
            let state = State {
                value: saved.value,
                frame: saved.frame,
                link: Linked::Disconnected,
                binding: Binding::saved(saved.session),
                ..State::default()
            };
            let (storage, navigation) = (
                Storage::new(&self.document, saved.storage),
                Arc::unwrap_or_clone(saved.navigation),
            );
            sessions.scenes.push(Scene::new(app, saved.id, &kind.spec, state, storage, navigation));
        }
        app.shared.store.keep(&self.document, |app| app.shared.scenes.snapshot());
    }

    /// Counts one attempt, until [`end_restoring`](Self::end_restoring). The count is the length
    /// of a file, which no kill can garble.
    pub(super) fn begin_restoring(&self) {
        let file = fs::File::options().create(true).append(true).open(self.attempts_path());
        if let Err(error) = file.and_then(|mut file| io::Write::write_all(&mut file, b".")) {
            tracing::warn!("cannot count the attempts to restore: {error}");
        }
    }

    pub(super) fn end_restoring(&self) {
        if let Err(error) = fs::remove_file(self.attempts_path()) {
            tracing::warn!("cannot reset the attempts to restore: {error}");
        }
    }

    fn attempts(&self) -> u64 {
        fs::metadata(self.attempts_path()).map_or(0, |file| file.len())
    }

    fn attempts_path(&self) -> PathBuf {
        self.document.path().with_file_name("restoring")
    }

    fn snapshot(&self) -> Snapshot {
        let sessions = lock(&self.sessions);
        let saved = |scene: &Scene| {
            let state = scene.state();
            SavedScene {
                id: scene.id(),
                kind: scene.kind().name.into(),
                value: state.value.clone(),
                frame: state.frame.clone(),
                navigation: scene.navigation(),
                storage: scene.storage().values(),
                session: state.binding.session.clone(),
            }
        };
        let current = sessions.scenes.iter().filter(|scene| !scene.is_external()).map(saved);
        Snapshot::of(SavedScenes {
            last_id: sessions.last_id,
            scenes: sessions.undeclared.iter().cloned().chain(current).collect(),
        })
    }
}

impl Scene {
    /// Fits restored screens to the routes and tabs of this release.
    pub(super) fn revalidate(&self) {
        let (router, tabs) = (self.app().router(), self.kind().tabs);
        let mut navigation = Navigation::clone(&self.navigation());
        navigation.revalidate(router);
        let declared = Navigation::new(tabs.iter().filter_map(|tab| router.resolve(tab.root).ok()));
        let has_same_tabs =
            navigation.tabs().iter().map(Tab::name).eq(declared.tabs().iter().map(Tab::name));
        if !has_same_tabs && (!tabs.is_empty() || navigation.tabs().len() > 1) {
            navigation = Navigation::default();
        }
        crate::hooks::emit(&self.hooks().navigation, Arc::new(navigation));
    }
}
