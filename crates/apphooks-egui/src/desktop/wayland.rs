//! `xdg_activation_v1`, on winit's own connection.

#![expect(unsafe_code, reason = "winit shares its connection and surfaces as raw pointers")]

use apphooks::{ActivationToken, BoxError};
use wayland_backend::client::{Backend, ObjectId};
use wayland_client::{
    Connection, Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop,
    globals::{GlobalListContents, registry_queue_init},
    protocol::{
        wl_registry::{self, WlRegistry},
        wl_surface::WlSurface,
    },
};
use wayland_protocols::xdg::activation::v1::client::xdg_activation_v1::XdgActivationV1;
use winit::{
    event_loop::OwnedDisplayHandle,
    raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle},
    window::Window,
};

pub(crate) struct Wayland {
    activation: XdgActivationV1,
    queue: EventQueue<NoEvents>,
    connection: Connection,
    /// Last, so that the display stays open until the fields above are gone.
    _display: OwnedDisplayHandle,
}

impl Wayland {
    pub(super) fn connect(display: OwnedDisplayHandle) -> Result<Self, BoxError> {
        let RawDisplayHandle::Wayland(raw) = display.display_handle()?.as_raw() else {
            return Err("the display is not Wayland's".into());
        };
        // SAFETY: the pointer is a `wl_display` that `display` keeps open, and `display` is dropped
        // after everything made from this backend.
        let connection = Connection::from_backend(unsafe {
            Backend::from_foreign_display(raw.display.as_ptr().cast())
        });
        let (globals, queue) = registry_queue_init(&connection)?;
        let activation = globals.bind(&queue.handle(), 1..=1, ())?;
        Ok(Self { activation, queue, connection, _display: display })
    }

    pub(super) fn activate(
        &mut self,
        window: &Window,
        token: &ActivationToken,
    ) -> Result<(), BoxError> {
        let RawWindowHandle::Wayland(raw) = window.window_handle()?.as_raw() else {
            return Err("the window is not Wayland's".into());
        };
        // SAFETY: the pointer is the `wl_surface` of `window`, which outlives this call.
        let id =
            unsafe { ObjectId::from_ptr(WlSurface::interface(), raw.surface.as_ptr().cast()) }?;
        self.activation
            .activate(token.as_str().to_owned(), &WlSurface::from_id(&self.connection, id)?);
        self.queue.dispatch_pending(&mut NoEvents)?;
        Ok(self.connection.flush()?)
    }
}

struct NoEvents;

delegate_noop!(NoEvents: XdgActivationV1);

impl Dispatch<WlRegistry, GlobalListContents> for NoEvents {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}
