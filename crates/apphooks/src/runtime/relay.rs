//! Passes each notification response and each push to one scene, however many scenes subscribe.

use std::{
    collections::VecDeque,
    task::{Context, Poll},
};

use apphooks_hook::{DEFAULT_CAPACITY, Envelope};

use crate::{App, Emitter, IncomingPush, NotificationResponse, Scene, SceneHooks, Subscription};

pub(super) struct Relays {
    pub(super) responses: Relay<NotificationResponse>,
    pushes: Relay<IncomingPush>,
    /// Exists only while a scene subscribes, because a push stays stored while a subscription holds
    /// it.
    source: Option<Subscription<IncomingPush>>,
}

impl Relays {
    pub(super) fn new() -> Self {
        Self {
            responses: Relay::new(|hooks| &hooks.notification_response),
            pushes: Relay::new(|hooks| &hooks.push),
            source: None,
        }
    }

    pub(super) fn pass_on(&mut self, app: &App) {
        // Return early: this runs at every turn, and listing the scenes takes time for each scene.
        if self.responses.unread().is_empty() && !app.scene_registry().push_interest.exists() {
            return;
        }
        let scenes = app.scenes().list();
        self.responses.pass_on(&scenes);

        self.pushes.pass_on(&scenes);
        if self.pushes.taker(&scenes).is_none() {
            self.source = None;
            return;
        }
        let source = self.source.get_or_insert_with(|| app.hooks().push().subscribe());
        let waker = app.port().mailbox.waker();
        while let Poll::Ready(Some(push)) = source.poll_envelope(&mut Context::from_waker(&waker)) {
            self.pushes.held.push_back(push);
        }
        self.pushes.pass_on(&scenes);
    }
}

pub(super) struct Relay<T> {
    emitter_of: fn(&SceneHooks) -> &Emitter<T>,
    held: VecDeque<Envelope<T>>,
    /// The scenes that were sent events. A closed scene stays here until its unread events are
    /// taken back.
    sent_to: Vec<Scene>,
}

impl<T: Clone> Relay<T> {
    fn new(emitter_of: fn(&SceneHooks) -> &Emitter<T>) -> Self {
        Self { emitter_of, held: VecDeque::new(), sent_to: Vec::new() }
    }

    pub(super) fn offer(&mut self, event: Envelope<T>) {
        // The oldest can be dropped: if no scene subscribes, the app's own hook delivers these
        // events.
        if self.held.len() == DEFAULT_CAPACITY {
            tracing::debug!("no scene has read the last 4,096 responses; forgot the oldest");
            self.held.pop_front();
        }
        self.held.push_back(event);
    }

    /// Returns the events that no scene has read, after taking back those of scenes that have
    /// unsubscribed.
    fn unread(&mut self) -> &mut VecDeque<Envelope<T>> {
        let emitter_of = self.emitter_of;
        let left =
            self.sent_to.extract_if(.., |scene| !emitter_of(scene.hooks()).has_subscribers());
        let taken_back: Vec<_> =
            left.flat_map(|scene| emitter_of(scene.hooks()).take_waiting_envelopes()).collect();
        taken_back.into_iter().rev().for_each(|event| self.held.push_front(event));
        &mut self.held
    }

    fn taker<'a>(&self, scenes: &'a [Scene]) -> Option<&'a Scene> {
        let subscribed =
            scenes.iter().filter(|scene| (self.emitter_of)(scene.hooks()).has_subscribers());
        subscribed.min_by_key(|scene| (!scene.is_connected(), scene.is_external()))
    }

    fn pass_on(&mut self, scenes: &[Scene]) {
        if self.unread().is_empty() {
            return;
        }
        let Some(taker) = self.taker(scenes) else { return };
        if !self.sent_to.contains(taker) {
            self.sent_to.push(taker.clone());
        }
        while let Some(event) = self.held.pop_front() {
            if (self.emitter_of)(taker.hooks()).send_envelope(event.clone()).is_err() {
                return self.held.push_front(event);
            }
        }
    }
}
