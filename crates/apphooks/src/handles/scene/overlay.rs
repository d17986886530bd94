//! The layer above a scene's modals: banners and the privacy cover.

use std::time::Duration;

use apphooks_core::Uptime;

use super::Scene;
use crate::{
    Activation, ActivationKind, Notification, NotificationAction, NotificationResponse, Phase,
    ScreenLock, emit::emit_change, lock, port::PlatformEvent,
};

#[derive(Default)]
pub(crate) struct Overlay {
    /// Each with the time at which it goes.
    banners: Vec<(Notification, Uptime)>,
    has_privacy_cover: bool,
}

impl Scene {
    /// Shows a banner above everything in the scene for `duration`, in place of one with its id.
    ///
    /// A click on it is a response, as to any notification.
    pub fn show_banner(&self, banner: Notification, duration: Duration) {
        let until = self.app().main().now() + duration;
        self.change_banners(|banners| {
            banners.retain(|(other, _)| other.id() != banner.id());
            banners.push((banner, until));
        });
        lock(&self.app().scene_registry().sessions).with_banners.insert(self.id());
        self.app().main().wake();
    }

    /// Removes a banner, and returns it.
    pub fn dismiss_banner(&self, id: &str) -> Option<Notification> {
        self.change_banners(|banners| {
            banners.extract_if(.., |(banner, _)| banner.id() == id).next()
        })
        .map(|(banner, _)| banner)
    }

    /// For adapters: the user has clicked a banner.
    pub fn tap_banner(&self, id: &str) {
        if let Some(banner) = self.dismiss_banner(id) {
            let response = NotificationResponse::new(banner, NotificationAction::Default);
            let tap = Activation::new(ActivationKind::Notification(response));
            self.app().port().mailbox.send(PlatformEvent::Deliver(tap.into()));
        }
    }

    /// Hides the scene's content while it is not active, or the screen is locked.
    pub fn set_privacy_cover(&self, has_cover: bool) {
        self.state().overlay.has_privacy_cover = has_cover;
        self.update_cover();
    }

    pub(crate) fn update_cover(&self) {
        let is_locked = self.app().hooks().screen_lock().current() == Some(ScreenLock::Locked);
        let has_cover = self.state().overlay.has_privacy_cover;
        emit_change(
            &self.hooks().covered,
            has_cover && (is_locked || self.phase() != Phase::Active),
        );
    }

    /// Removes the banners whose time is up, and returns when the next one's is.
    pub(super) fn expire_banners(&self, now: Uptime) -> Option<Uptime> {
        let next = || self.state().overlay.banners.iter().map(|(_, until)| *until).min();
        if next()? <= now {
            self.change_banners(|banners| banners.retain(|(_, until)| *until > now));
        }
        next()
    }

    fn change_banners<R>(&self, change: impl FnOnce(&mut Vec<(Notification, Uptime)>) -> R) -> R {
        let mut state = self.state();
        let result = change(&mut state.overlay.banners);
        emit_change(
            &self.hooks().banners,
            state.overlay.banners.iter().map(|(banner, _)| banner.clone()).collect(),
        );
        result
    }
}
