//! Decides which process is the app, and hands the others' launches to it.
//!
//! A file lock elects, because the kernel releases it however a process ends.

use std::{
    fs::{self, File, TryLockError},
    io::{self, ErrorKind, Read},
    net::Shutdown,
    os::{
        fd::{AsFd, AsRawFd},
        unix::net::{UnixListener, UnixStream},
    },
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use rustix::net::{self, AddressFamily, SendFlags, SocketAddrUnix, SocketFlags, SocketType};

use super::dirs::Dirs;
use crate::{
    AppId, HandOffError, LaunchError,
    platform::frame::{Answer, HandOff},
};

/// How long the running copy has to answer.
const ANSWER_LIMIT: Duration = Duration::from_secs(8);
/// The same, once it has said that it is starting or exiting.
const BUSY_LIMIT: Duration = Duration::from_mins(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(50);
/// `sockaddr_un` holds 108 bytes.
const LONGEST_ADDRESS: usize = 107;

/// Being the one running copy. The lock file is never removed: two files could both be locked.
pub(super) struct Seat {
    socket: PathBuf,
    _lock: File,
}

impl Drop for Seat {
    fn drop(&mut self) {
        if let Err(error) = fs::remove_file(&self.socket) {
            tracing::debug!("cannot remove the instance socket: {error}");
        }
    }
}

/// Takes the seat, or returns `None` once the copy that has it has accepted `hand_off`.
pub(super) fn elect(
    dirs: &Dirs,
    id: &AppId,
    hand_off: &HandOff,
) -> Result<Option<(Seat, UnixListener)>, LaunchError> {
    let folder = dirs.runtime(id).map_err(LaunchError::system("make the app's runtime folder"))?;
    let failed = || LaunchError::system(format!("use the lock and socket in {}", folder.display()));
    let socket = folder.join("socket");
    let lock = File::create(folder.join("lock")).map_err(failed())?;
    let mut patience = Patience { since: Instant::now(), limit: ANSWER_LIMIT };
    let mut pause = Duration::from_millis(1);

    loop {
        match lock.try_lock() {
            Ok(()) => {
                let listener = listen(&socket).map_err(failed())?;
                return Ok(Some((Seat { socket, _lock: lock }, listener)));
            }
            Err(TryLockError::WouldBlock) => {}
            Err(TryLockError::Error(error)) => return Err(failed()(error)),
        }
        match offer(&socket, &hand_off.encode()?, &mut patience) {
            Ok(Answer::Accepted) => return Ok(None),
            Ok(Answer::Full) => return Err(HandOffError::Full.into()),
            Ok(Answer::Rejected) => return Err(HandOffError::Rejected.into()),
            Ok(Answer::Exiting | Answer::Starting) => patience.limit = BUSY_LIMIT,
            Err(error) if is_passing(&error) => {}
            Err(error) => return Err(failed()(error)),
        }
        patience.left().map_err(|_| HandOffError::TimedOut(patience.limit))?;
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(pause * 2);
    }
}

/// Whether the other end of a socket runs as this user.
pub(super) fn is_same_user(socket: impl AsFd) -> io::Result<bool> {
    Ok(net::sockopt::socket_peercred(socket)?.uid == rustix::process::geteuid())
}

struct Patience {
    since: Instant,
    limit: Duration,
}

impl Patience {
    fn left(&self) -> io::Result<Duration> {
        let left = self.limit.saturating_sub(self.since.elapsed());
        if left.is_zero() { Err(ErrorKind::TimedOut.into()) } else { Ok(left) }
    }
}

/// Whether the other copy does not listen yet, has just gone, or is slow.
fn is_passing(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotFound
            | ErrorKind::ConnectionRefused
            | ErrorKind::ConnectionReset
            | ErrorKind::BrokenPipe
            | ErrorKind::UnexpectedEof
            | ErrorKind::WouldBlock
            | ErrorKind::TimedOut
            | ErrorKind::Interrupted
    )
}

fn listen(socket: &Path) -> io::Result<UnixListener> {
    match fs::remove_file(socket) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => with_address(socket, |address| UnixListener::bind(address)),
    }
}

fn offer(socket: &Path, mut frame: &[u8], patience: &mut Patience) -> io::Result<Answer> {
    let unconnected =
        net::socket_with(AddressFamily::UNIX, SocketType::STREAM, SocketFlags::CLOEXEC, None)?;
    let mut stream = UnixStream::from(unconnected);
    // Set first, since `connect` itself waits when a hung listener's backlog is full.
    stream.set_write_timeout(Some(patience.left()?))?;
    with_address(socket, |address| Ok(net::connect(&stream, &SocketAddrUnix::new(address)?)?))?;
    if !is_same_user(&stream)? {
        return Err(io::Error::other("another user listens on the socket"));
    }
    while !frame.is_empty() {
        stream.set_write_timeout(Some(patience.left()?))?;
        frame = &frame[net::send(&stream, frame, SendFlags::NOSIGNAL)?..];
    }

    loop {
        let in_time = patience
            .left()
            .and_then(|left| stream.set_read_timeout(Some(left)))
            .and_then(|()| read_answer(&mut stream));
        // From here on the other side's write fails, and it drops the launch. So an answer either
        // is in the buffer already, or will never count.
        let answer = in_time.or_else(|_| {
            stream.shutdown(Shutdown::Read)?;
            read_answer(&mut stream)
        })?;
        if answer != Answer::Starting {
            return Ok(answer);
        }
        patience.limit = BUSY_LIMIT;
    }
}

fn read_answer(stream: &mut UnixStream) -> io::Result<Answer> {
    let mut byte = [0];
    stream.read_exact(&mut byte)?;
    Ok(Answer::decode(byte[0]))
}

/// Calls `action` with a path to `socket` that is short enough for a socket address.
fn with_address<T>(socket: &Path, action: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    match (socket.parent(), socket.file_name()) {
        (Some(folder), Some(name)) if socket.as_os_str().len() > LONGEST_ADDRESS => {
            let folder = File::open(folder)?;
            action(&Path::new("/proc/self/fd").join(folder.as_raw_fd().to_string()).join(name))
        }
        _ => action(socket),
    }
}
