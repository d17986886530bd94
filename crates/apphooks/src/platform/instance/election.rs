//! Decides which process is the app, and hands the launches of other processes to it.
//!
//! The process that holds a file lock is the app, because the kernel releases a lock however a
//! process ends. The lock is beside the app's data, which it protects. The first release of
//! apphooks used another lock and socket, which on Linux are in the runtime folder. The app holds
//! those too, so that the two releases find each other.

use std::{
    fs::{File, TryLockError},
    io::{self, ErrorKind, Read, Write},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use super::frame::{Answer, HandOff, Layout};
use crate::{
    HandOffError, LaunchError,
    platform::local::{self, Listener, Stream},
};

/// How long the running copy has to answer.
const ANSWER_LIMIT: Duration = Duration::from_secs(8);
/// How long the running copy has to answer, once it has said that it is busy or exiting.
const BUSY_LIMIT: Duration = Duration::from_mins(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

/// Held by the one running copy. A lock file is never removed, because two processes could then
/// each lock a different file.
pub(crate) struct InstanceLock {
    sockets: Vec<PathBuf>,
    _locks: Vec<File>,
}

impl Drop for InstanceLock {
    fn drop(&mut self) {
        self.sockets.iter().for_each(|socket| local::remove(socket));
    }
}

/// The sockets on which the elected copy must listen, with their paths.
pub(crate) type Listeners = Vec<(Listener, PathBuf)>;

/// A lock, and the socket of whoever holds it.
struct Place {
    lock: File,
    socket: PathBuf,
    layout: Layout,
}

impl Place {
    fn open(folder: io::Result<PathBuf>, layout: Layout) -> io::Result<Self> {
        let (lock, socket) = match layout {
            Layout::WithId => ("instance-lock", "instance"),
            Layout::WithoutId => ("lock", "socket"),
        };
        let folder = folder?;
        let path = folder.join(lock);
        // On a read-only disk, a lock file that exists can still be locked.
        let lock = File::options().write(true).create(true).truncate(false).open(&path);
        let lock = lock.or_else(|error| File::open(&path).map_err(|_| error));
        let name =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        Ok(Self { lock: lock.map_err(name)?, socket: folder.join(socket), layout })
    }

    fn try_lock(&self) -> io::Result<bool> {
        match self.lock.try_lock() {
            Ok(()) => Ok(true),
            Err(TryLockError::WouldBlock) => Ok(false),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }
}

/// The current place and that of the first release. The app can run with one of them, as when the
/// other's disk is full.
struct Places<F> {
    usable: Vec<Place>,
    /// How many of `usable` are locked. Windows refuses a second lock even to the lock's holder.
    locked: usize,
    /// Finds the first release's folder. Most second launches are done before they need it.
    old_folder: Option<F>,
    error: Option<io::Error>,
}

impl<F: FnOnce() -> io::Result<PathBuf>> Places<F> {
    fn add(&mut self, place: io::Result<Place>) {
        match place {
            Ok(place) => self.usable.push(place),
            Err(error) => self.note(error),
        }
    }

    fn note(&mut self, error: io::Error) {
        tracing::warn!("a launch from elsewhere may not find this copy: {error}");
        self.error.get_or_insert(error);
    }

    fn get(&mut self, index: usize) -> Option<&Place> {
        if let Some(folder) = self.old_folder.take_if(|_| index >= self.usable.len()) {
            self.add(Place::open(folder(), Layout::WithoutId));
        }
        self.usable.get(index)
    }

    /// Takes the locks in order, so that two launches cannot each hold one. Returns whether this
    /// process holds all of them.
    fn lock_all(&mut self) -> bool {
        while let Some(place) = self.get(self.locked) {
            match place.try_lock() {
                Ok(true) => self.locked += 1,
                Ok(false) => return false,
                Err(error) => {
                    self.usable.remove(self.locked);
                    self.note(error);
                }
            }
        }
        true
    }

    fn listen(mut self) -> io::Result<(InstanceLock, Listeners)> {
        let (mut locks, mut listeners) = (Vec::new(), Vec::new());
        for Place { lock, socket, .. } in std::mem::take(&mut self.usable) {
            locks.push(lock);
            match Listener::bind(&socket) {
                Ok(listener) => listeners.push((listener, socket)),
                Err(error) => self.note(error),
            }
        }
        if let Some(error) = self.error.filter(|_| listeners.is_empty()) {
            return Err(error);
        }
        let sockets = listeners.iter().map(|(_, socket)| socket.clone()).collect();
        Ok((InstanceLock { sockets, _locks: locks }, listeners))
    }

    /// Offers the launch on the first socket on which somebody listens.
    fn offer(
        &mut self,
        hand_off: &HandOff,
        patience: &mut Patience,
    ) -> Result<io::Result<Answer>, HandOffError> {
        let mut index = 0;
        while let Some(Place { socket, layout, .. }) = self.get(index) {
            match offer(socket, &hand_off.encode(*layout)?, patience) {
                Err(error) if is_absent(&error) => index += 1,
                answer => return Ok(answer),
            }
        }
        Ok(Err(ErrorKind::NotFound.into()))
    }
}

/// Takes the lock, or returns `None` once the running copy has accepted `hand_off`.
///
/// `check` is called before each offer, and can abort the hand-off.
pub(crate) fn elect(
    state_folder: io::Result<PathBuf>,
    old_folder: impl FnOnce() -> io::Result<PathBuf>,
    hand_off: &HandOff,
    check: impl Fn() -> Result<(), HandOffError>,
) -> Result<Option<(InstanceLock, Listeners)>, LaunchError> {
    let failed = || LaunchError::system("use the app's lock and socket");
    let mut places =
        Places { usable: Vec::new(), locked: 0, old_folder: Some(old_folder), error: None };
    places.add(Place::open(state_folder, Layout::WithId));
    let mut patience = Patience { since: Instant::now(), limit: ANSWER_LIMIT };
    let mut pause = Duration::from_millis(1);

    while !places.lock_all() {
        check()?;
        match places.offer(hand_off, &mut patience)? {
            Ok(Answer::Accepted) => return Ok(None),
            Ok(Answer::Full) => return Err(HandOffError::Full.into()),
            Ok(Answer::Rejected) => return Err(HandOffError::Rejected.into()),
            Ok(Answer::Exiting | Answer::Busy) => patience.limit = BUSY_LIMIT,
            Err(error) if is_passing(&error) => {}
            Err(error) => return Err(failed()(error)),
        }
        patience.left().map_err(|_| HandOffError::TimedOut(patience.limit))?;
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(pause * 2);
    }
    places.listen().map(Some).map_err(failed())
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

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused)
}

/// Whether the error is temporary: the other copy does not listen yet, has just exited, or is slow.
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
        // After `stop_receiving`, the running copy's write fails, and that copy drops the launch.
        // So an answer is either in the buffer already, or will never count.
        let answer = in_time.or_else(|_| {
            stream.stop_receiving();
            read_answer(&mut stream)
        })?;
        if answer != Answer::Busy {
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
