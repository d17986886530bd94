//! Delivers the app's events to the pages that listen.
//!
//! The plugin tells a page only *that* an event is waiting. The page then fetches the event with a
//! command, which Tauri checks against the page's permissions, and reports when its handler has
//! ended. The event stays in its queue until that report, so it is not lost if the page unloads.
//!
//! Tauri resends a command if a navigation has cut off the request, so every command here is safe
//! to repeat.

mod item;
mod queue;
#[cfg(test)]
mod tests;
mod topic;

use std::{
    collections::{BTreeMap, BTreeSet},
    future,
    sync::{Arc, Mutex},
    task::{Poll, Waker},
};

use apphooks::{App, Hooks, SceneId};
#[cfg(target_os = "linux")]
pub(crate) use item::MAX_CRASHES;
pub(crate) use item::{Departure, Message, Outcome};
use queue::Queue;
use serde::{Deserialize, Serialize};
pub(crate) use topic::{Topic, phase_name};

use crate::{Error, ErrorKind, lock};

/// A document connects once for each copy of our script that it has loaded.
const MAX_PAGES_IN_WEBVIEW: usize = 16;

/// Identifies one document in one web view. The document gets a new id when it reloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct PageId(u32);

pub(crate) struct Page {
    pub(crate) webview: String,
    pub(crate) window: String,
    pub(crate) scene: Option<SceneId>,
    /// Tells the page that an event is waiting. Returns `false` if the web view no longer exists.
    pub(crate) notify: Box<dyn Fn(Topic) -> bool + Send>,
}

/// The page that sent a command, and the web view from which Tauri received the command.
#[derive(Clone, Copy)]
pub(crate) struct Caller<'a> {
    pub(crate) page: PageId,
    pub(crate) webview: &'a str,
}

pub(crate) struct Pages {
    app: App,
    state: Mutex<State>,
}

/// A queue's topic, and the page that owns the queue. A queue that all pages share has no owner.
type QueueKey = (Topic, Option<PageId>);

struct State {
    pages: BTreeMap<PageId, Page>,
    listeners: BTreeSet<(Topic, PageId)>,
    queues: BTreeMap<QueueKey, Queue>,
    last_id: u32,
    /// Wakes the task that reads the hooks.
    waker: Waker,
    /// Set once the app is quitting. Deliveries that no page has started then wait for the next
    /// run.
    is_quitting: bool,
}

fn queue_key(topic: Topic, page: PageId) -> QueueKey {
    (topic, Some(page).filter(|_| !topic.is_shared()))
}

impl Pages {
    pub(crate) fn new(app: &App) -> Arc<Self> {
        let (pages, listeners, queues) = Default::default();
        let waker = Waker::noop().clone();
        let state = State { pages, listeners, queues, last_id: 0, waker, is_quitting: false };
        Arc::new(Self { app: app.clone(), state: state.into() })
    }

    /// Starts to queue links and responses, so that a page receives them even if Rust handles them
    /// too. Pushes are queued only once a page listens, because a queued push does not count as
    /// done.
    pub(crate) fn start(self: &Arc<Self>) {
        self.change(|state| {
            for topic in [Topic::Open, Topic::NotificationResponse] {
                state.queues.entry((topic, None)).or_insert_with(|| Queue::new(topic, &self.app));
            }
        });
        let (reading, quitting) = (Arc::clone(self), Arc::clone(self));
        self.app.spawn(future::poll_fn(move |cx| {
            reading.change(|state| state.waker.clone_from(cx.waker()));
            Poll::Pending
        }));
        let stop = move |_: &App, _| quitting.change(|state| state.is_quitting = true);
        self.app.on(Hooks::will_terminate, stop).detach();
    }

    pub(crate) fn connect(&self, page: Page) -> Result<PageId, Error> {
        self.change(|state| {
            let others = state.pages.values().filter(|other| other.webview == page.webview);
            if others.count() >= MAX_PAGES_IN_WEBVIEW {
                let why = "a page can connect 16 times at most; load one copy of the package";
                return Err(Error::new(ErrorKind::TooLarge, why));
            }
            state.last_id = state.last_id.wrapping_add(1);
            state.pages.insert(PageId(state.last_id), page);
            Ok(PageId(state.last_id))
        })
    }

