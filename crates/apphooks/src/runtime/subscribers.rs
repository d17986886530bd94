//! Brings the life cycle's events to the delegates and the hooks.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Arc, atomic::Ordering},
};

use apphooks_core::lifecycle::{HoldId, Output};

use super::unread::Unread;
use crate::{
    Activation, ActivationKind, App, Delegate, Emitter, NotificationResponse, Phase, QuitRequest,
    Scene, SceneEvent, WillSleep, WillTerminate,
    hold::Hold,
    hooks::{emit, offer},
    scene::Relays,
};

pub(crate) struct Audience {
    pub(super) app: App,
    pub(super) delegates: Vec<Box<dyn Delegate>>,
    pub(super) relays: Relays,
    pub(super) unread: Unread,
}

impl Audience {
    /// Whether an activation would reach nobody, ever.
    pub(super) fn is_full(&self) -> bool {
        self.app.hooks().activation.is_full()
            && self.delegates.is_empty()
            && self.app.router().is_empty()
    }

    pub(super) fn announce(&mut self, output: Output) {
        let app = self.app.clone();
        let hooks = app.hooks();
        match output {
            Output::WillFinishLaunching(launch) => {
                self.tell(&hooks.will_finish_launching, launch, Delegate::will_finish_launching);
            }
            Output::DidFinishLaunching(launch) => {
                self.tell(&hooks.did_finish_launching, launch, Delegate::did_finish_launching);
            }
            Output::Activation(activation) => self.announce_activation(activation),
            Output::Phase { from, to } => self.announce_phase(from, to),
            Output::QuitRequested { question } => {
                let request = QuitRequest { question: self.hold(question), app: app.clone() };
                self.tell(&hooks.quit_requested, request, Delegate::quit_requested);
            }
            Output::WillTerminate { reason, notice } => {
                let event = WillTerminate { reason, _hold: self.hold(notice) };
                self.tell(&hooks.will_terminate, event, Delegate::will_terminate);
            }
            Output::WillSleep { notice } => {
                let event = WillSleep { _hold: self.hold(notice) };
                self.tell(&hooks.will_sleep, event, Delegate::will_sleep);
            }
            Output::DidWake => self.tell_only(&hooks.did_wake, Delegate::did_wake),
            Output::MemoryWarning(pressure) => {
                self.tell(&hooks.memory_warning, pressure, Delegate::memory_warning);
            }
            Output::TimeChange(change) => {
                self.tell(
                    &hooks.significant_time_change,
                    change,
                    Delegate::significant_time_change,
                );
            }
            Output::ScreenLock(lock) => self.tell(&hooks.screen_lock, lock, Delegate::screen_lock),
            other => tracing::error!(?other, "apphooks-core is newer than apphooks"),
        }
    }

    pub(crate) fn announce_scene(&mut self, scene: &Scene, event: SceneEvent) {
        self.app.sight(|| super::Sighting::Scene(scene.id(), event));
        self.tell(
            &scene.app().hooks().scene_event,
            (scene.clone(), event),
            |delegate, app, (scene, event)| {
                delegate.scene_event(app, scene, *event);
            },
        );
    }

    pub(crate) fn choose_scene_kind(&mut self, activation: &Activation) -> Option<&'static str> {
        self.delegates.iter_mut().find_map(|delegate| {
            let choice = panic::catch_unwind(AssertUnwindSafe(|| {
                delegate.scene_kind(&self.app, activation)
            }));
            choice
                .inspect_err(|_| tracing::error!("a delegate panicked while choosing a scene"))
                .ok()?
        })
    }

    /// Runs the callbacks that are due.
    pub(super) fn dispatch(&self) {
        self.app.shared.dispatcher.dispatch(&mut self.app.clone());
    }

    fn announce_activation(&mut self, activation: Activation) {
        let app = self.app.clone();
        let hooks = app.hooks();
        if activation.is_foreground(app.manifest()) {
            self.tell(&hooks.activation, activation.clone(), Delegate::activation);
        }
        match activation.kind() {
            ActivationKind::Launch if !activation.is_cold() => {
                self.tell(&hooks.reopen, activation, Delegate::reopen);
            }
            ActivationKind::Notification(response) => self.announce_response(response.clone()),
            _ => {}
        }
    }

    pub(super) fn announce_response(&mut self, response: NotificationResponse) {
        let app = self.app.clone();
        self.relays.responses.offer(response.clone());
        self.tell(&app.hooks().notification_response, response, Delegate::notification_response);
        let passed_over = app.shared.responses_passed_over.swap(0, Ordering::Relaxed);
        self.unread.has_delegate |= passed_over < self.delegates.len();
    }

    fn announce_phase(&mut self, from: Phase, to: Phase) {
        let app = self.app.clone();
        let hooks = app.hooks();
        emit(&hooks.phase, to);
        match (from, to) {
            (_, Phase::Active) => {
                self.tell_only(&hooks.did_become_active, Delegate::did_become_active);
            }
            (Phase::Active, _) => {
                self.tell_only(&hooks.will_resign_active, Delegate::will_resign_active);
            }
            (_, Phase::Background) => {
                self.tell_only(&hooks.did_enter_background, Delegate::did_enter_background);
            }
            (_, Phase::Inactive) => {
                self.tell_only(&hooks.will_enter_foreground, Delegate::will_enter_foreground);
            }
        }
    }

    pub(super) fn tell<T: Clone>(
        &mut self,
        hook: &Emitter<T>,
        event: T,
        method: impl Fn(&mut (dyn Delegate + 'static), &App, &T),
    ) {
        // Sent first, so that it stays ahead of whatever the delegates send.
        if self.delegates.is_empty() && self.app.router().is_empty() {
            emit(hook, event.clone());
        } else {
            offer(hook, event.clone());
        }
        for delegate in &mut self.delegates {
            let call = AssertUnwindSafe(|| method(&mut **delegate, &self.app, &event));
            if panic::catch_unwind(call).is_err() {
                tracing::error!(hook = ?hook.hook(), "a delegate panicked");
            }
        }
        drop(event);
        self.dispatch();
    }

    fn tell_only(&mut self, hook: &Emitter<()>, method: fn(&mut (dyn Delegate + 'static), &App)) {
        self.tell(hook, (), |delegate, app, ()| method(delegate, app));
    }

    fn hold(&self, id: HoldId) -> Arc<Hold> {
        Arc::new(Hold::new(id, self.app.mailbox()))
    }
}
