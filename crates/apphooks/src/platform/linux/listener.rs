//! Takes the hand-offs of later launches, without a thread of its own.

use std::{
    io::{self, ErrorKind},
    time::Duration,
};

use futures_lite::AsyncReadExt;
use zruntime::{
    Shared,
    net::unix::{UnixListener, UnixStream},
};

use super::services::Context;
use crate::platform::{
    instance::{self, HEADER, HandOff, READ_LIMIT},
    local::{Stream, check_peer},
};

/// Lets stalled clients time out when the process is out of descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub(super) async fn serve(listener: UnixListener<Shared>, context: Context) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                context.runtime.spawn("hand-off", take(stream, context.clone())).detach();
            }
            Err(error) => {
                tracing::warn!("cannot accept a hand-off: {error}");
                context.runtime.sleep(ACCEPT_PAUSE).await;
            }
        }
    }
}

async fn take(mut stream: UnixStream<Shared>, context: Context) {
    let read = context.runtime.timeout(READ_LIMIT, read(&mut stream)).await;
    let read = read.unwrap_or_else(|_| Err(ErrorKind::TimedOut.into()));
    instance::receive(read, Stream(stream.into_std()), &context.manifest, &context.mailbox);
}

async fn read(stream: &mut UnixStream<Shared>) -> io::Result<HandOff> {
    check_peer(&*stream)?;
    let mut header = [0; HEADER];
    stream.read_exact(&mut header).await?;
    let mut body = vec![0; HandOff::body_length(header)?];
    stream.read_exact(&mut body).await?;
    HandOff::decode(&body)
}
