mod event;

use std::sync::atomic::{AtomicBool, Ordering};

pub use event::IncomingPush;
pub(crate) use event::{close, send_to_handlers};

use crate::{
    App, PushError, PushOptions, PushState, Reply,
    emit::emit_change,
    port::{Answer, PlatformEvent, PushCall},
};

#[derive(Default)]
pub(super) struct PushFlags {
    /// The app has registered or unregistered in this run.
    is_decided: AtomicBool,
    /// The app is exiting, so dropping a push no longer means that it was handled.
    is_closed: AtomicBool,
}

/// Registers the app to receive pushes from a server. It comes from [`App::push`].
///
/// After [`register`](Self::register), a token arrives on [`Hooks::push_state`]. Send the token to
/// your server, which needs it to address this device. [`App::on_push`] handles the messages.
///
/// ```
/// use apphooks::{App, FetchResult, Hooks, PushOptions, PushState, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Mail")
///         .on(Hooks::did_finish_launching, |app, _| app.push().register(PushOptions::new()))
///         .on_push(|app, push| {
///             app.notifications().set_badge(push.json().unwrap_or(0));
///             FetchResult::NewData
///         })
/// });
/// assert!(matches!(device.launch().push().state(), PushState::Registered(_)));
///
/// // A push starts the closed app, without a window.
/// device.kill();
/// device.push("message-1", "3");
/// assert_eq!((device.badge(), device.windows().len()), (3, 0));
/// ```
///
/// [`Hooks::push_state`]: crate::Hooks::push_state
#[derive(Clone, Copy, Debug)]
pub struct RemotePush<'app> {
    pub(crate) app: &'app App,
}

impl RemotePush<'_> {
    /// Requests a push token. Call it at each launch: the token can change, and registering again
    /// does no harm.
    ///
    /// The result arrives on [`Hooks::push_state`](crate::Hooks::push_state), as
    /// [`PushState::Registered`] or [`PushState::Failed`].
    ///
    /// # Platform-specific
    /// - **Linux:** needs a UnifiedPush distributor. The registration lasts across runs.
    /// - **Web:** needs a VAPID key, and may ask the user to allow notifications.
    /// - **Windows:** fails with [`PushError::Unsupported`].
    #[doc(alias = "registerForRemoteNotifications")]
    pub fn register(self, options: PushOptions) {
        self.mark_decided();
        if options.vapid_key.as_deref().is_some_and(|key| !is_vapid_key(key)) {
            let failure = PushState::Failed(PushError::VapidKey);
            return self.app.port().mailbox.send(PlatformEvent::PushState(failure));
        }
        if !matches!(self.state(), PushState::Registered(_)) {
            emit_change(&self.app.hooks().push_state, PushState::Registering);
        }
        let (mailbox, task) = (self.app.port().mailbox.clone(), self.app.main().begin_request());
        let answer = Answer::optional(move |result| {
            if let Some(Err(error)) = result {
                tracing::info!("{error}");
                mailbox.send(PlatformEvent::PushState(PushState::Failed(error)));
            }
            drop(task);
        });
        self.app.port().call(PushCall::Register(options, answer));
    }

    /// Registers with the options of the last run, unless the app has called
    /// [`register`](Self::register) or [`unregister`](Self::unregister) in this run.
    ///
    /// Use it in a part of the UI that needs a token, but must not override the app's own choice.
    pub fn register_unless_decided(self) {
        if !self.mark_decided() {
            self.register(PushOptions { keeps_vapid_key: true, ..PushOptions::new() });
        }
    }

    /// Ends the registration, and gives up the token. Pushes that are already stored are still
    /// delivered.
    ///
    /// # Errors
    /// The reply is:
    /// - [`PushError::Unsupported`] where there is no push, as on Windows, or on Linux without the
    ///   feature `push`.
    /// - [`PushError::System`] if the system cannot be reached, or the stored registration cannot
    ///   be read or removed.
    /// - [`PushError::Exited`] if the app exits before the system answers.
    #[doc(alias = "unregisterForRemoteNotifications")]
    pub fn unregister(self) -> Reply<(), PushError> {
        self.mark_decided();
        self.app.main().request(PushCall::Unregister)
    }

    /// Returns the current state of the registration, with the token if there is one.
    #[doc(alias = "isRegisteredForRemoteNotifications")]
    pub fn state(self) -> PushState {
        self.app.hooks().push_state().current().unwrap_or(PushState::Unregistered)
    }

    /// Lists the names of the UnifiedPush distributors that the user can choose among.
    ///
    /// A distributor is the program that receives pushes for all apps on Linux. On other platforms
    /// the list is empty.
    ///
    /// # Errors
    /// The reply is:
    /// - [`PushError::Unsupported`] on Linux without the feature `push`.
    /// - [`PushError::System`] on Linux, if the session bus cannot be reached.
    /// - [`PushError::Exited`] if the app exits before the system answers.
    pub fn distributors(self) -> Reply<Vec<String>, PushError> {
        self.app.main().request(PushCall::ListDistributors)
    }

    /// Records that the app has registered or unregistered. Returns whether it had done so before.
    fn mark_decided(self) -> bool {
        self.app.push_flags().is_decided.swap(true, Ordering::Relaxed)
    }
}

/// An uncompressed P-256 point is 65 bytes that begin with 4.
fn is_vapid_key(key: &str) -> bool {
    let is_base64url = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
    key.len() == 87 && key.starts_with('B') && key.chars().all(is_base64url)
}
