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
    /// Each banner, with the time at which it expires.
    banners: Vec<(Notification, Uptime)>,
    has_privacy_cover: bool,
}

impl Scene {
    /// Shows a notification inside the window, above all screens, for `duration`.
    ///
    /// The banner replaces any banner with the same id. A click on the banner reaches the app as a
    /// [`NotificationResponse`], like a click on any other notification.
    ///
    /// # Examples
    /// ```
    /// use std::time::Duration;
    ///
    /// use apphooks::{App, Notification, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
    /// device.launch();
    /// let scene = device.front_scene();
    /// let banner_count = || scene.hooks().banners().current().unwrap_or_default().len();
    ///
    /// scene.show_banner(Notification::new("sync", "Notes are synced"), Duration::from_secs(3));
    /// assert_eq!(banner_count(), 1);
    /// device.advance(Duration::from_secs(3));
    /// assert_eq!(banner_count(), 0);
    /// ```
    #[doc(alias("toast", "snackbar"))]
    pub fn show_banner(&self, banner: Notification, duration: Duration) {
        let until = self.app().main().now() + duration;
        self.change_banners(|banners| {
            banners.retain(|(other, _)| other.id() != banner.id());
            banners.push((banner, until));
        });
        lock(&self.app().scene_registry().sessions).with_banners.insert(self.id());
        self.app().main().wake();
    }

    /// Removes the banner with this id and returns it, or returns `None` if it is not shown.
    pub fn dismiss_banner(&self, id: &str) -> Option<Notification> {
        self.change_banners(|banners| {
            banners.extract_if(.., |(banner, _)| banner.id() == id).next()
        })
        .map(|(banner, _)| banner)
    }

    /// Reports that the user has clicked the banner with this id. For adapters.
    ///
    /// The banner is removed, and the app receives a [`NotificationResponse`].
    pub fn tap_banner(&self, id: &str) {
        if let Some(banner) = self.dismiss_banner(id) {
            let response = NotificationResponse::new(banner, NotificationAction::Default);
            let tap = Activation::new(ActivationKind::Notification(response));
            self.app().port().mailbox.send(PlatformEvent::Deliver(tap.into()));
        }
    }

    /// Sets whether a cover hides the scene's content while the user is away.
    ///
    /// The cover is shown while the scene is not active, or the device's screen is locked. The
    /// [`covered`](crate::SceneHooks::covered) hook tells the adapter when to draw it.
    #[doc(alias = "privacySensitive")]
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

    /// Removes the expired banners, and returns when the next banner expires.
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
