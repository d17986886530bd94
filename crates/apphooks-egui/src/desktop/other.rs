#![expect(clippy::unused_self, reason = "the same methods as on Linux")]

use apphooks::{ActivationToken, AppId};
use winit::{
    event_loop::EventLoop,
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

    pub(crate) fn watch(&self, _: &Window) {}

    pub(crate) fn raise(&mut self, window: &Window, _: Option<&ActivationToken>) {
        super::raise_with_winit(window);
    }
}
