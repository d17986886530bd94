//! Named pipes. Pipe names are shared by all users, so each name is random. The stream's path is a
//! file that holds the name.
#![expect(unsafe_code, reason = "Win32")]

use std::{
    fs::{self, File},
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind, Read, Write},
    os::windows::{
        fs::OpenOptionsExt,
        io::{AsRawHandle, FromRawHandle, OwnedHandle},
    },
    path::Path,
    process, thread,
    time::{Duration, Instant},
};

use windows::{
    Win32::{
        Foundation::{
            ERROR_NO_DATA, ERROR_PIPE_BUSY, ERROR_PIPE_CONNECTED, HANDLE, HLOCAL, LocalFree,
            WIN32_ERROR,
        },
        Security::{
            Authorization::{
                ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW,
                SDDL_REVISION_1,
            },
            GetTokenInformation, PSECURITY_DESCRIPTOR, SECURITY_ATTRIBUTES, TOKEN_QUERY,
            TOKEN_USER, TokenUser,
        },
        Storage::FileSystem::{
            FILE_FLAG_FIRST_PIPE_INSTANCE, FILE_FLAGS_AND_ATTRIBUTES, PIPE_ACCESS_DUPLEX,
            SECURITY_IDENTIFICATION,
        },
        System::{
            Pipes::{
                ConnectNamedPipe, CreateNamedPipeW, GetNamedPipeServerProcessId,
                PIPE_REJECT_REMOTE_CLIENTS, PIPE_UNLIMITED_INSTANCES, PeekNamedPipe,
            },
            Threading::{GetCurrentProcess, OpenProcessToken},
        },
        UI::WindowsAndMessaging::AllowSetForegroundWindow,
    },
    core::{HSTRING, PWSTR},
};

use crate::port::{RealDisk, replace_file};

const PREFIX: &str = r"\\.\pipe\apphooks-";
/// The largest hand-off fits, so writing it never waits for a hung reader.
const BUFFER: u32 = 2 * 1024 * 1024;
/// A blocking pipe has no timeout, so a read polls at this interval. A listener is never polled.
const POLL_PAUSE: Duration = Duration::from_millis(1);

pub(crate) struct Listener {
    name: HSTRING,
    /// In SDDL: this user may do everything, and others nothing.
    access: HSTRING,
    next: File,
}

impl Listener {
    /// Listens at `path`, in place of any earlier listener.
    pub(crate) fn bind(path: &Path) -> io::Result<Self> {
        let random = format!("{:016x}", RandomState::new().hash_one(process::id()));
        let name = HSTRING::from(format!("{PREFIX}{random}"));
        let access = HSTRING::from(format!("D:P(A;;GA;;;{})", user_sid()?));
        let next = create(&name, &access, FILE_FLAG_FIRST_PIPE_INSTANCE)?;
        replace_file(path, random.as_bytes(), &RealDisk::Cached)?;
        Ok(Self { name, access, next })
    }

    pub(super) fn accept(&mut self) -> io::Result<Stream> {
        // SAFETY: the handle is an open pipe, which was not opened for overlapped use.
        let connected = unsafe { ConnectNamedPipe(handle(&self.next), None) };
        let fresh = create(&self.name, &self.access, FILE_FLAGS_AND_ATTRIBUTES::default())?;
        let pipe = std::mem::replace(&mut self.next, fresh);
        // The client may have come, or come and gone, before the call.
        let early = [ERROR_PIPE_CONNECTED, ERROR_NO_DATA].map(WIN32_ERROR::to_hresult);
        match connected {
            Err(error) if !early.contains(&error.code()) => Err(error.into()),
            _ => Ok(Stream { pipe, timeout: None }),
        }
    }
}

pub(crate) fn remove(path: &Path) {
    if let Err(error) = fs::remove_file(path) {
        tracing::debug!("cannot remove the name of a pipe: {error}");
    }
}

pub(crate) struct Stream {
    pipe: File,
    timeout: Option<Duration>,
}

