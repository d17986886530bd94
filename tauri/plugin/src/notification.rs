//! Shows notifications. This replaces `tauri-plugin-notification`.
//!
//! [`App::notifications`] offers more, such as schedules.
//!
//! ```
//! use tauri_plugin_apphooks::{Error, notification::NotificationExt};
//!
//! fn announce(app: &tauri::AppHandle) -> Result<(), Error> {
//!     app.notification().builder().title("Export").body("It is ready.").show()
//! }
//! ```

use std::hash::{BuildHasher, RandomState};

use apphooks::{App, Permission, Sound};
use serde::Serialize;
use serde_json::{Map, Value};
pub use tauri::plugin::PermissionState;
use tauri::{AppHandle, Manager, Runtime};

use crate::{Error, WithOption, categories::Categories};

/// Adds [`notification`](Self::notification) to Tauri's app, handles and windows.
pub trait NotificationExt<R: Runtime>: Manager<R> {
    /// Returns the [`Notification`] handle, which shows notifications.
    fn notification(&self) -> Notification<R> {
        Notification(self.app_handle().clone())
    }
}

impl<R: Runtime, T: Manager<R>> NotificationExt<R> for T {}

/// Shows notifications, and checks or requests the permission to show them.
///
/// Get it from [`NotificationExt::notification`].
///
/// ```
/// use tauri_plugin_apphooks::notification::{NotificationExt, PermissionState};
/// # use tauri::Manager;
/// # use tauri_plugin_apphooks::apphooks::{App, Permission, Simulator};
/// # let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// # let app = tauri::test::mock_app();
/// # app.manage(device.launch());
///
/// assert_eq!(app.notification().permission_state()?, PermissionState::Granted);
/// device.set_permission(Permission::Denied); // the simulator stands in for the user
/// assert_eq!(app.notification().permission_state()?, PermissionState::Denied);
/// # Ok::<(), tauri_plugin_apphooks::Error>(())
/// ```
#[doc(alias = "UNUserNotificationCenter")]
#[derive(Debug)]
pub struct Notification<R: Runtime>(AppHandle<R>);

impl<R: Runtime> Notification<R> {
    /// Returns a builder for a new notification.
    pub fn builder(&self) -> NotificationBuilder<R> {
        NotificationBuilder { handle: self.0.clone(), fields: Fields::default() }
    }

    /// Returns whether the app may show notifications.
    ///
    /// The state is also `Denied` if the system has nothing that shows notifications.
    ///
    /// # Errors
    /// Never fails. It returns a `Result` only because the official function does.
    ///
    /// # Panics
    /// Panics if [the plugin](crate::init) has not been added.
    pub fn permission_state(&self) -> Result<PermissionState, Error> {
        Ok(to_state(self.0.state::<App>().notifications().permission()))
    }

    /// Asks the user for permission to show notifications, and blocks until the user answers.
    ///
    /// On a system without such a permission, it returns the current state without asking.
    ///
    /// # Errors
    /// - [`Unavailable`](crate::ErrorKind::Unavailable) if macOS shows no prompt, for example
    ///   because the app's bundle is not signed.
    /// - [`Exited`](crate::ErrorKind::Exited) if the app has exited.
    ///
    /// # Panics
    /// Panics if [the plugin](crate::init) has not been added.
    #[doc(alias = "requestAuthorization")]
    pub fn request_permission(&self) -> Result<PermissionState, Error> {
        let reply = self.0.state::<App>().notifications().request_permission();
        Ok(to_state(futures_lite::future::block_on(reply)?))
    }
}

fn to_state(permission: Permission) -> PermissionState {
    match permission {
        Permission::Granted => PermissionState::Granted,
        Permission::Undetermined => PermissionState::Prompt,
        _ => PermissionState::Denied,
    }
}

