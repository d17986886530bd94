//! Carries out the ledger's steps: each delivery goes to the scenes, the hooks or the router.

use std::{sync::Arc, time::Duration};

use apphooks_core::{
    Uptime,
    ledger::{EntryKey, Readiness, Step, Waiting},
};

use super::{
    driver::{Driver, Stage, Toolkit},
    idle::Idle,
    trace::TraceEvent,
};
use crate::{
    Activation, ActivationKind, BackgroundTask, DeliveryContent, DeliveryId, FormFactor,
    LaunchReason, Undelivered,
    handles::{
        REQUEST_LIMIT,
        delivery::{self, ActivationReceipt, LinkObserver, admit_activation},
        notification::Order,
        push,
    },
};

/// How long a quit waits for the actions that are running.
const ACTION_LIMIT: Duration = Duration::from_secs(10);

/// Delays the exit while actions run, and while due reminders are shown.
pub(super) struct LastWork {
    began_at: Uptime,
    task: Option<BackgroundTask>,
}

impl Driver {
    /// Adds the command line that started the process to the ledger.
    pub(super) fn admit_cause(&mut self, activation: Activation, id: Option<DeliveryId>) {
        let admitted = admit_activation(&self.app, activation.clone(), id).or_else(|why| {
            // Either a killed copy has accepted this activation already, or the ledger is full.
            delivery::report_if_full(&self.app, why, DeliveryContent::Activation(activation));
            admit_activation(&self.app, Activation::new(ActivationKind::Launch), None)
        });
        if let Ok(key) = admitted {
            self.app.store().ledger(|ledger| {
                ledger.keep(key);
                ledger.mark_cold(key);
            });
            self.app.store().write_entry(key);
            self.release(key);
        }
    }

    /// Lets an entry proceed to its handlers. The first entry of a run is the cause of the launch.
    pub(super) fn release(&mut self, key: EntryKey) {
        let (is_first, manifest) = (!self.lifecycle.is_determined(), self.app.manifest());
        let reason = self.app.store().ledger(|ledger| {
            let (reason, wants_ui) = match ledger.content(key)? {
                DeliveryContent::Activation(it) => (it.launch_reason(), it.is_foreground(manifest)),
                _ => (LaunchReason::Background, false),
            };
            if is_first {
                ledger.mark_cold(key);
            }
            ledger.release(key, wants_ui);
            Some(reason)
        });
        if let Some(reason) = reason {
            self.lifecycle.determine(reason);
        }
        self.idle.reset(self.app.main().now());
    }

    /// Whether an activation should wait to see if the app quits.
    pub(super) fn may_quit(&self) -> bool {
        let main = self.app.main();
        main.has_quit_command() || self.undecided_until().is_some_and(|it| it > main.now())
    }

    pub(super) fn undecided_until(&self) -> Option<Uptime> {
        self.lifecycle.undecided_until().max(self.last_window.undecided_until())
    }

    /// Takes all steps that the app is ready for. Returns whether there were any.
    pub(super) fn advance_deliveries(&mut self) -> bool {
        let mut has_advanced = false;
        while let Some(step) = self.next_step() {
            has_advanced = true;
            match step {
                Step::Present { key, activation, is_inherited } => {
                    self.present(key, activation, is_inherited);
                }
                Step::Offer { key, activation, is_announced } => {
                    self.offer(key, &activation, is_announced);
                }
                Step::Push { key, message } => {
                    self.subscribers.trace(|| TraceEvent::Push(message.bytes().len()));
                    let message = message.localized(self.app.manifest());
                    push::send_to_handlers(&self.app, key, message, self.fetches.remove(&key));
                    self.app.dispatch();
                }
                Step::Remind { key, notification } => {
                    self.app.center().order(Order::Remind(key, Box::new(notification)));
                }
                Step::Report { key, undelivered } => self.report_loss(key, undelivered),
            }
        }
        has_advanced
    }

    pub(super) fn begin_last_work(&mut self) {
        let began_at = self.app.main().now();
        self.last_work = Some(LastWork { began_at, task: Some(self.hold_exit(began_at)) });
    }

