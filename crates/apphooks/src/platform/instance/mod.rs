//! Single instance, by one mechanism on all desktops: a lock elects, and a local stream carries the
//! later launches.

mod election;
mod frame;

use std::{
    ffi::OsString,
    io::{self, Write},
    path::Path,
    time::Duration,
};

use apphooks_core::{Invocation, lifecycle::Refusal};
pub(super) use election::{Seat, elect};
use frame::Answer;
pub(crate) use frame::{HEADER, HandOff};

use super::{Cause, local::Stream};
use crate::{
    ActivationToken, Manifest,
    runner::{Arrival, Mailbox, Receipt},
};

/// The name of the local stream, beside the lock.
pub(super) const ADDRESS: &str = "socket";
/// How long a client has to send its whole message.
pub(super) const READ_LIMIT: Duration = Duration::from_secs(3);

impl HandOff {
    pub(super) fn of(invocation: &Invocation, token: Option<&ActivationToken>) -> Self {
        let command_line = invocation.command_line();
        Self {
            folder: command_line.folder().as_os_str().as_encoded_bytes().into(),
            token: token.map_or("", ActivationToken::as_str).into(),
            args: command_line.raw_args().iter().map(|arg| arg.as_encoded_bytes().into()).collect(),
        }
    }
}

/// Offers the app what a client has sent, or tells the client that it is unreadable.
pub(super) fn receive(
    read: io::Result<HandOff>,
    stream: Stream,
    manifest: &Manifest,
    mailbox: &Mailbox,
) {
    let mut client = Client(stream);
    let HandOff { folder, token, args } = match read {
        Ok(hand_off) => hand_off,
        // No answer: a real client that was only slow sees the end of the stream, and tries again.
        Err(error)
            if matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock) =>
        {
            return tracing::warn!("refused a hand-off that stalled");
        }
        Err(error) => {
            client.answer(Answer::Rejected);
            return tracing::warn!("refused a hand-off: {error}");
        }
    };
    let (args, folder) = (args.into_iter().map(os_string).collect(), os_string(folder).into());
    let token = String::from_utf8(token).ok().and_then(ActivationToken::new);
    let activation = Invocation::read(manifest, args, folder, Path::exists).into_activation();
    let cause = activation.map(|activation| Cause::Activation(activation.with_token(token)));
    if mailbox.is_starting() {
        client.answer(Answer::Starting);
    }
    mailbox.arrive(Arrival::Offer(cause, Box::new(client)));
}

#[cfg(unix)]
fn os_string(bytes: Vec<u8>) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

#[cfg(windows)]
fn os_string(bytes: Vec<u8>) -> OsString {
    let lossy =
        |error: std::string::FromUtf8Error| String::from_utf8_lossy(error.as_bytes()).into();
    String::from_utf8(bytes).unwrap_or_else(lossy).into()
}

struct Client(Stream);

impl Client {
    /// Returns whether the client is still there to hear it.
    fn answer(&mut self, answer: Answer) -> bool {
        self.0.write_all(&[answer as u8]).is_ok()
    }
}

impl Receipt for Client {
    fn accept(mut self: Box<Self>) -> bool {
        self.answer(Answer::Accepted)
    }

    fn refuse(mut self: Box<Self>, refusal: Refusal) {
        self.answer(match refusal {
            Refusal::Exiting => Answer::Exiting,
            Refusal::Full => Answer::Full,
        });
    }

    fn postpone(&mut self) -> bool {
        self.answer(Answer::Starting)
    }
}
