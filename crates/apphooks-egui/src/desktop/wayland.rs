//! `xdg_activation_v1` on winit's own connection, and news of monitors, for which winit does not wake.

#![expect(unsafe_code, reason = "winit shares its connection and surfaces as raw pointers")]

use std::{
    sync::{
        Arc,
        atomic::{AtomicU8, Ordering},
    },
    thread,
};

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
    event_loop::{EventLoopProxy, OwnedDisplayHandle},
    raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle},
    window::Window,
};

use crate::shell::Signal;

/// winit hears of a monitor in one exchange with the compositor, and of its details in the next.
const EXCHANGES: u8 = 2;

pub(crate) struct Wayland {
    activation: Option<XdgActivationV1>,
    /// How many winit still needs, to know the monitors as they are now.
    exchanges: Arc<AtomicU8>,
    proxy: EventLoopProxy<Signal>,
    queue: EventQueue<NoEvents>,
    connection: Connection,
    /// Last, so that the display stays open until the fields above are gone.
    _display: OwnedDisplayHandle,
}

impl Wayland {
    pub(super) fn connect(
        display: OwnedDisplayHandle,
        proxy: EventLoopProxy<Signal>,
    ) -> Result<Self, BoxError> {
        let RawDisplayHandle::Wayland(raw) = display.display_handle()?.as_raw() else {
            return Err("the display is not Wayland's".into());
        };
        // SAFETY: the pointer is a `wl_display` that `display` keeps open, and `display` is dropped
        // after everything made from this backend.
        let connection = Connection::from_backend(unsafe {
            Backend::from_foreign_display(raw.display.as_ptr().cast())
        });
        let (globals, queue) = registry_queue_init(&connection)?;
        let (activation, exchanges) =
            (globals.bind(&queue.handle(), 1..=1, ()).ok(), Arc::default());
        let watcher = Watcher { exchanges: Arc::clone(&exchanges), proxy: proxy.clone() };
        thread::Builder::new().name("apphooks-wayland".into()).spawn(move || {
            watcher
                .run()
                .unwrap_or_else(|error| tracing::debug!("cannot follow monitors: {error}"));
        })?;
        Ok(Self { activation, exchanges, proxy, queue, connection, _display: display })
    }

    /// Keeps the loop turning until winit knows the monitors as they are now.
    pub(super) fn catch_up(&mut self) {
        let take_one = |left: u8| left.checked_sub(1);
        if self.exchanges.fetch_update(Ordering::AcqRel, Ordering::Acquire, take_one).is_err() {
            return;
        }
        if let Err(error) = self.queue.roundtrip(&mut NoEvents) {
            tracing::warn!("cannot ask for the monitors: {error}");
        }
        Signal::Work.send(&self.proxy);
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
            .as_ref()
            .ok_or("the compositor has no `xdg_activation_v1`")?
            .activate(token.as_str().to_owned(), &WlSurface::from_id(&self.connection, id)?);
        self.queue.dispatch_pending(&mut NoEvents)?;
        Ok(self.connection.flush()?)
    }
}

/// Hears, on a connection of its own, when the compositor's objects come and go.
struct Watcher {
    exchanges: Arc<AtomicU8>,
    proxy: EventLoopProxy<Signal>,
}

impl Watcher {
    fn run(self) -> Result<(), BoxError> {
        let (_globals, mut queue) = registry_queue_init(&Connection::connect_to_env()?)?;
        loop {
            self.exchanges.store(EXCHANGES, Ordering::Release);
            if self.proxy.send_event(Signal::Work).is_err() {
                return Ok(());
            }
            queue.blocking_dispatch(&mut NoEvents)?;
        }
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
