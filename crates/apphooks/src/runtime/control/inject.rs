//! Plays the system's part, for `apphooks open` and `apphooks send`.

use std::path::Path;

use apphooks_core::lifecycle::Input;

use super::{Answer, Driver, Event};
use crate::{
    Activation, ActivationKind, MemoryPressure, NotificationAction, Phase, QuitReason, Reply,
    ScreenLock, SystemEvent, Target,
    adapter::UiEvent,
    notification::Order,
    platform::{Cause, Reaction},
};

impl Driver {
    pub(super) fn rehearse(&mut self, event: Event) -> Answer<()> {
        if let Some(refusal) = self.lifecycle.refusal() {
            return Err(refusal.to_string());
        }
        match event {
            Event::Open(link) => {
                let kind = ActivationKind::Open(vec![Target::parse(link, Path::new("/"))]);
                self.take(Cause::Activation(Activation::new(kind)));
            }
            Event::Background => self.pretend(Phase::Background),
            Event::Foreground => self.pretend(Phase::Active),
            Event::MemoryWarning => {
                self.system(SystemEvent::MemoryWarning(MemoryPressure::Critical))
            }
            Event::Sleep => {
                self.pretence.is_asleep = true;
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

    fn pretend(&mut self, phase: Phase) {
        self.pretence.is_in_background = phase == Phase::Background;
        let mut phase = phase;
        for scene in self.app.scenes().list() {
            self.director.report(UiEvent::Phase(scene.id(), phase), &mut self.audience);
            phase = phase.min(Phase::Inactive);
        }
        self.app.mailbox().ring();
    }

    fn respond(&mut self, id: Option<&str>, action: NotificationAction) -> Answer<()> {
        let shown = self.app.notifications().delivered();
        let found = shown.iter().rfind(|shown| id.is_none_or(|id| shown.id() == id));
        let found =
            found.ok_or("the app shows no such notification; `apphooks inspect` lists them")?;
        let buttons = self.app.manifest().buttons_of(found);
        if let Some(id) =
            action.button().filter(|id| buttons.iter().all(|button| button.id() != *id))
        {
            let ids: Vec<_> = buttons.iter().map(crate::Button::id).collect();
            return Err(format!("the notification has no button `{id}`; it has {ids:?}"));
        }
        // Given first, so that it does not remove what the app's handlers post.
        let withdrawal = Order::Withdraw(found.id().into(), Reply::new(&self.app).0);
        self.app.shared.center.order(withdrawal);
        self.take(Cause::Reaction(Reaction {
            id: found.id().into(),
            action,
            token: None,
            remote: None,
        }));
        Ok(())
    }
}
