//! Saves and restores `scenes.json`, and recovers from a saved state that crashes the app.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use apphooks_core::scene::Frame;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Binding, Connectedness, Registry, Scene, State, attached::Attachment};
use crate::{
    App, Delivery, DeliveryId, SceneId, Storage, StorageProblem, Target, Undelivered,
    UndeliveredReason,
    handles::delivery,
    lock,
    router::{Navigation, Tab},
    store::{Change, Json, Snapshot, Source, Values, from_part, set_or_remove, to_part},
};

const CRASH_LIMIT: u32 = 3;

/// The keys of the document's parts in the log: the order of the scenes, each scene, each value of
/// a scene's storage, and each link whose screen has not been drawn yet.
pub(super) const ORDER: &str = "order";
const SCENE: &str = "scene/";
const STORAGE: &str = "storage/";
const UNDRAWN: &str = "undrawn/";

pub(super) fn scene_key(id: SceneId) -> String {
    format!("{SCENE}{id}")
}

pub(super) fn storage_prefix(id: SceneId) -> String {
    format!("{STORAGE}{id}/")
}

/// The links from outside the app whose screens are in the log, and not yet in the file.
///
/// Such a screen may crash the app. The file then still has the scenes without that screen.
#[derive(Default)]
pub(super) struct Undrawn {
    links: HashMap<String, UndrawnLink>,
    /// If this run ends now, it counts as a crash while restoring.
    is_restoring: bool,
}

#[derive(Serialize, Deserialize)]
struct UndrawnLink {
    id: DeliveryId,
    at: Timestamp,
    /// 0 if the count of crashes while restoring includes the run that showed the link, else 1.
    uncounted_runs: u32,
}

#[derive(Serialize, Deserialize)]
struct Order {
    last_id: u64,
    ids: Vec<SceneId>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SavedScenes {
    last_id: u64,
    /// The scene that was in front is last.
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
    /// The system's id for the session, where the system owns the scenes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    session: Option<String>,
    /// The app's name for the window, if the app opens it by itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    window: Option<String>,
}

impl SavedScenes {
    fn renumber_copies(&mut self) {
        self.last_id = self.scenes.iter().map(|scene| scene.id.get()).fold(self.last_id, u64::max);
        let mut ids = HashSet::new();
        // Two scenes have the same id if a user has copied an entry in the file by hand.
        for copy in self.scenes.iter_mut().filter(|scene| !ids.insert(scene.id)) {
            self.last_id = self.last_id.wrapping_add(1);
            copy.id = SceneId::new(self.last_id);
        }
    }

