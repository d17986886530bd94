use std::path::{Path, PathBuf};

use jiff::Timestamp;

use crate::{
    Booking, Capabilities, FormFactor, Notification, NotifyError, OpenerError, Permission,
    PushError, PushOptions, Scene, Target,
    port::{EventLoop, Folders, Profile, SceneOwner, Scheduler},
};

const NO_NOTIFICATIONS: NotifyError =
    NotifyError::Unsupported("this platform has no notifications");
const NO_OTHER_APPS: OpenerError = OpenerError::Unsupported("this platform opens no other apps");
const NO_PUSH: PushError = PushError::Unsupported("this platform has no push");

/// The services that a native shell provides to the app, such as notifications and push.
///
/// Implement this trait, and pass the value to
/// [`AppBuilder::launch_hosted`](crate::AppBuilder::launch_hosted). Implement only the methods that
/// your system supports. By default, a method does nothing or reports that it is unsupported.
///
/// # Threads
/// The methods for notifications, push, refreshes and other apps are called in order, on a thread
/// that apphooks starts. They may block until the system has answered. Only
/// [`request_permission`](Self::request_permission) can run at the same time as another of these
/// methods.
///
/// [`keep_alive`](Self::keep_alive), [`allow_sleep`](Self::allow_sleep),
/// [`open_scene`](Self::open_scene), [`destroy_scene`](Self::destroy_scene) and
/// [`did_exit`](Self::did_exit) are called on the thread of the [`Runner`](crate::Runner), and must
/// not block.
///
/// # Examples
/// A shell that shows notifications:
///
/// ```
/// use std::sync::mpsc::{self, Sender};
///
/// use apphooks::{
///     App, Capabilities, Hooks, Notification, NotifyError, Permission,
///     host::{HostOptions, Launching, Shell},
/// };
///
/// /// A real shell would call the system. This shell sends each id to a channel.
/// struct Native(Sender<String>);
///
/// impl Shell for Native {
///     fn capabilities(&self) -> Capabilities {
///         Capabilities::NOTIFICATIONS
///     }
///
///     fn permission(&self) -> Permission {
///         Permission::Granted
///     }
///
///     fn show_notification(&self, notification: &Notification) -> Result<(), NotifyError> {
///         let sent = self.0.send(notification.id().into());
///         sent.map_err(|error| NotifyError::Refused(error.to_string()))
///     }
/// }
///
/// # let folder = tempfile::tempdir()?;
/// let (sender, shown) = mpsc::channel();
/// let (runner, host) = App::builder("org.example.Notes")
///     .on(Hooks::activation, |app, _| {
///         app.notifications().post(Notification::new("welcome", "Hello"));
///         app.quit();
///     })
///     .launch_hosted(HostOptions::new(folder.path()), Native(sender))?;
/// host.did_finish_launching(Launching::ByUser);
/// runner.run()?;
///
/// assert_eq!(shown.try_recv()?, "welcome");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[expect(unused_variables, reason = "the names are for implementors")]
pub trait Shell: Send + Sync + 'static {
    /// Returns the features that work on this system at the moment.
    fn capabilities(&self) -> Capabilities {
        Capabilities::empty()
    }

    /// Returns whether the app may show notifications, without asking the user.
    #[doc(alias = "getNotificationSettings")]
    fn permission(&self) -> Permission {
        Permission::Unavailable
    }

    /// Asks the user to allow notifications, and blocks until the user answers.
    ///
    /// By default, it returns [`permission`](Self::permission) without asking.
    ///
    /// # Errors
    /// Return an error, such as [`NotifyError::Unavailable`], only if the system could not ask. If
    /// the user declines, return `Ok` with [`Permission::Denied`].
    #[doc(alias = "requestAuthorization")]
    fn request_permission(&self) -> Result<Permission, NotifyError> {
        Ok(self.permission())
    }

    /// Shows a notification, replacing any notification with the same id.
    ///
    /// # Errors
    /// Return [`NotifyError::Denied`] without the user's permission, and [`NotifyError::Refused`]
    /// if the system rejects the notification. The default returns [`NotifyError::Unsupported`].
    fn show_notification(&self, notification: &Notification) -> Result<(), NotifyError> {
        Err(NO_NOTIFICATIONS)
    }

    /// Removes the shown notification with this id.
    ///
    /// # Errors
    /// Return an error if the system fails to remove it. The default returns
    /// [`NotifyError::Unsupported`].
    #[doc(alias = "removeDeliveredNotifications")]
    fn remove_notification(&self, id: &str) -> Result<(), NotifyError> {
        Err(NO_NOTIFICATIONS)
    }

    /// Asks the system to show a notification once, at the booking's time.
    ///
    /// `key` identifies the booking, and has 15 letters and digits. This method is called only with
    /// [`HostOptions::with_booking_slots`].
    ///
    /// # Errors
    /// Return an error if the system does not accept the booking. The app then shows the
    /// notification itself, if it is running at that time. The default returns
    /// [`NotifyError::Unsupported`].
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        Err(NO_NOTIFICATIONS)
    }

    /// Returns the keys of the bookings that the system holds.
    ///
    /// The app calls this once in each run, to learn of the bookings from earlier runs.
    ///
    /// # Errors
    /// Return an error if the system cannot list them. The app then books nothing, and calls this
    /// method again the next time that it updates the bookings.
    #[doc(alias = "getPendingNotificationRequests")]
    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        Ok(Vec::new())
    }

    /// Cancels the bookings with these keys, unless they have fired already.
    ///
    /// # Errors
    /// Return an error if the system fails to cancel them. The app logs the error, and tries again
    /// the next time that it updates the bookings. The default returns
    /// [`NotifyError::Unsupported`].
    #[doc(alias = "removePendingNotificationRequests")]
    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        Err(NO_NOTIFICATIONS)
    }

    /// Sets the number on the app's icon. Zero clears it.
    ///
    /// # Errors
    /// Return an error if the system refuses. The default returns [`NotifyError::Unsupported`].
    #[doc(alias = "setBadgeCount")]
    fn set_badge(&self, count: u32) -> Result<(), NotifyError> {
        Err(NotifyError::Unsupported("this platform has no badge"))
    }

    /// Opens the system's settings for notifications.
    ///
    /// # Errors
    /// Return an error if the settings cannot be opened. The default returns
    /// [`NotifyError::Unsupported`].
    fn open_settings(&self) -> Result<(), NotifyError> {
        Err(NO_NOTIFICATIONS)
    }

    /// Asks the system for a push token.
    ///
    /// Pass the token, or a later failure, to
    /// [`Host::set_push_state`](super::Host::set_push_state).
    ///
    /// # Errors
    /// Return an error, such as [`PushError::System`], if the request cannot be made. The default
    /// returns [`PushError::Unsupported`].
    #[doc(alias = "registerForRemoteNotifications")]
    fn register_push(&self, options: &PushOptions) -> Result<(), PushError> {
        Err(NO_PUSH)
    }

    /// Ends the registration for push. After `Ok`, the app's push state becomes unregistered.
    ///
    /// # Errors
    /// Return an error, such as [`PushError::System`], if the system refuses. The default returns
    /// [`PushError::Unsupported`].
    #[doc(alias = "unregisterForRemoteNotifications")]
    fn unregister_push(&self) -> Result<(), PushError> {
        Err(NO_PUSH)
    }

    /// Asks the system to wake the app for the refresh `name`, no sooner than `at`.
    ///
    /// The time replaces any earlier time for that name. When the system wakes the app, call
    /// [`Host::refresh`](super::Host::refresh) with `name`. A shell that implements this method
    /// should report [`Capabilities::REFRESH_WHILE_CLOSED`].
    #[doc(alias = "BGAppRefreshTaskRequest")]
    fn book_refresh(&self, name: &str, at: Timestamp) {}

    /// Opens a link or a file in another app.
    ///
    /// # Errors
    /// Return [`OpenerError::NoApp`] if no app opens the link, or another variant that fits the
    /// failure. The default returns [`OpenerError::Unsupported`].
    #[doc(alias = "openURL")]
    fn open(&self, target: &Target) -> Result<(), OpenerError> {
        Err(NO_OTHER_APPS)
    }

    /// Shows a file in the file manager.
    ///
    /// # Errors
    /// Return [`OpenerError::Unsupported`] if the system has no file manager, as the default does.
    #[doc(alias = "activateFileViewerSelecting")]
    fn reveal(&self, path: &Path) -> Result<(), OpenerError> {
        Err(NO_OTHER_APPS)
    }

    /// Returns whether any app can open `link`.
    ///
    /// # Errors
    /// Return [`OpenerError::Unsupported`] if the system does not tell, as the default does.
    #[doc(alias = "canOpenURL")]
    fn can_open(&self, link: &str) -> Result<bool, OpenerError> {
        Err(NO_OTHER_APPS)
    }

    /// Called when the app begins or ends work, such as a save, that must not be suspended.
    ///
    /// Keep the process running while `is_busy` is `true`.
    fn keep_alive(&self, is_busy: bool) {}

    /// Called when the app no longer delays the device's sleep.
    fn allow_sleep(&self) {}

    /// Asks the system to bring `session` to the front, or with `None` to create a new session.
    ///
    /// When the system connects the session, pass the id of `scene` back in
    /// [`SystemScene::requested`](super::SystemScene).
    #[doc(alias = "requestSceneSessionActivation")]
    fn open_scene(&self, scene: &Scene, session: Option<&str>) {}

    /// Asks the system to remove a session, because the app has closed the session's scene.
    #[doc(alias = "requestSceneSessionDestruction")]
    fn destroy_scene(&self, session: &str) {}

    /// Called when the app has quit, and will save nothing more.
    fn did_exit(&self) {}
}

