//! What the runner keeps for the control channel.
#![cfg_attr(
    not(any(target_os = "linux", target_os = "macos", windows)),
    expect(dead_code, reason = "only desktops have that channel")
)]

use apphooks_core::lifecycle::Output;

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
