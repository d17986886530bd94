//! All that the app and a platform exchange: events, calls and a profile.
//!
//! Linux, Windows, Apple, the browser, a hosted shell and the simulator each implement
//! [`Platform`], and send [`PlatformEvent`]s to the [`Mailbox`].

mod answer;
mod call;
mod capabilities;
mod clock;
mod disk;
mod event;
#[cfg_attr(target_family = "wasm", path = "web/file_lock.rs")]
pub(crate) mod file_lock;
#[cfg_attr(target_family = "wasm", path = "web/files.rs")]
mod files;
#[cfg(feature = "login")]
mod login;
mod mailbox;
#[cfg(target_family = "wasm")]
mod page;
mod profile;
mod push;
#[cfg_attr(target_family = "wasm", path = "web/real_clock.rs")]
mod real_clock;
mod system;
#[cfg(feature = "tray")]
mod tray;
#[cfg(not(target_family = "wasm"))]
mod zone;
#[cfg(any(target_family = "wasm", test))]
mod zone_from_offsets;

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

pub(crate) use answer::Answer;
pub(crate) use call::{
    Display, Ending, Lifetime, NotificationCall, OpenerCall, PlatformCall, PushCall,
    RefreshBooking, ServiceCall, SessionCall, scheme_of,
};
pub use capabilities::Capabilities;
pub(crate) use clock::Clock;
pub(crate) use disk::{Disk, RealDisk, follow_links, replace_file};
pub(crate) use event::{
    Incoming, Offer, Payload, PlatformEvent, Push, Refusal, Response, Sender, SessionEvent, Stored,
};
pub(crate) use files::{
    LockedFile, create_private_file, create_private_folder, fs, names_in, open_private_file,
    sync_folder,
};
#[cfg(feature = "login")]
pub(crate) use login::LoginCall;
#[cfg(feature = "login")]
pub use login::{AtLogin, LoginError};
pub(crate) use mailbox::{Keeper, Mailbox};
#[cfg(target_family = "wasm")]
pub(crate) use page::{PageCall, PageEvent, describe, wake_later, window};
pub use profile::FormFactor;
pub(crate) use profile::{
    EventLoop, Folder, Folders, Profile, SceneOwner, Scheduler, park_until_ready,
};
pub use push::{PushOptions, PushState};
pub(crate) use real_clock::{RealClock, random_id};
pub use system::{Launching, SystemNotification, SystemResponse, SystemScene};
#[cfg(feature = "tray")]
pub(crate) use tray::{Pixels, TrayEvent, TrayItem, TrayView};

use crate::{Activation, DeliveryId, lock};

/// How long the launch waits for its cause, when the system starts the app first and sends the
/// cause afterwards.
pub(crate) const CAUSE_LIMIT: Duration = Duration::from_secs(1);

/// Translates the app's calls for one system, and decides nothing.
pub(crate) trait Platform: Send + Sync {
    fn call(&self, call: PlatformCall);
}

/// The app's end of a platform.
pub(crate) struct Port {
    pub(crate) profile: Profile,
    pub(crate) mailbox: Arc<Mailbox>,
    pub(crate) clock: Arc<dyn Clock>,
    pub(crate) disk: Arc<dyn Disk>,
    pub(crate) platform: Box<dyn Platform>,
    /// The ids of this run's deliveries count up from this id.
    pub(crate) first_id: DeliveryId,
}

impl Port {
    /// Creates the port for a real system, with the real clock and disk.
    pub(crate) fn new(
        platform: impl Platform + 'static,
        profile: Profile,
        mailbox: &Arc<Mailbox>,
        clock: RealClock,
    ) -> Self {
        Self {
            profile,
            mailbox: Arc::clone(mailbox),
            clock: Arc::new(clock),
            disk: Arc::new(RealDisk::Synced),
            platform: Box::new(platform),
            first_id: random_id(),
        }
    }

    pub(crate) fn call(&self, call: impl Into<PlatformCall>) {
        self.platform.call(call.into());
    }

    /// Makes a call that is answered before it returns. Returns `None` if the platform drops the
    /// answer.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        call: impl FnOnce(Answer<T>) -> PlatformCall,
    ) -> Option<T> {
        let given = Arc::new(Mutex::new(None));
        let slot = Arc::clone(&given);
        self.call(call(Answer::optional(move |answer| *lock(&slot) = answer)));
        lock(&given).take()
    }
}

/// What a platform returns when this process is to be the app, and not a second launch.
pub(crate) struct Start {
    pub(crate) port: Port,
    pub(crate) cause: LaunchCause,
    /// Whether the system has started the process because the user logged in.
    pub(crate) is_login: bool,
}

/// What started the process.
#[allow(
    clippy::large_enum_variant,
    reason = "there is one for each run, and the size varies by system"
)]
pub(crate) enum LaunchCause {
    /// The command line. The id is the one that this process used if it first tried to hand the
    /// command line to another copy.
    Command(Activation, Option<DeliveryId>),
    /// The first activation or push that arrives, or else [`PlatformEvent::DefaultCause`].
    Later,
}

impl LaunchCause {
    /// A start without a window has no activation on its command line. Its cause arrives later.
    pub(crate) fn of(activation: Option<Activation>, id: Option<DeliveryId>) -> Self {
        activation.map_or(Self::Later, |activation| Self::Command(activation, id))
    }
}
