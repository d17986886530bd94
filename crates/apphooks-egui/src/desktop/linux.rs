use apphooks::{ActivationToken, AppId, BoxError, Monitor, Placement};
use winit::{
    event_loop::{ActiveEventLoop, EventLoop},
    platform::{
        startup_notify::{WindowAttributesExtStartupNotify, WindowExtStartupNotify},
        wayland::WindowAttributesExtWayland,
    },
    raw_window_handle::{HasDisplayHandle, RawDisplayHandle},
    window::{UserAttentionType, Window, WindowAttributes},
};

use super::{fill_with_winit, monitors_of_winit, raise_with_winit, wayland::Wayland, x11::X11};
use crate::shell::Signal;

#[derive(Default)]
pub(crate) enum Desktop {
    X11(X11),
    Wayland(Wayland),
    /// Only what winit offers.
    #[default]
    Plain,
}

impl Desktop {
    pub(crate) fn connect(event_loop: &EventLoop<Signal>) -> Self {
        let connect = || -> Result<Self, BoxError> {
            Ok(match event_loop.display_handle()?.as_raw() {
                RawDisplayHandle::Wayland(_) => Self::Wayland(Wayland::connect(
                    event_loop.owned_display_handle(),
                    event_loop.create_proxy(),
                )?),
                _ => Self::X11(X11::connect(event_loop.create_proxy())?),
            })
        };
        connect()
            .inspect_err(|error| tracing::warn!("windows may not be raised: {error}"))
            .unwrap_or_default()
    }

    /// Ties a new window to the app's desktop entry, and to the click that opened it.
    pub(crate) fn identify(
        attributes: WindowAttributes,
        id: &AppId,
        token: Option<&ActivationToken>,
    ) -> WindowAttributes {
        // This sets X11's window class too.
        let attributes = attributes.with_name(id.as_str(), id.as_str());
        match token {
            Some(token) => attributes.with_activation_token(
                winit::window::ActivationToken::from_raw(token.as_str().into()),
            ),
            None => attributes,
        }
    }

    /// Returns whether a token will follow, as an event of the window.
    pub(crate) fn request_token(window: &Window) -> bool {
        window.request_activation_token().is_ok()
    }

    /// Prepares a window that is not yet visible.
    pub(crate) fn adopt(&self, window: &Window, placement: &Placement) {
        let Self::X11(x11) = self else { return fill_with_winit(window, placement) };
        if let Err(error) = x11.adopt(window, placement) {
            tracing::warn!("cannot set or follow a window's state: {error}");
        }
    }

    /// The monitors, unless they are known not to have changed.
    pub(crate) fn monitors(&mut self, event_loop: &ActiveEventLoop) -> Option<Vec<Monitor>> {
        let x11 = match self {
            Self::X11(x11) => x11,
            Self::Wayland(wayland) => {
                wayland.catch_up();
                let monitors = monitors_of_winit(event_loop);
                // One whose details have yet to come has no size.
                return monitors.iter().all(|it| it.size.width > 0.0).then_some(monitors);
            }
            Self::Plain => return Some(monitors_of_winit(event_loop)),
        };
        x11.take_monitor_change().then(|| {
            let known = monitors_of_winit(event_loop);
            let listed = x11.monitors(&known);
            listed.inspect_err(|error| tracing::debug!("no RandR 1.5: {error}")).unwrap_or(known)
        })
    }

    pub(crate) fn raise(&mut self, window: &Window, token: Option<&ActivationToken>) {
        let with_token = match (self, token) {
            (Self::X11(x11), Some(token)) => x11.finish_startup(window, token),
            (Self::Wayland(wayland), Some(token)) => wayland.activate(window, token),
            (Self::Wayland(_), None) => {
                window.request_user_attention(Some(UserAttentionType::Informational));
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = with_token {
            tracing::warn!("cannot use an activation token: {error}");
        }
        raise_with_winit(window);
    }
}
