//! Decides which process is the app, and hands the others' launches to it.
//!
//! A file lock elects, because the kernel releases it however a process ends.

use std::{
    fs::{File, TryLockError},
    io::{self, ErrorKind, Read, Write},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use super::frame::{Answer, HandOff};
use crate::{
    HandOffError, LaunchError,
    platform::local::{self, Listener, Stream},
};

/// How long the running copy has to answer.
const ANSWER_LIMIT: Duration = Duration::from_secs(8);
/// The same, once it has said that it is starting or exiting.
const BUSY_LIMIT: Duration = Duration::from_mins(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

/// Being the one running copy. The lock file is never removed: two files could both be locked.
pub(crate) struct Seat {
    socket: PathBuf,
    _lock: File,
}

impl Drop for Seat {
    fn drop(&mut self) {
        local::remove(&self.socket);
    }
}

/// Takes the seat, or returns `None` once the copy that has it has accepted `hand_off`.
pub(crate) fn elect(
    folder: &Path,
    hand_off: &HandOff,
) -> Result<Option<(Seat, Listener)>, LaunchError> {
    let failed = || LaunchError::system(format!("use the lock and socket in {}", folder.display()));
    let socket = folder.join(super::ADDRESS);
    let lock = File::create(folder.join("lock")).map_err(failed())?;
    let mut patience = Patience { since: Instant::now(), limit: ANSWER_LIMIT };
    let mut pause = Duration::from_millis(1);

    loop {
        match lock.try_lock() {
            Ok(()) => {
                let listener = Listener::bind(&socket).map_err(failed())?;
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

fn offer(socket: &Path, mut frame: &[u8], patience: &mut Patience) -> io::Result<Answer> {
    let mut stream = Stream::connect(socket, patience.left()?)?;
    while !frame.is_empty() {
        stream.set_timeout(patience.left()?)?;
        frame = &frame[stream.write(frame)?..];
    }
    loop {
        let in_time = patience
            .left()
            .and_then(|left| stream.set_timeout(left))
            .and_then(|()| read_answer(&mut stream));
        // From here on the other side's write fails, and it drops the launch. So an answer either
        // is in the buffer already, or will never count.
        let answer = in_time.or_else(|_| {
            stream.stop_receiving();
            read_answer(&mut stream)
        })?;
        if answer != Answer::Starting {
            return Ok(answer);
        }
        patience.limit = BUSY_LIMIT;
    }
}

fn read_answer(stream: &mut Stream) -> io::Result<Answer> {
    let mut byte = [0];
    stream.read_exact(&mut byte)?;
    Ok(Answer::decode(byte[0]))
}
