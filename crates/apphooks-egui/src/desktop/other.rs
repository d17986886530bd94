#![expect(clippy::unused_self, reason = "the same methods as on Linux")]

use apphooks::{ActivationToken, AppId, Monitor, Placement};
use winit::{
    event_loop::{ActiveEventLoop, EventLoop},
    window::{Window, WindowAttributes},
};

use crate::shell::Signal;

#[derive(Default)]
pub(crate) struct Desktop {}

impl Desktop {
    pub(crate) fn connect(_: &EventLoop<Signal>) -> Self {
        Self {}
    }

    pub(crate) fn identify(
        attributes: WindowAttributes,
        _: &AppId,
        _: Option<&ActivationToken>,
    ) -> WindowAttributes {
        attributes
    }

    pub(crate) fn request_token(_: &Window) -> bool {
        false
    }

    pub(crate) fn adopt(&self, window: &Window, placement: &Placement) {
        super::fill_with_winit(window, placement);
    }

    #[expect(clippy::unnecessary_wraps, reason = "the same methods as on Linux")]
    pub(crate) fn monitors(&self, event_loop: &ActiveEventLoop) -> Option<Vec<Monitor>> {
        Some(super::monitors_of_winit(event_loop))
    }

    pub(crate) fn raise(&mut self, window: &Window, _: Option<&ActivationToken>) {
        super::raise_with_winit(window);
    }
}
