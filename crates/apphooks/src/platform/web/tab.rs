//! Which tab this is, and in which tab a scene opens.
//!
//! A browser copies `sessionStorage` to a duplicate of a tab, and to a tab that the page opens. So
//! such a tab has the scenes of the original tab, and only needs an identity of its own.

use std::{
    io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use apphooks_core::packaging::short_key;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Window};

use super::{Page, has_user_gesture, log_failure, presence, property};
use crate::{
    DeliveryId, SceneId, SceneRole, lock,
    port::{
        Folder, Folders, PageEvent, PlatformEvent, SessionEvent, fs, names_in, random_id, window,
    },
};

const RECORD: &str = "tab";
/// The record for a tab that this tab is opening. It exists only during the call to `window.open`.
const HAND_OVER: &str = "hand-over";
/// The prefix of the name of a window that shows a session, and of a message that carries a link.
const PREFIX: &str = "apphooks ";

/// What the tab was used for before this page loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TabUse {
    New,
    /// An earlier page of the app was here, or in the tab of which this is a duplicate.
    Used,
    /// Another tab has opened this one for a scene.
    HandedOver,
}

#[derive(Clone, Serialize, Deserialize)]
struct Record {
    id: String,
    /// The session of the scene that the tab shows. It begins with the tab's id.
    session: String,
    scene: Option<SceneId>,
    /// The page that has last loaded in the tab.
    page: DeliveryId,
    /// A checksum of the last launch that the launch queue has brought.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    launch: Option<String>,
}

impl Record {
    fn new(scene: Option<SceneId>) -> Self {
        let id = random_id().to_string();
        Self { session: id.clone(), id, scene, page: random_id(), launch: None }
    }

    fn read(path: &Path) -> Option<Self> {
        serde_json::from_str(&fs::read_to_string(path).ok()?).ok()
    }

    fn write(&self, path: &Path) -> io::Result<()> {
        fs::write(path, &serde_json::to_vec(self)?)
    }
}

pub(super) struct Tab {
    folder: PathBuf,
    record: Mutex<Record>,
}

impl Tab {
    pub(super) fn begin(folders: &Folders) -> (Self, TabUse) {
        let folder = folders.get(Folder::Session);
        let [handed, earlier] = [HAND_OVER, RECORD].map(|name| Record::read(&folder.join(name)));
        // The marker exists if the app still runs in the original tab, or has crashed in this tab.
        let is_marked = fs::metadata(&folders.run_marker()).is_ok();
        let is_copy = handed.is_some() || (is_marked && !is_reload());
        // The log's deliveries and the counts of crashes belong to the original tab.
        let is_document =
            |name: &String| Path::new(name).extension().is_some_and(|it| it == "json");
        for name in names_in(folder).iter().filter(|name| is_copy && !is_document(name)) {
            let removed = fs::remove_file(&folder.join(name));
            removed.unwrap_or_else(|error| tracing::warn!("cannot remove `{name}`: {error}"));
        }
        let (record, tab_use) = match (handed, earlier) {
            (Some(handed), _) => (handed, TabUse::HandedOver),
            (None, Some(earlier)) if is_copy => (Record::new(earlier.scene), TabUse::Used),
            (None, Some(earlier)) => (earlier, TabUse::Used),
            (None, None) => (Record::new(None), TabUse::New),
        };
        let tab = Self { folder: folder.into(), record: Mutex::new(record) };
        tab.change(|record| record.page = random_id());
        (tab, tab_use)
    }

    pub(super) fn id(&self) -> String {
        lock(&self.record).id.clone()
    }

    pub(super) fn session(&self) -> String {
        lock(&self.record).session.clone()
    }

    pub(super) fn scene(&self) -> Option<SceneId> {
        lock(&self.record).scene
    }

    pub(super) fn remember(&self, scene: SceneId) {
        self.change(|record| record.scene = Some(scene));
    }

    /// Records a launch, and returns whether it equals the previous launch.
    pub(super) fn repeats_launch(&self, launch: &str) -> bool {
        // A link can be secret, so only its checksum is stored.
        let launch = Some(short_key(launch.as_bytes()));
        let is_repeat = lock(&self.record).launch == launch;
        self.change(|record| record.launch = launch);
        is_repeat
    }

