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
    /// The size of the push, in bytes.
    Push(usize),
    PushState(PushState),
}

/// The state that a control client has injected, which overrides what the system reports.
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
    /// When the app needed its first window, if the toolkit had not started by then.
    pub(super) window_wanted: Option<Uptime>,
    /// When the toolkit was asked to open the first window.
    pub(super) window_opened: Option<Uptime>,
    pub(super) first_frame: Option<Uptime>,
}
