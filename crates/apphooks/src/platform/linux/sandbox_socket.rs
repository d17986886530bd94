//! The session bus as a Flatpak reaches it: through `xdg-dbus-proxy`.
//!
//! zbus sends its whole handshake at once, which the proxy understands only from 0.1.6 on. So this
//! socket first performs the handshake step by step. It then discards zbus's handshake, and replays
//! the proxy's answers to zbus.

use std::{
    io::{self, IoSlice, Read},
    mem::MaybeUninit,
    os::fd::{BorrowedFd, OwnedFd},
    path::Path,
    sync::Arc,
};

use futures_lite::{AsyncReadExt, AsyncWriteExt};
use rustix::net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg};
use zbus::{
    connection::socket::{ReadHalf, Socket, Split, WriteHalf},
    export::async_trait::async_trait,
};
use zruntime::{Shared, SharedRuntime, net::unix::UnixStream};

const BEGIN: &[u8] = b"BEGIN\r\n";
/// A limit in bytes, well above the size of the handshake's two answers.
const MAX_ANSWERS: usize = 1024;

#[derive(Debug)]
pub(super) struct SandboxSocket {
    stream: Arc<UnixStream<Shared>>,
    answers: Vec<u8>,
}

impl SandboxSocket {
    pub(super) async fn connect(path: &Path) -> io::Result<Self> {
        let mut stream = UnixStream::connect(&SharedRuntime::current()?, path).await?;
        let user = rustix::process::geteuid().as_raw().to_string();
        // The protocol takes the digits in hexadecimal, in which `0` is `30`.
        let user: String = user.chars().flat_map(|digit| ['3', digit]).collect();
        let mut answers = Vec::new();
        for line in [&format!("\0AUTH EXTERNAL {user}\r\n"), "NEGOTIATE_UNIX_FD\r\n"] {
            stream.write_all(line.as_bytes()).await?;
            let mut byte = [0];
            while byte != *b"\n" && answers.len() < MAX_ANSWERS {
                stream.read_exact(&mut byte).await?;
                answers.extend(byte);
            }
        }
        Ok(Self { stream: Arc::new(stream), answers })
    }
}

impl Socket for SandboxSocket {
    type ReadHalf = Self;
    type WriteHalf = Writer;

    fn split(self) -> Split<Self, Writer> {
        let writer = Writer { stream: Arc::clone(&self.stream), has_begun: false };
        Split::new(self, writer)
    }
}

/// No service sends us a descriptor.
#[async_trait]
impl ReadHalf for SandboxSocket {
    async fn recvmsg(&mut self, buffer: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        let played = Read::read(&mut &self.answers[..], buffer)?;
        self.answers.drain(..played);
        let read = if played > 0 { played } else { (&*self.stream).read(buffer).await? };
        Ok((read, Vec::new()))
    }

    fn can_pass_unix_fd(&self) -> bool {
        true
    }
}

#[derive(Debug)]
pub(super) struct Writer {
    stream: Arc<UnixStream<Shared>>,
    has_begun: bool,
}

#[async_trait]
impl WriteHalf for Writer {
    async fn sendmsg(&mut self, buffer: &[u8], fds: &[BorrowedFd<'_>]) -> io::Result<usize> {
        if !self.has_begun {
            let begin = buffer.windows(BEGIN.len()).position(|line| line == BEGIN);
            self.has_begun = begin.is_some();
            if begin != Some(0) {
                return Ok(begin.unwrap_or(buffer.len()));
            }
        }
        let send = |socket: &std::os::unix::net::UnixStream| {
            let mut space = vec![MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(fds.len()))];
            let mut control = SendAncillaryBuffer::new(&mut space);
            if !fds.is_empty() {
                control.push(SendAncillaryMessage::ScmRights(fds));
            }
            Ok(sendmsg(socket, &[IoSlice::new(buffer)], &mut control, SendFlags::NOSIGNAL)?)
        };
        self.stream.write_with(send).await
    }

    async fn close(&mut self) -> io::Result<()> {
        self.stream.shutdown(std::net::Shutdown::Both)
    }

    fn can_pass_unix_fd(&self) -> bool {
        true
    }
}
