//! A connection of our own to the X server, for events and requests that toolkits do not expose.

use std::{collections::HashMap, process, sync::Arc, task::Waker, thread};

use apphooks::{ActivationToken, BoxError, Monitor, Placement, Point, Size};
use raw_window_handle::RawWindowHandle;
use x11rb::{
    connection::Connection,
    properties::{WmSizeHints, WmSizeHintsSpecification},
    protocol::{
        Event,
        randr::ConnectionExt as _,
        xproto::{
            AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt as _,
            CreateWindowAux, EventMask, PropMode, Timestamp, WindowClass,
        },
    },
    rust_connection::RustConnection,
    wrapper::ConnectionExt as _,
};

use crate::Window;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        UTF8_STRING,
        _NET_ACTIVE_WINDOW,
        _NET_STARTUP_ID,
        _NET_STARTUP_INFO,
        _NET_STARTUP_INFO_BEGIN,
        _NET_WM_STATE,
        _NET_WM_STATE_FULLSCREEN,
        _NET_WM_STATE_MAXIMIZED_HORZ,
        _NET_WM_STATE_MAXIMIZED_VERT,
        _NET_WM_USER_TIME,
    }
}

pub(crate) struct X11 {
    connection: RustConnection,
    root: u32,
    atoms: Atoms,
}

impl X11 {
    pub(super) fn connect() -> Result<Self, BoxError> {
        let (connection, screen) = RustConnection::connect(None)?;
        let root = connection.setup().roots.get(screen).ok_or("the screen does not exist")?.root;
        let atoms = Atoms::new(&connection)?.reply()?;
        Ok(Self { connection, root, atoms })
    }

    pub(super) fn listen(self, changed: Waker) -> Result<Arc<Self>, BoxError> {
        // The root window is reconfigured whenever the monitors change.
        self.select(self.root, EventMask::STRUCTURE_NOTIFY)?;
        let shared = Arc::new(self);
        let x11 = Arc::clone(&shared);
        thread::Builder::new().name("apphooks-x11".into()).spawn(move || {
            let mut last_places = HashMap::new();
            while let Ok(event) = x11.connection.wait_for_event() {
                match event {
                    Event::PropertyNotify(change) if change.atom != x11.atoms._NET_WM_STATE => {}
                    // Toolkits report a window's moves, but not an event that repeats its place. A
                    // window manager sends that when it has animated the window back there.
                    Event::ConfigureNotify(it) if it.window != x11.root => {
                        let place = (it.x, it.y, it.width, it.height);
                        if last_places.insert(it.window, place) == Some(place) {
                            changed.wake_by_ref();
                        }
                    }
                    Event::DestroyNotify(it) => _ = last_places.remove(&it.window),
                    Event::PropertyNotify(_) | Event::ConfigureNotify(_) => changed.wake_by_ref(),
                    _ => {}
                }
            }
        })?;
        Ok(shared)
    }

    pub(crate) fn watch(&self, window: &dyn Window) -> Result<(), BoxError> {
        self.select(id(window)?, EventMask::PROPERTY_CHANGE | EventMask::STRUCTURE_NOTIFY)
    }

    fn select(&self, window: u32, events: EventMask) -> Result<(), BoxError> {
        let changes = ChangeWindowAttributesAux::new().event_mask(events);
        Ok(self.connection.change_window_attributes(window, &changes)?.check()?)
    }

    pub(super) fn prepare(
        &self,
        window: &dyn Window,
        placement: &Placement,
    ) -> Result<(), BoxError> {
        let (window, atoms) = (id(window)?, &self.atoms);
        let add = |property, kind: AtomEnum, values: &[u32]| {
            self.connection.change_property32(PropMode::APPEND, window, property, kind, values)
        };
        if placement.full_screen.is_some() {
            add(atoms._NET_WM_STATE, AtomEnum::ATOM, &[atoms._NET_WM_STATE_FULLSCREEN])?;
            // The window that controls this external display keeps the focus.
            add(atoms._NET_WM_USER_TIME, AtomEnum::CARDINAL, &[0])?;
        } else if placement.is_maximized {
            let both = [atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT];
            add(atoms._NET_WM_STATE, AtomEnum::ATOM, &both)?;
        }
        // Without this hint, the window manager chooses a place of its own.
        if let Some(Point { x, y }) = placement.position {
            let hints = WmSizeHints::get_normal_hints(&self.connection, window)?.reply()?;
            let position = Some((WmSizeHintsSpecification::UserSpecified, x, y));
            WmSizeHints { position, ..hints.unwrap_or_default() }
                .set_normal_hints(&self.connection, window)?;
        }
        Ok(self.connection.sync()?)
    }

