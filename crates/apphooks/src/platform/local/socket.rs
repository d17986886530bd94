//! Unix domain sockets, at paths of any length.

use std::{
    fs,
    io::{self, ErrorKind, Read, Write},
    net::Shutdown,
    os::unix::net::{UnixListener, UnixStream},
    path::Path,
    time::Duration,
};

/// `sockaddr_un` holds 104 bytes on macOS, and 108 on Linux.
const LONGEST_ADDRESS: usize = 103;

pub(crate) struct Listener(pub(crate) UnixListener);

impl Listener {
    /// Listens at `path`, in place of any earlier listener.
    pub(crate) fn bind(path: &Path) -> io::Result<Self> {
        with_address(path, |address| match fs::remove_file(address) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => UnixListener::bind(address).map(Self),
        })
    }

    pub(super) fn accept(&mut self) -> io::Result<Stream> {
        let (stream, _) = self.0.accept()?;
        #[cfg(target_os = "linux")]
        check_peer(&stream)?;
        Ok(Stream(stream))
    }
}

pub(crate) fn remove(path: &Path) {
    if let Err(error) = with_address(path, |address| fs::remove_file(address)) {
        tracing::debug!("cannot remove a socket: {error}");
    }
}

pub(crate) struct Stream(pub(crate) UnixStream);

impl Stream {
    #[cfg(target_os = "linux")]
    pub(crate) fn connect(path: &Path, limit: Duration) -> io::Result<Self> {
        use rustix::net::{self, AddressFamily, SocketAddrUnix, SocketFlags, SocketType};

        let (family, flags) = (AddressFamily::UNIX, SocketFlags::CLOEXEC);
        let stream = UnixStream::from(net::socket_with(family, SocketType::STREAM, flags, None)?);
        // Set first, since `connect` itself waits when a hung listener's backlog is full.
        stream.set_write_timeout(Some(limit))?;
        with_address(path, |address| Ok(net::connect(&stream, &SocketAddrUnix::new(address)?)?))?;
        check_peer(&stream)?;
        Ok(Self(stream))
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn connect(path: &Path, _: Duration) -> io::Result<Self> {
        with_address(path, |address| UnixStream::connect(address)).map(Self)
    }

    /// Sets the timeout of each later read and write.
    pub(crate) fn set_timeout(&mut self, limit: Duration) -> io::Result<()> {
        self.0.set_read_timeout(Some(limit))?;
        self.0.set_write_timeout(Some(limit))
    }

    /// Refuses further data. Data that has arrived can still be read.
    pub(crate) fn stop_receiving(&mut self) {
        // It fails only if the other side has gone, and then nothing more arrives either.
        self.0.shutdown(Shutdown::Read).ok();
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fails unless the other end of a socket runs as this user.
#[cfg(target_os = "linux")]
pub(crate) fn check_peer(socket: impl std::os::fd::AsFd) -> io::Result<()> {
    if peer_uid(socket.as_fd())? == rustix::process::geteuid().as_raw() {
        return Ok(());
    }
    Err(io::Error::new(ErrorKind::PermissionDenied, "another user is at the other end"))
}

/// Returns the peer's user id. This uses libc, because rustix refuses the process id 0, which a
/// peer in another sandbox has.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "a system call")]
fn peer_uid(socket: std::os::fd::BorrowedFd<'_>) -> io::Result<u32> {
    use std::os::fd::AsRawFd;

    let mut peer = libc::ucred { pid: 0, uid: u32::MAX, gid: 0 };
    let mut size = size_of_val(&peer).try_into().map_err(io::Error::other)?;
    let (level, name, value) = (libc::SOL_SOCKET, libc::SO_PEERCRED, (&raw mut peer).cast());
    // SAFETY: the socket is open, and `value` has room for the `size` bytes that the call writes.
    match unsafe { libc::getsockopt(socket.as_raw_fd(), level, name, value, &raw mut size) } {
        0 => Ok(peer.uid),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Calls `action` with a path that stands for `path`, and is short enough for a socket address.
fn with_address<T>(path: &Path, action: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    use std::os::fd::AsRawFd;

    match (path.parent(), path.file_name()) {
        _ if path.as_os_str().len() <= LONGEST_ADDRESS => action(path),
        (Some(folder), Some(name)) if cfg!(target_os = "linux") => {
            let folder = fs::File::open(folder)?;
            action(&Path::new("/proc/self/fd").join(folder.as_raw_fd().to_string()).join(name))
        }
        // On macOS the temporary folder is private to the user.
        _ => {
            let key = apphooks_core::packaging::short_key(path.as_os_str().as_encoded_bytes());
            action(&std::env::temp_dir().join(key))
        }
    }
}
