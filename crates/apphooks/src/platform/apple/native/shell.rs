#[cfg(not(target_os = "tvos"))]
use super::center;
use super::{kit, on_main};
#[cfg(not(target_os = "tvos"))]
use crate::{Booking, Notification, Permission};
use crate::{Capabilities, NotifyError, PushError, PushOptions, host::Shell};

/// Of notifications, tvOS gets only push.
pub(super) struct AppleShell;

impl Shell for AppleShell {
    fn capabilities(&self) -> Capabilities {
        let mut all = Capabilities::PUSH;
        all.set(Capabilities::PUSH_WHILE_CLOSED, !cfg!(target_os = "macos"));
        #[cfg(not(target_os = "tvos"))]
        if center::center().is_err() {
            return Capabilities::BADGE;
        }
        let notifications = Capabilities::NOTIFICATIONS
            | Capabilities::BADGE
            | Capabilities::BUTTONS
            | Capabilities::TEXT_REPLIES
            | Capabilities::DISMISSALS
            | Capabilities::RESPONSES_WHILE_CLOSED
            | Capabilities::SCHEDULES_WHILE_CLOSED;
        all.set(notifications, !cfg!(target_os = "tvos"));
        all
    }

    #[cfg(not(target_os = "tvos"))]
    fn permission(&self) -> Permission {
        center::permission().unwrap_or(Permission::Unavailable)
    }

    #[cfg(not(target_os = "tvos"))]
    fn request_permission(&self) -> Result<Permission, NotifyError> {
        center::request_permission()
    }

    #[cfg(not(target_os = "tvos"))]
    fn show_notification(&self, notification: &Notification) -> Result<(), NotifyError> {
        center::show(notification)
    }

    #[cfg(not(target_os = "tvos"))]
    fn remove_notification(&self, id: &str) -> Result<(), NotifyError> {
        center::remove(id)
    }

    #[cfg(not(target_os = "tvos"))]
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        center::book(key, booking)
    }

    #[cfg(not(target_os = "tvos"))]
    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        center::booked()
    }

    #[cfg(not(target_os = "tvos"))]
    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        center::unbook(keys)
    }

    #[cfg(not(target_os = "tvos"))]
    fn set_badge(&self, count: u32) -> Result<(), NotifyError> {
        on_main(move |main| kit::set_badge(count, main));
        Ok(())
    }

    fn open_settings(&self) -> Result<(), NotifyError> {
        on_main(kit::open_settings);
        Ok(())
    }

    fn register_push(&self, _: &PushOptions) -> Result<(), PushError> {
        on_main(kit::register_push);
        Ok(())
    }

    fn unregister_push(&self) -> Result<(), PushError> {
        on_main(kit::unregister_push);
        Ok(())
    }

    #[cfg(not(target_os = "macos"))]
    fn keep_alive(&self, is_busy: bool) {
        on_main(move |main| kit::keep_alive(is_busy, main));
    }

    #[cfg(not(target_os = "macos"))]
    fn open_scene(&self, scene: &crate::Scene, session: Option<&str>) {
        let (scene, session) = (scene.id(), session.map(String::from));
        on_main(move |main| kit::open_scene(scene, session.as_deref(), main));
    }

    #[cfg(not(target_os = "macos"))]
    fn destroy_scene(&self, session: &str) {
        let session = session.to_owned();
        on_main(move |main| kit::destroy_scene(&session, main));
    }

    #[cfg(target_os = "macos")]
    fn did_exit(&self) {
        kit::did_exit();
    }
}