/// Builds a notification.
///
/// Get it from [`Notification::builder`], and finish with [`show`](Self::show), as in the
/// [module's example](self).
#[doc(alias = "UNMutableNotificationContent")]
#[derive(Debug)]
#[must_use]
pub struct NotificationBuilder<R: Runtime> {
    handle: AppHandle<R>,
    fields: Fields,
}

#[derive(Debug, Default)]
struct Fields {
    id: Option<i32>,
    title: Option<String>,
    body: Option<String>,
    icon: Option<String>,
    group: Option<String>,
    action_type_id: Option<String>,
    sound: Option<Sound>,
    extra: Map<String, Value>,
    /// The error from the first `extra` value that could not be serialized. `show` returns it.
    error: Option<Error>,
}

macro_rules! text_setters {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $name: impl Into<String>) -> Self {
            self.fields.$name = Some($name.into());
            self
        }
    )*};
}

impl<R: Runtime> NotificationBuilder<R> {
    text_setters! {
        /// Sets the title. The default is the app's name.
        title,
        /// Sets the text below the title.
        body,
        /// Sets the icon: a name in the system's theme, or the absolute path of an image.
        icon,
        /// Sets the group. Systems that group notifications show those of one group together.
        group,
        /// Adds the buttons of a category that the app declares or that a page has registered.
        action_type_id,
    }

    /// Sets the id. The notification replaces an earlier one with the same id. The default is a
    /// random id.
    pub fn id(mut self, id: i32) -> Self {
        self.fields.id = Some(id);
        self
    }

    /// Sets the sound, by its name in the system's sound theme.
    pub fn sound(mut self, sound: impl Into<String>) -> Self {
        self.fields.sound = Some(Sound::Named(sound.into()));
        self
    }

    /// Turns the sound off.
    pub fn silent(mut self) -> Self {
        self.fields.sound = Some(Sound::Silent);
        self
    }

    /// Attaches a value under `key`. The app gets it back with the user's response.
    pub fn extra(mut self, key: impl Into<String>, value: impl Serialize) -> Self {
        match serde_json::to_value(value) {
            Ok(value) => _ = self.fields.extra.insert(key.into(), value),
            Err(error) => _ = self.fields.error.get_or_insert(Error::invalid(error)),
        }
        self
    }

    /// Shows the notification.
    ///
    /// This does not wait for the system. If the system fails to show the notification, the failure
    /// is logged.
    ///
    /// # Errors
    /// - [`TooLarge`](crate::ErrorKind::TooLarge) if the notification exceeds 32 KiB as JSON.
    /// - [`Undeclared`](crate::ErrorKind::Undeclared) if its action type is unknown.
    /// - [`Invalid`](crate::ErrorKind::Invalid) if an [`extra`](Self::extra) value cannot be
    ///   serialized as JSON.
    ///
    /// # Panics
    /// Panics if [the plugin](crate::init) has not been added.
    pub fn show(self) -> Result<(), Error> {
        use apphooks::Notification as Content;

        let (app, fields) = (self.handle.state::<App>(), self.fields);
        fields.error.map_or(Ok(()), Err)?;
        let random = || (RandomState::new().hash_one(()) >> 33).to_string();
        let id = fields.id.map_or_else(random, |id| id.to_string());
        let content =
            Content::new(id, fields.title.unwrap_or_else(|| app.manifest().name().into()))
                .with(fields.body, Content::with_body)
                .with(fields.icon, Content::with_icon)
                .with(fields.group, Content::with_thread)
                .with(fields.action_type_id, Content::with_category)
                .with(fields.sound, Content::with_sound)
                .with_payload(&fields.extra)
                .map_err(Error::invalid)?;
        let mut reply =
            app.notifications().post(self.handle.state::<Categories>().add_buttons(content));
        if let Some(result) = reply.try_take() {
            return Ok(result?);
        }
        app.spawn(async { reply.await.unwrap_or_else(|error| tracing::warn!("{error}")) });
        Ok(())
    }
}
