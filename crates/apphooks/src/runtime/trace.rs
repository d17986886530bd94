//! What the runner keeps for the control channel.
#![cfg_attr(
    not(any(target_os = "linux", target_os = "macos", windows)),
    expect(dead_code, reason = "only desktops have that channel")
)]

use std::time::Duration;

use apphooks_core::{Uptime, lifecycle::Output};

use crate::{Activation, PushState, SceneEvent, SceneId};

/// An event, for a client that follows the app.
#[derive(Clone)]
pub(super) enum TraceEvent {
    Lifecycle(Output),
    Activation(Activation),
    Scene(SceneId, SceneEvent),
    /// Its size.
    Push(usize),
    PushState(PushState),
}

/// What a client has the app believe, although the system says otherwise.
#[derive(Default)]
pub(super) struct InjectedState {
    pub(super) is_in_background: bool,
    pub(super) is_asleep: bool,
}

/// When the launch reached each of its stages.
#[derive(Default)]
pub(super) struct LaunchTimes {
    /// How long before the start of the app's clock the process began.
    pub(super) process_lead: Option<Duration>,
    /// How long before the start of the app's clock `launch` was called.
    pub(super) launch_lead: Duration,
    pub(super) loaded: Uptime,
    pub(super) configured: Uptime,
    pub(super) connected: Option<Uptime>,
    pub(super) launched: Option<Uptime>,
    /// The app wanted its first window, and the toolkit had yet to start.
    pub(super) window_wanted: Option<Uptime>,
    /// The toolkit was given that window to open.
    pub(super) window_opened: Option<Uptime>,
    pub(super) first_frame: Option<Uptime>,
}
