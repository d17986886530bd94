//! Acts on what the platform says of notifications and push.

use apphooks_core::lifecycle::Input;

use super::{Sighting, audience::Audience};
use crate::{
    Activation, ActivationKind, App, Delegate, NotificationAction, NotificationResponse,
    hooks::emit,
    notification,
    platform::{Cause, News},
};

impl Cause {
    pub(super) fn into_activation(self, app: &App) -> Option<Activation> {
        match self {
            Self::Activation(activation) => Some(activation),
            Self::Reaction(mut reaction) => {
                let token = reaction.token.take();
                let response = app.shared.center.resolve(app, reaction)?;
                Some(Activation::new(ActivationKind::Notification(response)).with_token(token))
            }
        }
    }
}

impl Audience {
    /// Returns what is left for the life cycle.
    pub(super) fn hear(&mut self, news: News) -> Option<Input> {
        let app = self.app.clone();
        match news {
            News::Reaction(reaction) => {
                return Cause::Reaction(reaction).into_activation(&app).map(Input::Activation);
            }
            News::Gone(id) => drop(app.shared.center.take_delivered(&id)),
            News::Unbooked(id) => app.shared.center.handle_unbooked(&id),
            News::WillPresent(notification, answer) => {
                notification::present_for_system(&app, &notification, answer);
            }
            News::Permission(now) if now == app.notifications().permission() => {}
            News::Permission(now) => {
                emit(&app.hooks().notification_permission, now);
                app.shared.center.retry_bookings(&app);
            }
            News::PushState(state) if state == app.push().state() => {}
            News::PushState(state) => {
                app.sight(|| Sighting::PushState(state.clone()));
                self.tell(&app.hooks().push_state, state, Delegate::push_state)
            }
            News::Push(incoming) => {
                app.sight(|| Sighting::Push(incoming.bytes.len()));
                app.shared.pushes.receive(&app, incoming);
            }
        }
        None
    }

    /// Sends the responses that the last run ended without reading.
    pub(super) fn resend_unread(&mut self) {
        for response in self.app.shared.center.take_unread() {
            self.announce_response(response);
        }
    }

    /// Keeps the buttons that nobody has acted on: they brought up no UI that could have.
    pub(super) fn keep_unread(&mut self) {
        if !self.delegates.is_empty() {
            return;
        }
        let unread_by_scenes = self.relays.responses.unread();
        let is_owed = |response: &NotificationResponse| {
            let index = unread_by_scenes.iter().position(|other| other == response);
            index.and_then(|index| unread_by_scenes.remove(index)).is_some()
                && !response.is_foreground(self.app.manifest())
                && *response.action() != NotificationAction::Dismiss
        };
        let mut unread = self.app.hooks().notification_response().subscribe();
        self.app.shared.center.keep_unread(unread.try_iter().filter(is_owed).collect());
    }
}
