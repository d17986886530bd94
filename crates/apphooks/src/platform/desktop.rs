//! What Windows and macOS share: being the one running copy, and restarting.

use std::{
    ffi::OsString,
    io::{self, Read},
    path::{Path, PathBuf},
    process::Command,
    sync::{Arc, Mutex},
};

use apphooks_core::Invocation;

use super::{
    instance::{self, HEADER, HandOff, InstanceLock, READ_LIMIT},
    local::{Server, Stream},
    package::Package,
};
use crate::{
    DeliveryId, LaunchError, Manifest, lock,
    port::{Ending, Mailbox, create_private_folder, random_id},
};

/// What this process holds for as long as it is the app.
pub(super) struct Instance {
    /// The id under which this launch may have offered itself to another copy.
    pub(super) launch_id: DeliveryId,
    lock: Mutex<Option<(Vec<Server>, InstanceLock)>>,
    /// For a restart.
    program: io::Result<PathBuf>,
    args: Vec<OsString>,
}

impl Instance {
    /// Makes this process the app. If a copy is running, hands `invocation` to it and returns
    /// `None`.
    pub(super) fn begin(
        state_folder: &Path,
        manifest: &Arc<Manifest>,
        invocation: &Invocation,
        mailbox: &Arc<Mailbox>,
    ) -> Result<Option<Self>, LaunchError> {
        let args = invocation.command_line().args().iter().skip(1).cloned().collect();
        let (launch_id, program) = (random_id(), Package::get().program(manifest));
        if !manifest.is_single_instance() {
            return Ok(Some(Self { launch_id, lock: Mutex::new(None), program, args }));
        }
        let folder = || create_private_folder(state_folder).map(|()| state_folder.to_owned());
        let hand_off = HandOff::of(invocation, None, launch_id);
        let Some((lock, listeners)) = instance::elect(folder(), folder, &hand_off, || Ok(()))?
        else {
            return Ok(None);
        };
        let (manifest, mailbox) = (Arc::clone(manifest), Arc::clone(mailbox));
        let serve =
            move |mut stream| instance::receive(read(&mut stream), stream, (), &manifest, &mailbox);
        let start = |(listener, path): (_, PathBuf)| Server::start(listener, &path, serve.clone());
        let servers = listeners.into_iter().map(start).collect::<io::Result<_>>();
        let servers = servers.map_err(LaunchError::system("listen for later launches"))?;
        Ok(Some(Self { launch_id, lock: Mutex::new(Some((servers, lock))), program, args }))
    }

    pub(super) fn end(&self, ending: Ending) -> io::Result<()> {
        lock(&self.lock).take();
        if ending == Ending::Restart {
            let program = self.program.as_ref().map_err(|error| io::Error::from(error.kind()))?;
            Command::new(program).args(&self.args).spawn()?;
        }
        Ok(())
    }
}

fn read(stream: &mut Stream) -> io::Result<HandOff> {
    stream.set_timeout(READ_LIMIT)?;
    let mut header = [0; HEADER];
    stream.read_exact(&mut header)?;
    let (layout, length) = HandOff::read_header(header)?;
    let mut body = vec![0; length];
    stream.read_exact(&mut body)?;
    HandOff::decode(layout, &body)
}
