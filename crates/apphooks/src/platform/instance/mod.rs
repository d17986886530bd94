//! Single instance, in the same way on all desktops: a lock decides which process is the app, and a
//! local stream carries each second launch to it.

mod election;
mod frame;

use std::{
    ffi::OsString,
    io::{self, Write},
    path::Path,
    time::Duration,
};

use apphooks_core::Invocation;
#[cfg(target_os = "linux")]
pub(super) use election::Listeners;
pub(super) use election::{InstanceLock, elect};
use frame::Answer;
pub(crate) use frame::{HEADER, HandOff};

use super::local::Stream;
use crate::{
    ActivationToken, DeliveryId, Manifest,
    port::{Mailbox, Offer, PlatformEvent, Refusal, Sender},
};

/// How long a client has to send its whole message.
pub(super) const READ_LIMIT: Duration = Duration::from_secs(3);

impl HandOff {
    pub(super) fn of(
        invocation: &Invocation,
        token: Option<&ActivationToken>,
        id: DeliveryId,
    ) -> Self {
        let command_line = invocation.command_line();
        Self {
            id: Some(id.get()),
            folder: command_line.folder().as_os_str().as_encoded_bytes().into(),
            token: token.map_or("", ActivationToken::as_str).into(),
            args: command_line.raw_args().iter().map(|arg| arg.as_encoded_bytes().into()).collect(),
        }
    }

    #[cfg(target_os = "linux")]
    pub(super) fn push_argument(&mut self, argument: &str) {
        self.args.push(argument.into());
    }

    /// Returns the last argument, if the system started the process with nothing to open. A link
    /// can therefore never pose as this argument.
    #[cfg(target_os = "linux")]
    pub(super) fn last_argument_of_service(&self) -> Option<&str> {
        let [_program, flag, last] = &self.args[..] else { return None };
        str::from_utf8(last).ok().filter(|_| flag == apphooks_core::SERVICE_FLAG.as_bytes())
    }
}

/// Offers a client's launch to the app, or tells the client that its message is unreadable.
///
/// `permit` is dropped when the connection closes.
pub(super) fn receive(
    read: io::Result<HandOff>,
    stream: Stream,
    permit: impl Send + 'static,
    manifest: &Manifest,
    mailbox: &Mailbox,
) {
    let mut client = Client { stream, _permit: permit };
    let HandOff { id, folder, token, args } = match read {
        Ok(hand_off) => hand_off,
        // No answer: a real client that was only slow sees the end of the stream, and tries again.
        Err(error)
            if matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock) =>
        {
            return tracing::warn!("refused a hand-off that stalled");
        }
        Err(error) => {
            client.write(Answer::Rejected);
            return tracing::warn!("refused a hand-off: {error}");
        }
    };
    let (args, folder) = (args.into_iter().map(os_string).collect(), os_string(folder).into());
    let token = String::from_utf8(token).ok().and_then(ActivationToken::new);
    let activation = Invocation::read(manifest, args, folder, Path::exists).into_activation();
    let activation = activation.map(|activation| activation.with_token(token));
    if mailbox.is_starting() {
        client.write(Answer::Busy);
    }
    let (id, sender) = (id.map(DeliveryId::new), Box::new(client));
    mailbox.send(PlatformEvent::Offer(Offer { activation, id, sender }));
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

struct Client<P> {
    stream: Stream,
    _permit: P,
}

impl<P> Client<P> {
    /// Sends an answer, and returns whether the client is still connected.
    fn write(&mut self, answer: Answer) -> bool {
        self.stream.write_all(&[answer as u8]).is_ok()
    }
}

impl<P: Send> Sender for Client<P> {
    fn is_waiting(&mut self) -> bool {
        self.write(Answer::Busy)
    }

    fn can_take_over(&self) -> bool {
        true
    }

    fn answer(mut self: Box<Self>, answer: Result<(), Refusal>) {
        self.write(match answer {
            Ok(()) => Answer::Accepted,
            Err(Refusal::Exiting) => Answer::Exiting,
            Err(Refusal::Full) => Answer::Full,
        });
    }
}
