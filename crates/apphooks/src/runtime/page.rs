//! Keeps a browser's page in step with the scene that it shows: its history, title and size.

use std::{
    mem,
    sync::{Arc, Weak},
};

use apphooks_core::{
    Uptime,
    history::{Entry, History},
    ledger::Waiting,
    questions::Vote,
    scene::SceneInput,
};
use serde_json::Value;

use super::{driver::Driver, questions::Asker};
use crate::{
    Activation, App, Geometry, Link, Scene, SceneId,
    adapter::UiEvent,
    handles::scene::{Reuse, SceneCommand},
    port::{PageCall, PageEvent, PlatformCall},
    router::Navigation,
};

pub(super) struct Page {
    history: History,
    /// The navigation that was last written to the history.
    followed: Weak<Navigation>,
    scene: Option<SceneId>,
    title: String,
    geometry: Option<Geometry>,
    asks_before_leaving: bool,
}

impl Page {
    pub(super) fn new(app: &App) -> Self {
        app.hooks().quit_requested.watch_subscribers(app.port().mailbox.waker());
        Self {
            history: History::default(),
            followed: Weak::new(),
            scene: None,
            title: app.manifest().name().into(),
            geometry: None,
            asks_before_leaving: false,
        }
    }

    pub(super) fn deadline(&self, now: Uptime) -> Option<Uptime> {
        self.history.poll_deadline().filter(|deadline| *deadline > now)
    }
}

impl Driver {
    pub(super) fn handle_page(&mut self, event: PageEvent) {
        match event {
            PageEvent::Moved(entry, address) => self.handle_move(entry, address),
            PageEvent::Resized(geometry) => self.page.geometry = Some(geometry),
            PageEvent::Leads(is_leader) => self.is_leader = is_leader,
            PageEvent::MayLeave(answer) => {
                self.ask_to_quit(Asker::Handle(answer.map(|vote| vote == Vote::QUIT)));
            }
            PageEvent::Link(link) => {
                if let Some(scene) = self.app.scenes().front() {
                    scene.open(Link::new(link).deep());
                }
            }
            PageEvent::Outdated => {
                self.app.store().close();
                self.app.restart();
            }
        }
    }

    pub(super) fn update_page(&mut self, now: Uptime) {
        let is_asked = self.subscribers.hears_quit_requests();
        if mem::replace(&mut self.page.asks_before_leaving, is_asked) != is_asked {
            self.call_page(PageCall::AskBeforeLeaving(is_asked));
        }
        let Some(scene) = self.app.scenes().front() else { return };
        if self.page.scene.replace(scene.id()) != self.page.scene {
            self.call_page(PageCall::Remember(scene.id()));
        }
        if let Some(geometry) = self.page.geometry.clone() {
            self.scenes.report(UiEvent::Geometry(scene.id(), geometry), &mut self.subscribers);
        }
        if mem::replace(&mut self.page.title, scene.title()) != self.page.title {
            self.call_page(PageCall::SetTitle(scene.title()));
        }
        // An app without routes may have a router of its own.
        if self.is_running() && !self.app.router().is_empty() {
            self.follow_screens(&scene, now);
        }
    }

    /// Handles a command that closes this tab's scene, unless the scene is of the app's first kind.
    /// Each scene is the last window of its tab, but only closing a scene of the first kind is a
    /// quit. Returns whether `command` was handled.
    pub(super) fn close_in_tab(&mut self, command: &SceneCommand) -> bool {
        let (app, SceneCommand::Input(id, SceneInput::Close)) = (self.app.clone(), command) else {
            return false;
        };
        let first = app.scenes().default_kind().map(|kind| kind.spec.name);
        if app.scenes().front().is_none_or(|it| it.id() != *id || Ok(it.kind().name) == first) {
            return false;
        }
        if app.port().ask(|answer| PlatformCall::Page(PageCall::CloseTab(answer))) != Some(true) {
            self.scenes.report(UiEvent::Discarded(*id), &mut self.subscribers);
            match app.scenes().front_or_default() {
                Ok(scene) => self.show_in_this_tab(&scene),
                Err(error) => tracing::error!("the tab has no scene left: {error}"),
            }
        }
        true
    }

    fn handle_move(&mut self, entry: Option<Entry>, address: Option<Activation>) {
        let entry = entry.and_then(|entry| Some((self.app.scenes().get(entry.scene)?, entry)));
        self.page.followed = Weak::new();
        if !self.page.history.handle_arrival(entry.as_ref().map(|(_, entry)| entry)) {
            return;
        }
        if let Some((scene, entry)) = entry {
            scene.return_to(entry.navigation);
            self.show_in_this_tab(&scene);
        } else if let Some(address) = address {
            self.receive(address.into()).ok(); // `receive` reports its own failure.
        } else if !self.app.router().is_empty() {
            self.show_first_screen();
        }
    }

    fn show_first_screen(&self) {
        let scenes = self.app.scenes();
        let first = scenes.default_kind();
        match first.and_then(|kind| scenes.find_or_create(kind, Value::Null, Reuse::SameValue)) {
            Ok(scene) => {
                scene.navigate(mem::take);
                scene.begin_navigation();
                self.show_in_this_tab(&scene);
            }
            Err(error) => tracing::error!("the app's address has no scene: {error}"),
        }
    }

    fn show_in_this_tab(&self, scene: &Scene) {
        if !scene.is_connected() {
            self.call_page(PageCall::Show(scene.id()));
        }
    }

    fn follow_screens(&mut self, scene: &Scene, now: Uptime) {
        let (history, navigation) = (&self.page.history, scene.navigation());
        let is_current = self.page.followed.ptr_eq(&Arc::downgrade(&navigation))
            && history.poll_deadline().is_none();
        // The tab may be about to get another scene.
        let is_changing = self.app.main().has_commands() || self.app.port().mailbox.has_events();
        // An address stays as it was typed until its link has opened.
        let has_waiting = |why| self.app.store().ledger(|ledger| ledger.has_waiting(why));
        let awaits_link = history.is_at_foreign_entry()
            && [Waiting::Router, Waiting::Suspension].into_iter().any(has_waiting);
        if is_current || is_changing || awaits_link {
            return;
        }
        self.page.followed = Arc::downgrade(&navigation);
        match self.page.history.follow(scene.id(), &navigation, now) {
            Ok(steps) => steps.into_iter().for_each(|it| self.call_page(PageCall::History(it))),
            Err(error) => tracing::error!("cannot put the screens into the history: {error}"),
        }
    }

    fn call_page(&self, call: PageCall) {
        self.app.port().call(PlatformCall::Page(call));
    }
}
