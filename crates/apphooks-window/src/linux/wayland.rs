//! Activates windows with `xdg_activation_v1` on the toolkit's own connection, and watches
//! monitors.

#![expect(unsafe_code, reason = "toolkits share their connection and surfaces as raw pointers")]

use std::{task::Waker, thread};

use apphooks::{ActivationToken, BoxError};
use raw_window_handle::{HasDisplayHandle, RawDisplayHandle, RawWindowHandle};
use wayland_backend::client::{Backend, ObjectId};
use wayland_client::{
    Connection, Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop,
    globals::{GlobalListContents, registry_queue_init},
    protocol::{
        wl_registry::{self, WlRegistry},
        wl_surface::WlSurface,
    },
};
use wayland_protocols::xdg::activation::v1::client::{
    xdg_activation_token_v1::{self, XdgActivationTokenV1},
    xdg_activation_v1::XdgActivationV1,
};

use crate::Window;

/// Runs `work` on the toolkit's connection. `work` must not return any object of that connection.
pub(crate) fn with_connection<T>(
    display: &dyn HasDisplayHandle,
    work: impl FnOnce(&Connection) -> Result<T, BoxError>,
) -> Result<T, BoxError> {
    let RawDisplayHandle::Wayland(raw) = display.display_handle()?.as_raw() else {
        return Err("the display is not Wayland's".into());
    };
    // SAFETY: the pointer is a `wl_display` that `display` keeps open until after this call.
    let backend = unsafe { Backend::from_foreign_display(raw.display.as_ptr().cast()) };
    work(&Connection::from_backend(backend))
}

pub(super) fn raise(window: &dyn Window, token: Option<&ActivationToken>) -> Result<(), BoxError> {
    with_activator(window, |activator| {
        // Without a token, create one, so that the window is at least marked as wanting attention.
        let token = token.map_or_else(|| activator.token(), |it| Ok(it.as_str().into()))?;
        activator.activation.activate(token, &activator.surface);
        Ok(())
    })
}

pub(super) fn create_token(window: &dyn Window) -> Result<String, BoxError> {
    with_activator(window, Activator::token)
}

struct Activator {
    activation: XdgActivationV1,
    surface: WlSurface,
    queue: EventQueue<Answers>,
}

fn with_activator<T>(
    window: &dyn Window,
    work: impl FnOnce(&mut Activator) -> Result<T, BoxError>,
) -> Result<T, BoxError> {
    let RawWindowHandle::Wayland(raw) = window.window_handle()?.as_raw() else {
        return Err("the window is not Wayland's".into());
    };
    with_connection(window, |connection| {
        // SAFETY: the pointer is the `wl_surface` of `window`, which outlives this call.
        let id =
            unsafe { ObjectId::from_ptr(WlSurface::interface(), raw.surface.as_ptr().cast()) }?;
        let surface = WlSurface::from_id(connection, id)?;
        let (globals, queue) = registry_queue_init(connection)?;
        let activation = globals.bind(&queue.handle(), 1..=1, ());
        let activation = activation.map_err(|_| "the compositor has no `xdg_activation_v1`")?;
        let mut activator = Activator { activation, surface, queue };
        let result = work(&mut activator);
        activator.activation.destroy();
        connection.flush()?;
        result
    })
}

impl Activator {
    fn token(&mut self) -> Result<String, BoxError> {
        let request = self.activation.get_activation_token(&self.queue.handle(), ());
        request.set_surface(&self.surface);
        request.commit();
        let mut answers = Answers::default();
        self.queue.roundtrip(&mut answers)?;
        request.destroy();
        Ok(answers.token.ok_or("the compositor gave no token")?)
    }
}

/// Wakes `changed` when the compositor adds or removes a global, such as a monitor. This uses its
/// own connection and thread.
pub(super) fn watch_monitors(changed: Waker) -> Result<(), BoxError> {
    let watch = move || -> Result<(), BoxError> {
        let (_globals, mut queue) = registry_queue_init(&Connection::connect_to_env()?)?;
        loop {
            changed.wake_by_ref();
            queue.blocking_dispatch(&mut Answers::default())?;
        }
    };
    thread::Builder::new().name("apphooks-wayland".into()).spawn(move || {
        watch().unwrap_or_else(|error| tracing::debug!("cannot follow monitors: {error}"));
    })?;
    Ok(())
}

#[derive(Default)]
struct Answers {
    token: Option<String>,
}

delegate_noop!(Answers: XdgActivationV1);

impl Dispatch<XdgActivationTokenV1, ()> for Answers {
    fn event(
        answers: &mut Self,
        _: &XdgActivationTokenV1,
        event: xdg_activation_token_v1::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let xdg_activation_token_v1::Event::Done { token } = event {
            answers.token = Some(token);
        }
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Answers {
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