    fn replay(&mut self, changes: Vec<Change>) {
        let mut ids = Vec::from_iter(self.scenes.iter().map(|scene| scene.id));
        let mut by_id: HashMap<_, _> = self.scenes.drain(..).map(|it| (it.id, it)).collect();
        for change in &changes {
            if change.key == ORDER
                && let Some(order) = from_part::<Order>(change)
            {
                (self.last_id, ids) = (self.last_id.max(order.last_id), order.ids);
            } else if change.key.starts_with(SCENE)
                && let Some(scene) = from_part::<SavedScene>(change)
            {
                let storage = by_id.remove(&scene.id).map(|old| old.storage).unwrap_or_default();
                by_id.insert(scene.id, SavedScene { storage, ..scene });
            }
        }
        for Change { key, value, .. } in changes {
            if let Some((id, key)) = split_storage_key(&key)
                && let Some(scene) = by_id.get_mut(&id)
            {
                set_or_remove(&mut scene.storage, key.into(), value);
            }
        }
        self.scenes = ids.iter().filter_map(|id| by_id.remove(id)).collect();
    }
}

fn split_storage_key(key: &str) -> Option<(SceneId, &str)> {
    let (id, key) = key.strip_prefix(STORAGE)?.split_once('/')?;
    Some((SceneId::new(id.parse().ok()?), key))
}

impl Registry {
    /// Restores the saved scenes, without opening their windows.
    pub(crate) fn load(&self, app: &App) {
        let changes = self.without_what_crashes(app, self.document.take_recovered());
        let mut saved = self.document.load::<SavedScenes>().unwrap_or_default();
        saved.renumber_copies();
        saved.replay(changes);

        let mut sessions = lock(&self.sessions);
        sessions.last_id = saved.last_id;
        for saved in saved.scenes {
            let Some(kind) = self.kinds.iter().find(|kind| kind.spec.name == saved.kind) else {
                sessions.undeclared.push(saved);
                continue;
            };
            // A scene need not have a value, whatever the type of its kind.
            if let Err(error) = (kind.check)(&saved.value)
                && !saved.value.is_null()
            {
                let (kind, cause) = (saved.kind.clone(), error.to_string());
                self.document.report(StorageProblem::SceneValue { kind, cause });
                sessions.undeclared.push(saved);
                continue;
            }
            let state = State {
                value: saved.value,
                frame: saved.frame,
                link: Connectedness::Disconnected,
                attachment: Attachment::named(saved.window),
                binding: Binding { session: saved.session, ..Binding::default() },
                ..State::default()
            };
            let storage = Storage::new(&self.document, storage_prefix(saved.id), saved.storage);
            let navigation = Arc::unwrap_or_clone(saved.navigation);
            sessions.scenes.push(Scene::new(app, saved.id, &kind.spec, state, storage, navigation));
        }
    }

    /// Counts this run as a crash while restoring, until [`end_restoring`](Self::end_restoring).
    pub(crate) fn begin_restoring(&self) {
        lock(&self.sessions).undrawn.is_restoring = true;
        self.restore_crashes.increase();
    }

    pub(crate) fn end_restoring(&self) {
        lock(&self.sessions).undrawn.is_restoring = false;
        self.restore_crashes.reset();
    }

    /// Records that a link from outside the app is about to change the screens.
    pub(super) fn note_undrawn(&self, delivery: Delivery) {
        let (id, undrawn) = (delivery.id(), &mut lock(&self.sessions).undrawn);
        let uncounted_runs = (!undrawn.is_restoring).into();
        let (key, at) = (format!("{UNDRAWN}{id}"), delivery.received_at());
        undrawn.links.insert(key.clone(), UndrawnLink { id, at, uncounted_runs });
        self.document.touch(key);
        // The link stays in `undrawn` until the file is rewritten.
        self.document.rewrite_soon();
    }

    /// Called when a window opens. After a link, this postpones saving until the window has drawn.
    pub(crate) fn await_first_frame(&self) {
        if !lock(&self.sessions).undrawn.links.is_empty() {
            self.document.set_postponed(true);
        }
    }

    pub(crate) fn handle_first_frame(&self) {
        self.document.set_postponed(false);
    }