    /// The monitors as the window manager sees them.
    pub(crate) fn monitors(
        &self,
        scale_of: impl Fn(&str) -> f64,
    ) -> Result<Vec<Monitor>, BoxError> {
        let mut listed = self.connection.randr_get_monitors(self.root, true)?.reply()?.monitors;
        listed.sort_by_key(|monitor| !monitor.primary);
        let mut monitors = Vec::new();
        for monitor in listed {
            let name = self.connection.get_atom_name(monitor.name)?.reply()?.name;
            let name = String::from_utf8_lossy(&name);
            let scale = scale_of(&name);
            let size =
                Size::new(f64::from(monitor.width) / scale, f64::from(monitor.height) / scale);
            let origin = Point::new(monitor.x.into(), monitor.y.into());
            monitors.push(Monitor::new(name, origin, size, scale));
        }
        Ok(monitors)
    }

    pub(super) fn raise(
        &self,
        window: &dyn Window,
        token: Option<&ActivationToken>,
    ) -> Result<(), BoxError> {
        const FROM_APPLICATION: u32 = 1;

        let window = id(window)?;
        token.map(|token| self.finish_startup(window, token.as_str())).transpose()?;
        // Use the current time. With the time of the app's last input, a window manager would
        // refuse the focus.
        let data = [FROM_APPLICATION, self.time()?, 0, 0, 0];
        let request = ClientMessageEvent::new(32, window, self.atoms._NET_ACTIVE_WINDOW, data);
        let to_manager = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        Ok(self.connection.send_event(false, self.root, to_manager, request)?.check()?)
    }

    /// A startup id is any unique text that ends in the time of the user's action.
    pub(super) fn create_token(&self) -> Result<String, BoxError> {
        Ok(format!("apphooks-{}_TIME{}", process::id(), self.time()?))
    }

    /// Returns the server's time. The server sends it only in events, so this changes a property of
    /// a helper window, which is destroyed with the connection.
    fn time(&self) -> Result<Timestamp, BoxError> {
        let (x, window) = (&self.connection, self.connection.generate_id()?);
        let events = CreateWindowAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        x.create_window(0, window, self.root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &events)?;
        x.change_property8(PropMode::APPEND, window, AtomEnum::WM_NAME, AtomEnum::STRING, &[])?;
        x.flush()?;
        loop {
            match x.wait_for_event()? {
                Event::PropertyNotify(change) => return Ok(change.time),
                Event::Error(error) => {
                    return Err(format!("X11 says {:?}", error.error_kind).into());
                }
                _ => {}
            }
        }
    }

    /// Gives the window the time of the user's click, and ends the launcher's busy cursor.
    fn finish_startup(&self, window: u32, token: &str) -> Result<(), BoxError> {
        let atoms = &self.atoms;
        self.connection.change_property8(
            PropMode::REPLACE,
            window,
            atoms._NET_STARTUP_ID,
            atoms.UTF8_STRING,
            token.as_bytes(),
        )?;

        let message =
            format!("remove: ID=\"{}\"\0", token.replace('\\', "\\\\").replace('"', "\\\""));
        for (index, piece) in message.as_bytes().chunks(20).enumerate() {
            let mut data = [0; 20];
            data[..piece.len()].copy_from_slice(piece);
            let kind =
                if index == 0 { atoms._NET_STARTUP_INFO_BEGIN } else { atoms._NET_STARTUP_INFO };
            let event = ClientMessageEvent::new(8, window, kind, data);
            self.connection.send_event(false, self.root, EventMask::PROPERTY_CHANGE, event)?;
        }
        Ok(())
    }
}

fn id(window: &dyn Window) -> Result<u32, BoxError> {
    match window.window_handle()?.as_raw() {
        RawWindowHandle::Xlib(handle) => Ok(handle.window.try_into()?),
        RawWindowHandle::Xcb(handle) => Ok(handle.window.get()),
        _ => Err("the window is neither X11's nor Wayland's".into()),
    }
}
