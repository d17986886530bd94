//! What the driver does with each event of the platform.

use apphooks_core::{
    Uptime,
    ledger::{EntryKey, Ledger, NotAdmitted},
    lifecycle::Input,
};

use super::{
    driver::{Driver, Stage},
    trace::TraceEvent,
};
use crate::{
    Activation, Delegate, FetchResult, LaunchReason, Permission, PushState,
    emit::emit,
    handles::{delivery::Intake, notification},
    port::{Answer, Incoming, NotificationCall, Payload, PlatformEvent},
};

/// What the launch waits for before the modules start.
#[derive(Default)]
pub(super) struct Connecting {
    is_platform_ready: bool,
    default_cause: Option<(Uptime, Option<Activation>)>,
}

impl Driver {
    pub(super) fn handle_event(&mut self, event: PlatformEvent) {
        let app = self.app.clone();
        match event {
            PlatformEvent::Ready => self.connecting.is_platform_ready = true,
            PlatformEvent::DefaultCause(cause, wait) => {
                self.connecting.default_cause = Some((app.main().now() + wait, cause));
            }
            PlatformEvent::Deliver(incoming) => drop(self.receive(incoming)),
            PlatformEvent::Fetch(incoming, answer) => self.fetch(incoming, answer),
            PlatformEvent::Refresh(name, answer) => {
                self.lifecycle.determine(LaunchReason::Background);
                self.idle.reset(app.main().now());
                self.refreshes.request(&name, answer);
            }
            PlatformEvent::Offer(offer) => self.handle_offer(offer),
            PlatformEvent::Flush(answer) => self.flushes.push(answer),
            PlatformEvent::System(event) => self.handle(Input::System(event)),
            PlatformEvent::Quit(reason) => self.handle(Input::Quit(reason)),
            PlatformEvent::Session(session, event) => {
                for cause in self.scenes.handle_session(&session, event, &mut self.subscribers) {
                    self.receive(cause).ok(); // `receive` reports its own failure.
                }
                self.flush();
                self.advance_deliveries();
                self.scenes.finish_connecting(None, &mut self.subscribers);
                app.main().wake();
            }
            PlatformEvent::FilesChanged(wait) => app.store().merge_at(app.main().now() + wait),
            PlatformEvent::NotificationGone(id) => drop(app.center().take_delivered(&id)),
            PlatformEvent::Unbooked(id) => app.center().handle_unbooked(&id),
            PlatformEvent::WillPresent(notification, answer) => {
                notification::present_for_system(&app, &notification, answer);
            }
            PlatformEvent::Permission(permission) => self.set_permission(permission),
            PlatformEvent::PermissionUnknown => app.port().call(NotificationCall::ReadPermission),
            PlatformEvent::PushState(state) => self.set_push_state(state),
            #[cfg(feature = "tray")]
            PlatformEvent::Tray(event) => self.handle_tray(event),
            #[cfg(target_family = "wasm")]
            PlatformEvent::Page(event) => self.handle_page(event),
        }
        self.flush();
    }

    /// Adds a delivery that the system will not send again to the ledger, and lets it proceed.
    pub(super) fn receive(&mut self, mut incoming: Incoming) -> Result<EntryKey, NotAdmitted> {
        let admitted = Intake::entry_of(&self.app, &mut incoming);
        self.stored.waiting.extend(incoming.stored);
        admitted.inspect(|key| self.release(*key))
    }

    /// Lets the launch finish once the platform is ready and the cause of the launch is known.
    /// Returns the deadline for the cause, while it is unknown.
    pub(super) fn await_cause(&mut self, now: Uptime) -> Option<Uptime> {
        if self.stage != Stage::Connecting {
            return None;
        }
        // A cause that arrived in time counts, even if the main thread was too busy to read it.
        let is_due = |(due, _): &mut _| *due <= now && !self.app.port().mailbox.has_events();
        if let Some((_, cause)) = self.connecting.default_cause.take_if(is_due)
            && !self.lifecycle.is_determined()
        {
            if let Some(activation) = cause {
                self.receive(Payload::Activation(activation).into()).ok();
            }
            self.lifecycle.determine(LaunchReason::Background);
            self.flush();
        }
        if self.connecting.is_platform_ready && self.lifecycle.is_determined() {
            (self.stage, self.times.connected) = (Stage::StartingModules, Some(now));
            self.app.main().wake();
        }
        let due = self.connecting.default_cause.as_ref().map(|(due, _)| *due);
        due.filter(|_| !self.lifecycle.is_determined())
    }

    fn fetch(&mut self, push: Incoming, answer: Answer<FetchResult>) {
        match self.receive(push) {
            Ok(key) => drop(self.fetches.insert(key, answer)),
            Err(NotAdmitted::Repeat) => answer.give(FetchResult::NoData),
            Err(NotAdmitted::Full | NotAdmitted::Invalid) => answer.give(FetchResult::Failed),
        }
    }

    fn set_permission(&mut self, permission: Permission) {
        self.idle.reset(self.app.main().now());
        // Retry even if the permission is unchanged: a notification server that the bus could start
        // may be running now.
        if permission == Permission::Granted {
            self.app.store().ledger(Ledger::retry_reminders);
        }
        if permission != self.app.notifications().permission() {
            emit(&self.app.hooks().notification_permission, permission);
            self.app.center().retry_bookings();
        }
    }

    fn set_push_state(&mut self, state: PushState) {
        self.idle.reset(self.app.main().now());
        if state != self.app.push().state() {
            self.subscribers.trace(|| TraceEvent::PushState(state.clone()));
            self.subscribers.tell(&self.app.hooks().push_state, state, Delegate::push_state);
        }
    }
}
