//! Takes the hand-offs of later launches.

use std::{
    ffi::OsString,
    io::{self, ErrorKind},
    os::{
        fd::AsFd,
        unix::{ffi::OsStringExt, net},
    },
    path::Path,
    time::Duration,
};

use apphooks_core::{Invocation, lifecycle::Refusal};
use futures_lite::AsyncReadExt;
use rustix::net::SendFlags;
use zruntime::{
    Shared,
    net::unix::{UnixListener, UnixStream},
};

use super::{election::is_same_user, services::Context};
use crate::{
    ActivationToken,
    platform::{
        Cause,
        frame::{Answer, HEADER, HandOff},
    },
    runner::{Arrival, Receipt},
};

/// How long a client has to send its whole message.
const READ_LIMIT: Duration = Duration::from_secs(3);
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
    let HandOff { folder, token, args } = match read {
        Ok(Ok(hand_off)) => hand_off,
        Ok(Err(error)) => {
            tracing::warn!("refused a hand-off: {error}");
            answer(&stream, Answer::Rejected);
            return;
        }
        // No answer: a real client that was only slow sees the end of the stream, and tries again.
        Err(_) => return tracing::warn!("refused a hand-off that stalled"),
    };

    let args = args.into_iter().map(OsString::from_vec).collect();
    let folder = OsString::from_vec(folder).into();
    let token = String::from_utf8(token).ok().and_then(ActivationToken::new);
    let invocation = Invocation::read(&context.manifest, args, folder, Path::exists);
    let activation = invocation
        .into_activation()
        .map(|activation| Cause::Activation(activation.with_token(token)));
    if context.mailbox.is_starting() {
        answer(&stream, Answer::Starting);
    }
    context.mailbox.arrive(Arrival::Offer(activation, Box::new(Client(stream.into_std()))));
}

async fn read(stream: &mut UnixStream<Shared>) -> io::Result<HandOff> {
    let malformed = |why| io::Error::new(ErrorKind::InvalidData, why);
    if !is_same_user(&*stream)? {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it comes from another user"));
    }
    let mut header = [0; HEADER];
    stream.read_exact(&mut header).await?;
    let length = HandOff::body_length(header)
        .ok_or_else(|| malformed("it is no hand-off, or over 1 MiB"))?;
    let mut body = vec![0; length];
    stream.read_exact(&mut body).await?;
    HandOff::decode(&body).ok_or_else(|| malformed("its fields are cut short"))
}

/// Returns whether the client is still there to hear it.
fn answer(stream: impl AsFd, answer: Answer) -> bool {
    rustix::net::send(stream, &[answer as u8], SendFlags::NOSIGNAL | SendFlags::DONTWAIT).is_ok()
}

struct Client(net::UnixStream);

impl Receipt for Client {
    fn accept(self: Box<Self>) -> bool {
        answer(&self.0, Answer::Accepted)
    }

    fn refuse(self: Box<Self>, refusal: Refusal) {
        let refusal = match refusal {
            Refusal::Exiting => Answer::Exiting,
            Refusal::Full => Answer::Full,
        };
        answer(&self.0, refusal);
    }
}