impl Stream {
    /// Connects, and passes on this process's right to take the foreground.
    pub(crate) fn connect(path: &Path, limit: Duration) -> io::Result<Self> {
        let (name, started) = (format!("{PREFIX}{}", fs::read_to_string(path)?), Instant::now());
        let mut options = File::options();
        options.read(true).write(true).security_qos_flags(SECURITY_IDENTIFICATION.0);
        let pipe = loop {
            match options.open(&name) {
                Err(error) if error.raw_os_error() == Some(ERROR_PIPE_BUSY.0.cast_signed()) => {
                    pause(started, limit)?;
                }
                opened => break opened?,
            }
        };
        let mut server = 0;
        // SAFETY: the handle is an open pipe, and `server` outlives the call.
        let allowed = unsafe {
            GetNamedPipeServerProcessId(handle(&pipe), &raw mut server)
                .and_then(|()| AllowSetForegroundWindow(server))
        };
        if let Err(error) = allowed {
            tracing::debug!("the running copy may not take the foreground: {error}");
        }
        Ok(Self { pipe, timeout: None })
    }

    /// Sets the timeout of each later read.
    #[expect(clippy::unnecessary_wraps, reason = "it can fail for a socket")]
    pub(crate) fn set_timeout(&mut self, limit: Duration) -> io::Result<()> {
        self.timeout = Some(limit);
        Ok(())
    }

    /// Stops waiting for data. Data that has arrived can still be read. The other side notices once
    /// the stream is dropped.
    pub(crate) fn stop_receiving(&mut self) {
        self.timeout = Some(Duration::ZERO);
    }

    fn would_block(&self) -> bool {
        let mut available = 0;
        // SAFETY: the handle is an open pipe, and `available` outlives the call.
        let peeked = unsafe {
            PeekNamedPipe(handle(&self.pipe), None, 0, None, Some(&raw mut available), None)
        };
        // After an error, a read returns at once.
        peeked.is_ok() && available == 0
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let started = Instant::now();
        while let Some(limit) = self.timeout.filter(|_| self.would_block()) {
            pause(started, limit)?;
        }
        self.pipe.read(buffer)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pipe.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn pause(started: Instant, limit: Duration) -> io::Result<()> {
    if started.elapsed() >= limit {
        return Err(ErrorKind::TimedOut.into());
    }
    thread::sleep(POLL_PAUSE);
    Ok(())
}

fn handle(owner: &impl AsRawHandle) -> HANDLE {
    HANDLE(owner.as_raw_handle())
}

#[expect(clippy::cast_possible_truncation, reason = "the size of a small struct")]
fn create(name: &HSTRING, access: &HSTRING, flags: FILE_FLAGS_AND_ATTRIBUTES) -> io::Result<File> {
    let mut descriptor = PSECURITY_DESCRIPTOR::default();
    // SAFETY: both strings end in a nul. The descriptor comes from `LocalAlloc`, and is freed after
    // its last use. A valid handle is new, so the file is its only owner.
    unsafe {
        let target = &raw mut descriptor;
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            access,
            SDDL_REVISION_1,
            target,
            None,
        )?;
        let attributes = SECURITY_ATTRIBUTES {
            nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
            lpSecurityDescriptor: descriptor.0,
            bInheritHandle: false.into(),
        };
        let (open, mode) = (PIPE_ACCESS_DUPLEX | flags, PIPE_REJECT_REMOTE_CLIENTS);
        let attributes = Some(&raw const attributes);
        let pipe = CreateNamedPipeW(
            name,
            open,
            mode,
            PIPE_UNLIMITED_INSTANCES,
            BUFFER,
            BUFFER,
            0,
            attributes,
        );
        let error = io::Error::last_os_error();
        LocalFree(Some(HLOCAL(descriptor.0)));
        if pipe.is_invalid() { Err(error) } else { Ok(File::from_raw_handle(pipe.0)) }
    }
}

fn user_sid() -> io::Result<String> {
    // A `TOKEN_USER` and the longest SID take 84 bytes.
    const SIZE: u32 = 128;
    let (mut token, mut text, mut length) = (HANDLE::default(), PWSTR::null(), 0);
    let mut buffer = [0_u64; SIZE as usize / 8];
    // SAFETY: the token is new, so this is its only owner. The buffer has `SIZE` bytes and the
    // alignment of a `TOKEN_USER`, whose SID points into it. The text is freed after it is copied.
    unsafe {
        OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &raw mut token)?;
        let (token, target) = (OwnedHandle::from_raw_handle(token.0), buffer.as_mut_ptr());
        GetTokenInformation(handle(&token), TokenUser, Some(target.cast()), SIZE, &raw mut length)?;
        ConvertSidToStringSidW((*target.cast::<TOKEN_USER>()).User.Sid, &raw mut text)?;
        let sid = text.to_string();
        LocalFree(Some(HLOCAL(text.0.cast())));
        sid.map_err(io::Error::other)
    }
}