/// Describes the system that a [`Shell`] runs on, and where the app keeps its files.
///
/// Create the options with [`HostOptions::new`], and pass them to
/// [`AppBuilder::launch_hosted`](crate::AppBuilder::launch_hosted).
///
/// # Examples
/// The options for a phone that works like iOS:
///
/// ```
/// use apphooks::{
///     App, FormFactor,
///     host::{HostOptions, Shell},
/// };
///
/// struct Phone;
/// impl Shell for Phone {}
///
/// # let folder = tempfile::tempdir()?;
/// let options = HostOptions::new(folder.path())
///     .with_form_factor(FormFactor::Phone)
///     .with_booking_slots(64)
///     .with_system_scenes();
/// let (runner, _host) = App::builder("org.example.Notes").launch_hosted(options, Phone)?;
/// assert!(!runner.app().scenes().supports_multiple());
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct HostOptions(pub(super) Profile);

impl HostOptions {
    /// Creates the options for a desktop, where the app keeps its files in `folder`.
    ///
    /// With these defaults, the app shows its scheduled notifications itself, while it runs.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        let desktop = Profile::desktop(Folders::inside(&folder.into()));
        Self(Profile { event_loop: EventLoop::Toolkit, ..desktop })
    }

    /// Sets the kind of device. On a phone or a tablet, the app never exits because it is idle.
    pub fn with_form_factor(mut self, form_factor: FormFactor) -> Self {
        self.0.form_factor = form_factor;
        self
    }

    /// Lets the system show scheduled notifications, and sets how many it can hold.
    ///
    /// The app passes the `count` soonest times of its schedules to [`Shell::book`]. With zero, the
    /// app shows the notifications itself.
    pub fn with_booking_slots(mut self, count: usize) -> Self {
        self.0.scheduler =
            if count == 0 { Scheduler::App } else { Scheduler::System { slots: count } };
        self
    }

    /// Lets the system decide which scenes have a window, and their phases, as iOS does.
    ///
    /// A window then opens only after [`Host::connect_scene`](super::Host::connect_scene).
    pub fn with_system_scenes(mut self) -> Self {
        self.0.scene_owner = SceneOwner::System;
        self
    }

    /// Applies Apple's rules, for `apphooks-swift`. Call it after setting the form factor.
    ///
    /// A Mac opens no window for a click on a notification, so the app must ask for a window. On
    /// Apple's other systems, the app cannot quit by itself.
    #[doc(hidden)]
    pub fn with_apples_rules(mut self) -> Self {
        self.0.only_system_quits = self.0.form_factor.is_mobile();
        self.0.opens_scenes_from_background = !self.0.only_system_quits;
        self
    }
}
