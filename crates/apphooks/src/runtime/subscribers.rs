//! Sends events to the delegates and the hooks.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::Arc,
};

use apphooks_core::{
    ledger::EntryKey,
    lifecycle::{HoldId, Output},
};
use apphooks_hook::Receipt;

use super::{relay::Relays, trace::TraceEvent};
use crate::{
    Activation, ActivationKind, App, Delegate, Emitter, Phase, Scene, SceneEvent, WillSleep,
    WillTerminate,
    emit::{emit, emit_change, offer, offer_envelopes},
    handles::{Hold, delivery::ActivationReceipt},
};

pub(super) struct Subscribers {
    app: App,
    delegates: Vec<Box<dyn Delegate>>,
    pub(super) relays: Relays,
    pub(super) trace: Emitter<TraceEvent>,
}

impl Subscribers {
    pub(super) fn new(app: &App, delegates: Vec<Box<dyn Delegate>>) -> Self {
        Self { app: app.clone(), delegates, relays: Relays::new(), trace: Emitter::live() }
    }

    /// Whether a plain launch would be lost: its hook is full, and nothing else would receive it.
    pub(super) fn is_full(&self) -> bool {
        self.app.hooks().activation.is_full()
            && !self.app.hooks().open.has_subscribers()
            && self.delegates.is_empty()
            && self.app.router().is_empty()
    }

    /// Whether announcing an activation may run any of the app's code.
    pub(super) fn hears_activations(&self) -> bool {
        let hooks = self.app.hooks();
        !self.delegates.is_empty()
            || hooks.activation.has_subscribers()
            || hooks.open.has_subscribers()
            || hooks.notification_response.has_subscribers()
    }

    pub(super) fn hears_quit_requests(&self) -> bool {
        !self.delegates.is_empty() || self.app.hooks().quit_requested.has_subscribers()
    }

    pub(super) fn trace(&self, event: impl FnOnce() -> TraceEvent) {
        if self.trace.has_subscribers() {
            emit(&self.trace, event());
        }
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
            Output::Phase { from, to } => self.announce_phase(from, to),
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
            Output::Motion(motion) => emit_change(&hooks.motion, motion),
            other => tracing::error!(?other, "apphooks-core is newer than apphooks"),
        }
    }

    pub(super) fn announce_scene(&mut self, scene: &Scene, event: SceneEvent) {
        self.trace(|| TraceEvent::Scene(scene.id(), event));
        self.tell(
            &scene.app().hooks().scene_event,
            (scene.clone(), event),
            |delegate, app, (scene, event)| {
                delegate.scene_event(app, scene, *event);
            },
        );
    }

    pub(super) fn choose_scene_kind(
        &mut self,
        key: EntryKey,
        activation: &Activation,
    ) -> Option<&'static str> {
        let _handler =
            (!self.delegates.is_empty()).then(|| self.app.store().transaction(Some(key)));
        self.delegates.iter_mut().find_map(|delegate| {
            let choice = panic::catch_unwind(AssertUnwindSafe(|| {
                delegate.scene_kind(&self.app, activation)
            }));
            choice
                .inspect_err(|_| tracing::error!("a delegate panicked while choosing a scene"))
                .ok()?
        })
    }

    /// Sends the activation to the delegates and the hooks. `receipt` records when one has received
    /// it.
    pub(super) fn announce_activation(
        &mut self,
        activation: &Activation,
        receipt: &ActivationReceipt,
    ) {
        self.trace(|| TraceEvent::Activation(activation.clone()));
        let app = self.app.clone();
        let hooks = app.hooks();
        if activation.is_foreground(app.manifest()) {
            self.deliver(&hooks.activation, activation, receipt, Delegate::activation);
        }
        match activation.kind() {
            ActivationKind::Launch if !activation.is_cold() => {
                self.tell(&hooks.reopen, activation.clone(), Delegate::reopen);
            }
            ActivationKind::Open(_) | ActivationKind::Widget(_) => {
                offer_envelopes(&hooks.open, receipt.attach_to_targets(activation));
                app.dispatch();
            }
            ActivationKind::Notification(response) => {
                self.relays.responses.offer(receipt.attach(response.clone()));
                let hook = &hooks.notification_response;
                self.deliver(hook, response, receipt, Delegate::notification_response);
            }
            _ => {}
        }
    }

    /// Like [`tell`](Self::tell), for an event that belongs to a delivery.
    fn deliver<T: Clone>(
        &mut self,
        hook: &Emitter<T>,
        event: &T,
        receipt: &ActivationReceipt,
        method: impl Fn(&mut (dyn Delegate + 'static), &App, &T),
    ) {
        offer_envelopes(hook, [receipt.attach(event.clone())]);
        self.call_delegates(hook, event, method);
        if self.app.take_default_method_count() < self.delegates.len() {
            receipt.read();
        }
        self.app.dispatch();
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
        // Send to the hook first, so that this event stays ahead of the events that delegates
        // cause.
        if self.delegates.is_empty() && self.app.router().is_empty() {
            emit(hook, event.clone());
        } else {
            offer(hook, event.clone());
        }
        self.call_delegates(hook, &event, method);
        drop(event);
        self.app.dispatch();
    }

    fn call_delegates<T>(
        &mut self,
        hook: &Emitter<T>,
        event: &T,
        method: impl Fn(&mut (dyn Delegate + 'static), &App, &T),
    ) {
        for delegate in &mut self.delegates {
            let call = AssertUnwindSafe(|| method(&mut **delegate, &self.app, event));
            if panic::catch_unwind(call).is_err() {
                tracing::error!(hook = ?hook.hook(), "a delegate panicked");
            }
        }
    }

    fn tell_only(&mut self, hook: &Emitter<()>, method: fn(&mut (dyn Delegate + 'static), &App)) {
        self.tell(hook, (), |delegate, app, ()| method(delegate, app));
    }

    fn hold(&self, id: HoldId) -> Arc<Hold> {
        Arc::new(Hold::new(id, self.app.main()))
    }
}