    /// Whether another page of the app has loaded in this tab while this one was cached.
    pub(super) fn is_outdated(&self) -> bool {
        let stored = Record::read(&self.folder.join(RECORD));
        stored.is_some_and(|stored| stored.page != lock(&self.record).page)
    }

    fn change(&self, change: impl FnOnce(&mut Record)) {
        let mut record = lock(&self.record);
        change(&mut record);
        if let Err(error) = record.write(&self.folder.join(RECORD)) {
            tracing::warn!("a reload will not find this tab's scene: {error}");
        }
        // The name lets other tabs raise this tab. A name that other code has set is kept.
        if window().name().is_ok_and(|name| name.is_empty() || name.starts_with(PREFIX)) {
            log_failure("name the tab", window().set_name(&[PREFIX, &record.session].concat()));
        }
    }
}

/// Whether the page was reloaded, or was discarded by the browser to save memory and loaded again.
pub(super) fn is_reload() -> bool {
    let entries = window().performance().map(|it| it.get_entries_by_type("navigation"));
    property(&entries.unwrap_or_default().get(0), "type") == "reload"
        || window().document().is_some_and(|it| property(&it, "wasDiscarded").is_truthy())
}

pub(super) fn listen(page: &Arc<Page>) {
    page.on(&window(), "message", |page, event| {
        let message = event.unchecked_ref::<MessageEvent>();
        // All sandboxed pages have the origin `null`.
        let is_ours = message.origin() == window().origin() && message.origin() != "null";
        let text = message.data().as_string().filter(|_| is_ours);
        if let Some(link) = text.as_ref().and_then(|text| text.strip_prefix(PREFIX)) {
            page.send(PageEvent::Link(link.into()));
        }
    });
}

/// Opens a tab for a scene, or raises the scene's tab. If the browser would refuse that, the scene
/// is shown in this tab.
pub(super) fn open_scene(
    page: &Arc<Page>,
    scene: SceneId,
    session: Option<String>,
    link: Option<String>,
) {
    let was_here = session.as_ref().is_some_and(|session| session.starts_with(&page.tab.id()));
    if was_here || !has_user_gesture() {
        return show_here(page, scene);
    }
    let page = Arc::clone(page);
    // Defer the call, so that the new tab gets the changes that the app is about to make to the
    // scene.
    let open = Closure::once_into_js(move || match open_elsewhere(&page, scene, session, link) {
        Some(session) => {
            page.mailbox.send(PlatformEvent::Session(session, SessionEvent::Elsewhere(scene)))
        }
        None => show_here(&page, scene),
    });
    log_failure("set a timer", window().set_timeout_with_callback(open.unchecked_ref()).map(drop));
}

pub(super) fn show_here(page: &Page, scene: SceneId) {
    let before = page.tab.session();
    page.tab.change(|record| record.session = format!("{}/{scene}", record.id));
    let (role, causes) = (SceneRole::Application, Some(Vec::new()));
    page.tell_session(SessionEvent::Connect { role, requested: Some(scene), causes });
    presence::report_phase(page);
    // Disconnect the old session last, so that the app does not enter the background in between.
    if before != page.tab.session() {
        page.mailbox.send(PlatformEvent::Session(before, SessionEvent::Disconnect));
    }
}

/// Returns the scene's session in the other tab, or `None` if there is no such tab.
fn open_elsewhere(
    page: &Page,
    scene: SceneId,
    session: Option<String>,
    link: Option<String>,
) -> Option<String> {
    page.mailbox.save_now();
    let (record, path) = (Record::new(Some(scene)), page.tab.folder.join(HAND_OVER));
    let log = |error: &io::Error| tracing::warn!("cannot hand a scene to another tab: {error}");
    record.write(&path).inspect_err(log).ok()?;
    // This finds the window with that name, or else opens an empty one.
    let name = [PREFIX, session.as_ref().unwrap_or(&record.session)].concat();
    let other = window().open_with_url_and_target("", &name);
    fs::remove_file(&path).inspect_err(log).ok();

    let other: Window = other.ok()??;
    let address = other.location().href().ok()?;
    if address == "about:blank" {
        other.location().replace(page.addresses.home()).ok()?;
        return Some(record.session);
    }
    // The user may have navigated away from the app in that tab.
    address.starts_with(&page.addresses.base).then_some(())?;
    log_failure("raise a tab", other.focus());
    if let Some(link) = link {
        log_failure("pass on a link", other.post_message(&[PREFIX, &link].concat().into(), "/"));
    }
    session
}
