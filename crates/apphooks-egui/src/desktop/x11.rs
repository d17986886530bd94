//! A second connection to the X server, for events and requests that winit keeps to itself.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use apphooks::{ActivationToken, BoxError, Monitor, Placement, Point, Size};
use winit::{
    event_loop::EventLoopProxy,
    window::{Window, WindowId},
};
use x11rb::{
    connection::Connection,
    protocol::{
        Event,
        randr::ConnectionExt as _,
        xproto::{
            AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt as _, EventMask,
            PropMode,
        },
    },
    rust_connection::RustConnection,
    wrapper::ConnectionExt as _,
};

use crate::shell::Signal;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        UTF8_STRING,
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
    connection: Arc<RustConnection>,
    root: u32,
    atoms: Atoms,
    have_monitors_changed: Arc<AtomicBool>,
}

impl X11 {
    pub(super) fn connect(proxy: EventLoopProxy<Signal>) -> Result<Self, BoxError> {
        let (connection, screen) = RustConnection::connect(None)?;
        let root = connection.setup().roots.get(screen).ok_or("the screen does not exist")?.root;
        let atoms = Atoms::new(&connection)?.reply()?;
        // The root is reconfigured with every change of the monitors.
        let changes = ChangeWindowAttributesAux::new().event_mask(EventMask::STRUCTURE_NOTIFY);
        connection.change_window_attributes(root, &changes)?.check()?;

        let (connection, have_monitors_changed) = (Arc::new(connection), Arc::new(true.into()));
        let x11 = Self { connection, root, atoms, have_monitors_changed };
        let (events, changed) =
            (Arc::clone(&x11.connection), Arc::clone(&x11.have_monitors_changed));
        // It ends with the process, since winit's loop can run only once.
        thread::Builder::new().name("apphooks-x11".into()).spawn(move || {
            while let Ok(event) = events.wait_for_event() {
                match event {
                    Event::PropertyNotify(change) if change.atom == atoms._NET_WM_STATE => {
                        Signal::State(WindowId::from(u64::from(change.window))).send(&proxy);
                    }
                    Event::ConfigureNotify(_) => {
                        changed.store(true, Ordering::Release);
                        Signal::Work.send(&proxy);
                    }
                    _ => {}
                }
            }
        })?;
        Ok(x11)
    }

    /// Sets the state itself, because winit asks for it in a way that only a visible window can.
    pub(super) fn adopt(&self, window: &Window, placement: &Placement) -> Result<(), BoxError> {
        let (window, atoms) = (id(window)?, &self.atoms);
        let set = |property, kind: AtomEnum, values: &[u32]| {
            self.connection.change_property32(PropMode::REPLACE, window, property, kind, values)
        };
        if placement.full_screen.is_some() {
            set(atoms._NET_WM_STATE, AtomEnum::ATOM, &[atoms._NET_WM_STATE_FULLSCREEN])?;
            // The focus stays with the window that controls it.
            set(atoms._NET_WM_USER_TIME, AtomEnum::CARDINAL, &[0])?;
        } else if placement.is_maximized {
            let both = [atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT];
            set(atoms._NET_WM_STATE, AtomEnum::ATOM, &both)?;
        }
        let changes = ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        Ok(self.connection.change_window_attributes(window, &changes)?.check()?)
    }

    pub(super) fn take_monitor_change(&self) -> bool {
        self.have_monitors_changed.swap(false, Ordering::AcqRel)
    }

    /// The monitors as the window manager sees them, with the scales of those that winit knows.
    pub(super) fn monitors(&self, known: &[Monitor]) -> Result<Vec<Monitor>, BoxError> {
        let mut listed = self.connection.randr_get_monitors(self.root, true)?.reply()?.monitors;
        listed.sort_by_key(|monitor| !monitor.primary);
        let mut monitors = Vec::new();
        for monitor in listed {
            let name = self.connection.get_atom_name(monitor.name)?.reply()?.name;
            let name = String::from_utf8_lossy(&name);
            let like = known.iter().find(|known| known.name == name).or(known.first());
            let scale = like.map_or(1.0, |known| known.scale);
            let size =
                Size::new(f64::from(monitor.width) / scale, f64::from(monitor.height) / scale);
            let origin = Point::new(monitor.x.into(), monitor.y.into());
            monitors.push(Monitor::new(name, origin, size, scale));
        }
        Ok(monitors)
    }

    /// Gives the window the time of the user's click, and ends the launcher's busy cursor.
    pub(super) fn finish_startup(
        &self,
        window: &Window,
        token: &ActivationToken,
    ) -> Result<(), BoxError> {
        let (window, atoms, token) = (id(window)?, &self.atoms, token.as_str());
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
        Ok(self.connection.sync()?)
    }
}

fn id(window: &Window) -> Result<u32, BoxError> {
    Ok(u64::from(window.id()).try_into()?)
}
