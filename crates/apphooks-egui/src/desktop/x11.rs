//! A second connection to the X server, for events and requests that winit keeps to itself.

use std::{sync::Arc, thread};

use apphooks::{ActivationToken, BoxError};
use winit::{
    event_loop::EventLoopProxy,
    window::{Window, WindowId},
};
use x11rb::{
    connection::Connection,
    protocol::{
        Event,
        xproto::{
            ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt as _, EventMask, PropMode,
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
    }
}

pub(crate) struct X11 {
    connection: Arc<RustConnection>,
    root: u32,
    atoms: Atoms,
}

impl X11 {
    pub(super) fn connect(proxy: EventLoopProxy<Signal>) -> Result<Self, BoxError> {
        let (connection, screen) = RustConnection::connect(None)?;
        let root = connection.setup().roots.get(screen).ok_or("the screen does not exist")?.root;
        let atoms = Atoms::new(&connection)?.reply()?;
        let connection = Arc::new(connection);
        let events = Arc::clone(&connection);
        // It ends with the process, since winit's loop can run only once.
        thread::Builder::new().name("apphooks-x11".into()).spawn(move || {
            while let Ok(event) = events.wait_for_event() {
                if let Event::PropertyNotify(change) = event
                    && change.atom == atoms._NET_WM_STATE
                {
                    Signal::State(WindowId::from(u64::from(change.window))).send(&proxy);
                }
            }
        })?;
        Ok(Self { connection, root, atoms })
    }

    pub(super) fn watch(&self, window: &Window) -> Result<(), BoxError> {
        let changes = ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        Ok(self.connection.change_window_attributes(id(window)?, &changes)?.check()?)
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