    /// Delays the exit while there is work. This runs at every turn, because a guard may still let
    /// an action begin.
    pub(super) fn update_last_work(&mut self) {
        let Some(LastWork { began_at, .. }) = self.last_work else { return };
        let has_work = self.app.router().has_running_action() || self.is_showing_reminders();
        let task = self.last_work.take().and_then(|work| work.task);
        let task = has_work.then(|| task.unwrap_or_else(|| self.hold_exit(began_at)));
        self.last_work = Some(LastWork { began_at, task });
    }

    fn hold_exit(&self, quit_at: Uptime) -> BackgroundTask {
        let left = (quit_at + ACTION_LIMIT).since(self.app.main().now());
        self.app.begin_background_task("a running action", left)
    }

    pub(super) fn is_showing_reminders(&self) -> bool {
        let takes_more = self.lifecycle.has_launched() && self.takes_reminders();
        self.app.store().ledger(|ledger| {
            ledger.has_waiting(Waiting::BeingShown)
                || (takes_more && ledger.has_waiting(Waiting::EarlierReminder))
        })
    }

    /// Whether more reminders may be shown. A slow system must not delay a quit for long, and the
    /// next run shows the remaining reminders.
    fn takes_reminders(&self) -> bool {
        let has_time = |work: &LastWork| self.app.main().now() < work.began_at + REQUEST_LIMIT;
        self.last_work.as_ref().is_none_or(|work| work.task.is_some() && has_time(work))
    }

    fn next_step(&self) -> Option<Step> {
        let lifecycle = &self.lifecycle;
        let awaits_toolkit = match self.toolkit {
            Toolkit::Waiting => !self.scenes.requests.is_empty(),
            Toolkit::Unreachable => true,
            Toolkit::NotWanted | Toolkit::Running => false,
        };
        let readiness = Readiness {
            takes_activations: lifecycle.is_determined()
                && !lifecycle.is_terminating()
                && !self.may_quit(),
            is_headless: self.app.scenes().form_factor() == FormFactor::Headless,
            has_launched: self.stage == Stage::Running && !awaits_toolkit,
            takes_reminders: self.takes_reminders(),
        };
        let now = self.app.port().clock.wall();
        self.app.store().ledger(|ledger| ledger.poll_step(readiness, now))
    }

    fn present(&mut self, key: EntryKey, activation: Activation, is_inherited: bool) {
        if activation.is_foreground(self.app.manifest()) {
            self.idle = Idle::Never;
            if self.toolkit == Toolkit::NotWanted {
                self.toolkit = Toolkit::Running;
            }
            self.injected.is_in_background = false;
        }
        self.scenes.present(key, activation, is_inherited, &mut self.subscribers);
    }

    fn offer(&mut self, key: EntryKey, activation: &Activation, is_announced: bool) {
        let (store, router) = (self.app.store(), self.app.router());
        let receipt = (!is_announced).then(|| ActivationReceipt::new(store, key));
        if let Some(receipt) = &receipt {
            let _handler =
                self.subscribers.hears_activations().then(|| store.transaction(Some(key)));
            self.subscribers.announce_activation(activation, receipt);
        }

        let mut links = activation.links(self.app.manifest());
        let has_routes = !router.is_empty();
        let for_router = Vec::from_iter(links.iter().map(|link| link.is_some() && has_routes));
        let to_open = store.ledger(|ledger| ledger.begin_routing(key, &for_router));
        let presented = self.scenes.offer(key, receipt, to_open.len(), &mut self.subscribers);
        for index in to_open {
            let Some(mut link) = links[index].take() else { continue };
            if let Some(delivery) = activation.delivery() {
                link = link.with_extra(delivery);
            }
            if let Some(presented) = &presented {
                link = link.with_extra(Arc::clone(presented));
            }
            router.open_observed(link, Arc::new(LinkObserver::new(&self.app, key, index)));
        }
    }

    fn report_loss(&mut self, key: EntryKey, undelivered: Undelivered) {
        let store = self.app.store();
        let _handler = store.transaction(Some(key));
        delivery::report(&self.app, undelivered);
        self.app.dispatch();
        store.ledger(|ledger| ledger.handle_reported(key));
        if store.ledger(|ledger| ledger.waiting(key)).is_none() {
            self.scenes.forget_activation(key);
        }
    }
}
