//! Acts on what the platform says of notifications and push.

use super::{Sighting, audience::Audience};
use crate::{
    Activation, ActivationKind, App, Delegate,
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
    pub(super) fn hear(&mut self, news: News) {
        let app = self.app.clone();
        match news {
            News::Gone(id) => drop(app.shared.center.take_delivered(&id)),
            News::Unbooked(id) => app.shared.center.handle_unbooked(&id),
            News::WillPresent(notification, answer) => {
                notification::present_for_system(&app, &notification, answer);
            }
            News::Permission(now) => {
                app.shared.center.retry_overdue(now);
                if now != app.notifications().permission() {
                    emit(&app.hooks().notification_permission, now);
                    app.shared.center.retry_bookings(&app);
                }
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
    }
}
