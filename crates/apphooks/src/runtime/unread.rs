//! Keeps the buttons that nobody has acted on: they brought up no UI that could have.

use super::audience::Audience;
use crate::{NotificationAction, NotificationResponse};

#[derive(Default)]
pub(super) struct Unread {
    /// A delegate has a method for responses, and so hears all of them.
    pub(super) has_delegate: bool,
    /// How many waited in the app's hook and for a scene, when those were last stored.
    stored: (usize, usize),
}

impl Audience {
    /// Sends the responses that the last run ended without reading.
    pub(super) fn resend_unread(&mut self) {
        for response in self.app.shared.center.take_from_last_run() {
            self.announce_response(response);
        }
        self.store_waiting();
    }

    /// Stores those that wait for a subscriber, so that they outlast a crash too.
    ///
    /// One that a subscriber has is left out until the exit, because nothing tells when it is read.
    pub(super) fn store_waiting(&mut self) {
        let hook = &self.app.hooks().notification_response;
        let waiting = match (hook.unread(), self.relays.responses.unread().len()) {
            (0, _) | (_, 0) => (0, 0),
            _ if hook.has_subscribers() => (0, 0),
            counts => counts,
        };
        if std::mem::replace(&mut self.unread.stored, waiting) != waiting {
            let owed = if waiting == (0, 0) { Vec::new() } else { self.owed() };
            self.app.shared.center.set_unread(owed);
        }
    }

    /// Stores all that nobody has read, at the exit.
    pub(super) fn store_unread(&mut self) {
        let owed = self.owed();
        self.app.shared.center.set_unread(owed);
    }

    fn owed(&mut self) -> Vec<NotificationResponse> {
        if self.unread.has_delegate {
            return Vec::new();
        }
        let mut unread_by_scenes = self.relays.responses.unread().clone();
        let mut owed = self.app.hooks().notification_response.unseen();
        owed.retain(|response| {
            let index = unread_by_scenes.iter().position(|other| other == response);
            index.and_then(|index| unread_by_scenes.remove(index)).is_some()
                && !response.is_foreground(self.app.manifest())
                && *response.action() != NotificationAction::Dismiss
        });
        owed
    }
}
