//! Accepts the hand-offs of second launches, without a thread of its own.

use std::{
    io::{self, ErrorKind},
    time::Duration,
};

use futures_channel::mpsc::{self, UnboundedSender};
use futures_lite::{AsyncReadExt, StreamExt};
use zruntime::{
    Shared,
    net::unix::{UnixListener, UnixStream},
};

use super::{other_buses, services::Context};
use crate::platform::{
    instance::{self, HEADER, HandOff, READ_LIMIT},
    local::{Stream, check_peer},
};

/// Lets stalled clients time out when the process is out of descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// Further launches wait in the kernel's backlog, where they take none of the app's descriptors.
const MAX_CLIENTS: usize = 128;

/// Lets the listener accept another client when it is dropped.
struct Permit(UnboundedSender<()>);

impl Drop for Permit {
    fn drop(&mut self) {
        // After the exit nobody accepts any more.
        self.0.unbounded_send(()).ok();
    }
}

pub(super) async fn serve(listener: UnixListener<Shared>, context: Context) {
    let ((returns, mut returned), mut free) = (mpsc::unbounded(), MAX_CLIENTS);
    loop {
        while returned.try_recv().is_ok() || (free == 0 && returned.next().await.is_some()) {
            free += 1;
        }
        match listener.accept().await {
            Ok((stream, _)) => {
                free -= 1;
                let taking = take(stream, Permit(returns.clone()), context.clone());
                context.runtime.spawn("hand-off", taking).detach();
            }
            Err(error) => {
                tracing::warn!("cannot accept a hand-off: {error}");
                context.runtime.sleep(ACCEPT_PAUSE).await;
            }
        }
    }
}

async fn take(mut stream: UnixStream<Shared>, permit: Permit, context: Context) {
    let read = context.runtime.timeout(READ_LIMIT, read(&mut stream)).await;
    let read = read.unwrap_or_else(|_| Err(ErrorKind::TimedOut.into()));
    if let Some(address) = read.as_ref().ok().and_then(other_buses::address_in) {
        // Once the app quits, the sender is refused below, and takes the call itself.
        context.other_buses.unbounded_send(other_buses::Job::Join(address)).ok();
    }
    instance::receive(read, Stream(stream.into_std()), permit, &context.manifest, &context.mailbox);
}

async fn read(stream: &mut UnixStream<Shared>) -> io::Result<HandOff> {
    check_peer(&*stream)?;
    let mut header = [0; HEADER];
    stream.read_exact(&mut header).await?;
    let (layout, length) = HandOff::read_header(header)?;
    let mut body = vec![0; length];
    stream.read_exact(&mut body).await?;
    HandOff::decode(layout, &body)
}
