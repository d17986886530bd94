//! Injects system events into the app, for `apphooks open` and `apphooks send`.

use std::path::Path;

use apphooks_core::lifecycle::Input;

use super::{Answer, Driver, Event};
use crate::{
    Activation, ActivationKind, MemoryPressure, NotificationAction, NotificationResponse, Phase,
    QuitReason, ScreenLock, SystemEvent, Target,
    adapter::UiEvent,
    port::{Payload, Refusal},
};

impl Driver {
    pub(super) fn inject(&mut self, event: Event) -> Answer<()> {
        if self.lifecycle.is_terminating() {
            return Err(Refusal::Exiting.to_string());
        }
        match event {
            Event::Open(link) => {
                let kind = ActivationKind::Open(vec![Target::parse(link, Path::new("/"))]);
                return self.deliver(Payload::Activation(Activation::new(kind)));
            }
            Event::Background => self.set_phase(Phase::Background),
            Event::Foreground => self.set_phase(Phase::Active),
            Event::MemoryWarning => {
                self.system(SystemEvent::MemoryWarning(MemoryPressure::Critical))
            }
            Event::Sleep => {
                self.injected.is_asleep = true;
                self.system(SystemEvent::WillSleep);
            }
            Event::Wake => self.system(SystemEvent::DidWake),
            Event::Lock => self.system(SystemEvent::ScreenLock(ScreenLock::Locked)),
            Event::Unlock => self.system(SystemEvent::ScreenLock(ScreenLock::Unlocked)),
            Event::Quit => self.handle(Input::Quit(QuitReason::User)),
            Event::Respond(id, action) => return self.respond(id.as_deref(), action),
        }
        Ok(())
    }

    fn system(&mut self, event: SystemEvent) {
        self.handle(Input::System(event));
    }

    fn set_phase(&mut self, phase: Phase) {
        self.injected.is_in_background = phase == Phase::Background;
        let mut phase = phase;
        for scene in self.app.scenes().list() {
            self.scenes.report(UiEvent::Phase(scene.id(), phase), &mut self.subscribers);
            phase = phase.min(Phase::Inactive);
        }
        self.app.main().wake();
    }

    fn respond(&mut self, id: Option<&str>, action: NotificationAction) -> Answer<()> {
        let shown = self.app.notifications().delivered();
        let found = shown.iter().rfind(|shown| id.is_none_or(|id| shown.id() == id));
        let found =
            found.ok_or("the app shows no such notification; `apphooks inspect` lists them")?;
        let buttons = found.buttons(self.app.manifest());
        if let Some(id) =
            action.button().filter(|id| buttons.iter().all(|button| button.id() != *id))
        {
            let ids: Vec<_> = buttons.iter().map(crate::Button::id).collect();
            return Err(format!("the notification has no button `{id}`; it has {ids:?}"));
        }
        let response = NotificationResponse::new(found.clone(), action);
        // Remove the notification first, so that this cannot remove one that a handler posts.
        self.app.notifications().remove_delivered(response.id());
        self.deliver(Payload::Activation(Activation::new(ActivationKind::Notification(response))))
    }

    fn deliver(&mut self, payload: Payload) -> Answer<()> {
        let received = self.receive(payload.into());
        self.flush();
        self.advance_deliveries();
        received.map(drop).map_err(|_| Refusal::Full.to_string())
    }
}