    /// Returns the logged changes to replay. After three crashes, it drops the screens of the last
    /// links, or all saved scenes if there are no such links.
    fn without_what_crashes(&self, app: &App, mut changes: Vec<Change>) -> Vec<Change> {
        if app.store().ledger(|ledger| ledger.has_crashed_in_handler()) {
            self.restore_crashes.decrease();
        }
        let crashes = u32::try_from(self.restore_crashes.count()).unwrap_or(u32::MAX);
        let links = changes.iter().filter(|change| change.key.starts_with(UNDRAWN));
        let links = Vec::from_iter(links.filter_map(from_part::<UndrawnLink>));
        let uncounted = links.last().map_or(0, |link| link.uncounted_runs);
        if crashes.saturating_add(uncounted) < CRASH_LIMIT {
            self.document.set_postponed(!links.is_empty());
            return changes;
        }

        // The next commit then overwrites these changes in the log.
        for change in &changes {
            self.document.touch(&*change.key);
        }
        self.restore_crashes.reset();
        if links.is_empty() {
            if self.document.exists()
                && let Some(kept_as) = self.document.set_aside("crashed")
            {
                self.document.report(StorageProblem::CrashLoop { kept_as });
            }
            return Vec::new();
        }
        for UndrawnLink { id, at, .. } in links {
            let delivery = Delivery::new(id, at, CRASH_LIMIT);
            delivery::report(app, Undelivered::new(delivery, None, UndeliveredReason::GivenUp));
        }
        changes.retain(|change| change.key.starts_with(STORAGE));
        changes
    }
}

impl Source for Registry {
    fn part(&self, key: &str) -> Option<Json> {
        let sessions = lock(&self.sessions);
        let find = |id| sessions.scenes.get(id).filter(|scene| scene.is_saved());
        if let Some(id) = key.strip_prefix(SCENE) {
            to_part(&find(SceneId::new(id.parse().ok()?))?.saved(Values::new()))
        } else if let Some((id, key)) = split_storage_key(key) {
            find(id)?.storage().raw(key)
        } else if key == ORDER {
            let current = sessions.scenes.iter().filter(|scene| scene.is_saved());
            let ids = sessions.undeclared.iter().map(|it| it.id).chain(current.map(Scene::id));
            to_part(&Order { last_id: sessions.last_id, ids: ids.collect() })
        } else {
            to_part(sessions.undrawn.links.get(key)?)
        }
    }

    fn snapshot(&self) -> Option<Snapshot> {
        let mut sessions = lock(&self.sessions);
        sessions.undrawn.links.clear();
        let current = sessions.scenes.iter().filter(|scene| scene.is_saved());
        let current = current.map(|scene| scene.saved(scene.storage().values()));
        let scenes = sessions.undeclared.iter().cloned().chain(current).collect();
        Some(Snapshot::of(1, SavedScenes { last_id: sessions.last_id, scenes }))
    }
}

impl Scene {
    fn is_saved(&self) -> bool {
        !self.is_external() && !self.state().has_secret_value
    }

    fn saved(&self, storage: Values) -> SavedScene {
        let state = self.state();
        SavedScene {
            id: self.id(),
            kind: self.kind().name.into(),
            value: state.value.clone(),
            frame: state.frame.clone(),
            navigation: self.navigation(),
            storage,
            session: state.binding.session.clone(),
            window: state.attachment.name.clone(),
        }
    }

    /// Whether the scene's value or its top screen is left out when the scene is saved.
    #[cfg(target_family = "wasm")]
    pub(crate) fn has_secret(&self) -> bool {
        !self.is_saved() || self.navigation().top().is_some_and(|top| top.matched().is_secret())
    }

    /// Shows the screens of an entry in the browser's history.
    #[cfg(target_family = "wasm")]
    pub(crate) fn return_to(&self, mut saved: Navigation) {
        saved.revalidate(self.app().router());
        saved.restore_paths(Target::file_of);
        if !self.app().shows_launch_screen() {
            return self.navigate(|navigation| navigation.return_to(saved));
        }
        // The guards are checked when the launch screen ends, because their modules start first.
        let mut navigation = Navigation::clone(&self.navigation());
        navigation.return_to(saved);
        self.set_navigation(navigation);
    }

    /// Adapts the restored screens to the routes and tabs that this release declares.
    pub(crate) fn revalidate(&self) {
        let (router, tabs) = (self.app().router(), self.kind().tabs);
        let mut navigation = Navigation::clone(&self.navigation());
        navigation.revalidate(router);
        navigation.restore_paths(Target::file_of);
        let declared = Navigation::new(tabs.iter().filter_map(|tab| router.resolve(tab.root).ok()));
        let has_same_tabs =
            navigation.tabs().iter().map(Tab::name).eq(declared.tabs().iter().map(Tab::name));
        if !has_same_tabs && (!tabs.is_empty() || navigation.tabs().len() > 1) {
            navigation = Navigation::default();
        }
        crate::emit::emit(&self.hooks().navigation, Arc::new(navigation));
    }
}
