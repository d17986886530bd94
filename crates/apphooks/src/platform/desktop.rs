//! What Windows and macOS share: being the one running copy, and restarting.

use std::{
    env,
    ffi::OsString,
    io::{self, Read},
    path::Path,
    process::Command,
    sync::{Arc, Mutex},
};

use apphooks_core::Invocation;

use super::{
    Ending, Folder, create_private_folder,
    instance::{self, HEADER, HandOff, READ_LIMIT, Seat},
    local::{Server, Stream},
};
use crate::{LaunchError, Manifest, lock, runner::Mailbox};

/// What this process holds for as long as it is the app.
pub(super) struct Tenure {
    seat: Mutex<Option<(Server, Seat)>>,
    args: Vec<OsString>,
}

impl Tenure {
    /// Becomes the app, or hands `invocation` to the copy that is, and returns `None`.
    pub(super) fn begin(
        root: &Path,
        manifest: &Arc<Manifest>,
        invocation: &Invocation,
        mailbox: &Arc<Mailbox>,
    ) -> Result<Option<Self>, LaunchError> {
        let args = invocation.command_line().args().iter().skip(1).cloned().collect();
        if !manifest.is_single_instance() {
            return Ok(Some(Self { seat: Mutex::new(None), args }));
        }
        let folder = Folder::State.inside(root);
        create_private_folder(&folder)
            .map_err(LaunchError::system(format!("make {}", folder.display())))?;
        let Some((seat, listener)) = instance::elect(&folder, &HandOff::of(invocation, None))?
        else {
            return Ok(None);
        };
        let (manifest, mailbox) = (Arc::clone(manifest), Arc::clone(mailbox));
        let serve =
            move |mut stream| instance::receive(read(&mut stream), stream, &manifest, &mailbox);
        let server = Server::start(listener, &folder.join(instance::ADDRESS), serve)
            .map_err(LaunchError::system("listen for later launches"))?;
        Ok(Some(Self { seat: Mutex::new(Some((server, seat))), args }))
    }

    pub(super) fn end(&self, ending: Ending) -> io::Result<()> {
        lock(&self.seat).take();
        if ending == Ending::Restart {
            Command::new(env::current_exe()?).args(&self.args).spawn()?;
        }
        Ok(())
    }
}

fn read(stream: &mut Stream) -> io::Result<HandOff> {
    stream.set_timeout(READ_LIMIT)?;
    let mut header = [0; HEADER];
    stream.read_exact(&mut header)?;
    let mut body = vec![0; HandOff::body_length(header)?];
    stream.read_exact(&mut body)?;
    HandOff::decode(&body)
}