    pub(crate) fn listen(&self, caller: Caller<'_>, topic: Topic) -> Result<(), Error> {
        self.change_for(caller, |state| {
            let is_new = state.listeners.insert((topic, caller.page));
            // The page's queue may still exist because a handler is running. Its subscription has
            // already delivered the current state, so subscribe again to get the state anew.
            let queue = state.queues.entry(queue_key(topic, caller.page)).and_modify(|queue| {
                if is_new && !topic.is_shared() {
                    queue.subscribe_again(topic, &self.app);
                }
            });
            queue.or_insert_with(|| Queue::new(topic, &self.app));
        })
    }

    /// Stops offering the page events. A running handler can still report `done`, because that
    /// handler may be the caller.
    pub(crate) fn unlisten(&self, caller: Caller<'_>, topic: Topic) -> Result<(), Error> {
        self.change_for(caller, |state| _ = state.listeners.remove(&(topic, caller.page)))
    }

    /// Returns the event that is assigned to this page, and marks its handler as running.
    pub(crate) fn next(&self, caller: Caller<'_>, topic: Topic) -> Result<Option<Message>, Error> {
        self.change_for(caller, |state| {
            state.queues.get_mut(&queue_key(topic, caller.page))?.begin(caller.page, &self.app)
        })
    }

    /// Records that the page's handlers have ended, even if the page has unloaded since.
    pub(crate) fn done(&self, caller: Caller<'_>, topic: Topic, key: &str, outcome: &Outcome) {
        self.change(|state| {
            if let Some(queue) = state.queues.get_mut(&queue_key(topic, caller.page)) {
                queue.finish(caller.webview, key, outcome);
            }
        });
    }

    /// Takes an event back, because the page that fetched it no longer has a handler for it.
    pub(crate) fn decline(&self, caller: Caller<'_>, topic: Topic) -> Result<(), Error> {
        self.change_for(caller, |state| {
            if let Some(queue) = state.queues.get_mut(&queue_key(topic, caller.page)) {
                queue.take_back(caller.page, Departure::Unload);
            }
        })
    }

    pub(crate) fn remove_webview(&self, label: &str, departure: Departure) {
        self.change(|state| state.remove(|_, page| page.webview == label, departure));
    }

    pub(crate) fn remove_window(&self, label: &str) {
        self.change(|state| state.remove(|_, page| page.window == label, Departure::Unload));
    }

    /// Disconnects all pages, so that the app no longer waits for their answers.
    pub(crate) fn close(&self) {
        self.change(|state| state.remove(|_, _| true, Departure::Unload));
    }

    fn change_for<T>(
        &self,
        caller: Caller<'_>,
        change: impl FnOnce(&mut State) -> T,
    ) -> Result<T, Error> {
        self.change(|state| match state.pages.get(&caller.page) {
            Some(page) if page.webview == caller.webview => Ok(change(state)),
            _ => Err(Error::invalid("this page has been unloaded")),
        })
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let front = self.app.scenes().front().map(|scene| scene.id());
        let mut state = lock(&self.state);
        let result = change(&mut state);
        while let Some(gone) = state.assign(front) {
            state.remove(|id, _| id == gone, Departure::Unload);
        }
        result
    }
}

impl State {
    /// Reads the hooks, and assigns each queue's first event to one page, preferably in the `front`
    /// scene. If a page cannot be reached, this stops and returns that page.
    fn assign(&mut self, front: Option<SceneId>) -> Option<PageId> {
        let Self { pages, listeners, queues, waker, is_quitting, .. } = self;
        queues.retain(|&(topic, owner), queue| {
            queue.release_if(|page| !listeners.contains(&(topic, page)));
            owner.is_none_or(|page| listeners.contains(&(topic, page)) || queue.is_assigned())
        });
        for (&(topic, owner), queue) in queues {
            queue.read(waker);
            if !queue.needs_page() || (*is_quitting && topic.is_shared()) {
                continue;
            }
            let listening = pages.iter().filter(|&(&id, _)| {
                listeners.contains(&(topic, id)) && owner.is_none_or(|owner| owner == id)
            });
            if let Some((&id, page)) = listening.min_by_key(|(_, page)| page.scene != front) {
                queue.assign(id, &page.webview);
                if !(page.notify)(topic) {
                    return Some(id);
                }
            }
        }
        None
    }

    fn remove(&mut self, is_gone: impl Fn(PageId, &Page) -> bool, departure: Departure) {
        for (gone, _) in self.pages.extract_if(.., |id, page| is_gone(*id, page)) {
            self.listeners.retain(|(_, page)| *page != gone);
            self.queues.values_mut().for_each(|queue| queue.take_back(gone, departure));
        }
    }
}
