//! The channel through which the `apphooks` command inspects and drives a running app.
//!
//! A client sends one line of JSON, and reads lines until the stream ends. Only the same user can
//! connect. This module is no API: it changes together with the command.

mod follow;
mod inject;
mod protocol;
mod snapshot;
mod stages;

use std::{
    fs,
    io::{self, BufRead, BufReader, Read, Write},
    sync::mpsc,
    time::{Duration, Instant},
};

pub use protocol::*;
use serde::Serialize;

use super::{driver::Driver, trace::TraceEvent};
use crate::{
    Activation, ActivationKind, App, AppId, Hook, Target,
    platform::{
        self,
        local::{Listener, Server, Stream},
    },
    port::create_private_folder,
};

const IS_ON: bool = cfg!(any(debug_assertions, feature = "control"));
const ADDRESS: &str = "control";
const MAX_REQUEST: u64 = 1024 * 1024;
/// How long either side waits for the other.
const PATIENCE: Duration = Duration::from_secs(8);
/// How long the exit waits for the last lines to be sent to clients.
const PARTING_LIMIT: Duration = Duration::from_millis(500);

/// Sends a request to the running app with this id, and returns the lines of its answer.
///
/// # Errors
/// Fails if the app is not running, or has no control channel.
pub fn ask(
    id: &AppId,
    request: &Request,
) -> io::Result<impl Iterator<Item = io::Result<String>> + use<>> {
    let (root, inside) = platform::local_folders()?;
    let mut stream = Stream::connect(&root.join(id.as_str()).join(inside).join(ADDRESS), PATIENCE)?;
    if *request != Request::Follow {
        stream.set_timeout(PATIENCE)?;
    }
    say(&mut stream, request)?;
    Ok(BufReader::new(stream).lines())
}

/// Returns the ids of this user's apps that may be running.
///
/// # Errors
/// Fails if the folder of the apps' sockets cannot be read.
pub fn apps() -> io::Result<Vec<AppId>> {
    let folders = match fs::read_dir(platform::local_folders()?.0) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        folders => folders?,
    };
    Ok(folders.filter_map(|folder| folder.ok()?.file_name().to_str()?.parse().ok()).collect())
}

/// Listens until it is dropped.
pub(super) struct Control {
    server: Option<Server>,
    requests: mpsc::Receiver<ControlRequest>,
    /// Each client's thread has a sender, so this disconnects when all are done.
    clients: mpsc::Receiver<()>,
}

impl Driver {
    pub(super) fn open_control(&mut self, launch_called: Instant) {
        self.control = Control::open(&self.app, self.subscribers.trace.hook());
        if self.control.is_some() {
            self.note_start_of_process(launch_called);
        }
    }
}

impl Control {
    fn open(app: &App, trace: &Hook<TraceEvent>) -> Option<Self> {
        let warn =
            |error: &_| tracing::warn!("the `apphooks` command cannot reach this app: {error}");
        IS_ON.then(|| Self::listen(app, trace).inspect_err(warn).ok())?
    }

    fn listen(app: &App, trace: &Hook<TraceEvent>) -> io::Result<Self> {
        let (root, inside) = platform::local_folders()?;
        let folder = root.join(app.manifest().id().as_str()).join(inside);
        create_private_folder(&folder)?;
        let (path, (client, clients)) = (folder.join(ADDRESS), mpsc::channel());
        let (to_main, requests) = mpsc::channel();
        let served = Served { app: app.clone(), trace: trace.clone(), to_main };
        let server = Server::start(Listener::bind(&path)?, &path, move |stream| {
            let _counted = &client;
            serve(&served, stream)
                .unwrap_or_else(|error| tracing::debug!("a control client left: {error}"));
        })?;
        Ok(Self { server: Some(server), requests, clients })
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        self.server = None;
        // Dropping the queue answers the clients that wait for the main thread.
        self.requests = mpsc::channel().1;
        // A client that does not read must not hold up the exit.
        self.clients.recv_timeout(PARTING_LIMIT).ok();
    }
}

/// What a client's thread works with.
#[derive(Clone)]
struct Served {
    app: App,
    trace: Hook<TraceEvent>,
    to_main: mpsc::Sender<ControlRequest>,
}

fn serve(served: &Served, mut stream: Stream) -> io::Result<()> {
    stream.set_timeout(PATIENCE)?;
    let mut line = Vec::new();
    BufReader::new((&mut stream).take(MAX_REQUEST)).read_until(b'\n', &mut line)?;
    match serde_json::from_slice(&line) {
        Ok(Request::Inspect) => say(&mut stream, &on_main(served, |driver| Ok(driver.snapshot()))),
        Ok(Request::Send(event)) => {
            say(&mut stream, &on_main(served, |driver| driver.inject(event)))
        }
        Ok(Request::Follow) => {
            follow::stream(&served.app, &served.trace, |event| say(&mut stream, &Answer::Ok(event)))
        }
        Err(error) => {
            let why = format!(
                "the app cannot read the request ({error}); use the command of its release"
            );
            say(&mut stream, &Answer::<()>::Err(why))
        }
    }
}

fn on_main<T: Send + 'static>(
    served: &Served,
    work: impl FnOnce(&mut Driver) -> Answer<T> + Send + 'static,
) -> Answer<T> {
    let (sender, answer) = mpsc::channel();
    // After the exit the request is dropped, which makes `recv` below fail.
    served.to_main.send(Box::new(move |driver| _ = sender.send(work(driver)))).ok();
    served.app.main().wake();
    answer.recv().unwrap_or_else(|_| Err("the app is exiting".into()))
}

/// Work for the main thread.
type ControlRequest = Box<dyn FnOnce(&mut Driver) + Send>;

impl Driver {
    pub(super) fn serve_control(&mut self) {
        while let Some(request) = self.control.as_ref().and_then(|it| it.requests.try_recv().ok()) {
            request(self);
        }
    }
}

fn say(stream: &mut Stream, line: &impl Serialize) -> io::Result<()> {
    stream.write_all((serde_json::to_string(line)? + "\n").as_bytes())
}

/// Returns the name of a variant in snake case, as the protocol writes it.
fn word(variant: impl std::fmt::Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars().take_while(char::is_ascii_alphanumeric) {
        word.extend((letter.is_uppercase() && !word.is_empty()).then_some('_'));
        word.push(letter.to_ascii_lowercase());
    }
    word
}

fn describe_activation(activation: &Activation) -> String {
    match activation.kind() {
        ActivationKind::Open(targets) => {
            Vec::from_iter(targets.iter().map(Target::to_url)).join(" ")
        }
        ActivationKind::Notification(response) => {
            let action = response.action();
            let action = action.button().map_or_else(|| word(action), String::from);
            format!("notification {} {action}", response.id())
        }
        other => word(other),
    }
}
