//! A hidden top-level window that receives the system's messages, on a thread of its own. A
//! message-only window would get no broadcasts.
#![expect(unsafe_code, reason = "Win32")]

use std::{
    cell::RefCell,
    io,
    sync::{Mutex, mpsc},
    thread,
    time::Duration,
};

use jiff::tz::TimeZone;
use windows::{
    Win32::{
        Foundation::{HANDLE, HWND, LPARAM, LRESULT, WPARAM},
        System::{
            Com::{COINIT_MULTITHREADED, CoIncrementMTAUsage, CoInitializeEx},
            Console::{CTRL_CLOSE_EVENT, SetConsoleCtrlHandler},
            LibraryLoader::GetModuleHandleW,
            Power::RegisterSuspendResumeNotification,
            RemoteDesktop::{NOTIFY_FOR_THIS_SESSION, WTSRegisterSessionNotification},
            Threading::GetCurrentThreadId,
        },
        UI::{
            Shell::SetCurrentProcessExplicitAppUserModelID,
            WindowsAndMessaging::{
                CreateWindowExW, DEVICE_NOTIFY_WINDOW_HANDLE, DefWindowProcW, DispatchMessageW,
                GetMessageW, MSG, PostThreadMessageW, RegisterClassW, WM_QUIT, WNDCLASSW,
                WS_EX_TOOLWINDOW, WS_POPUP,
            },
        },
    },
    core::{BOOL, HSTRING, w},
};

use super::{
    activator::Registration,
    messages::{Meaning, Reader},
};
use crate::{
    AppId, Manifest, QuitReason, SystemEvent, lock,
    platform::{Host, package::Package},
};

/// Windows waits about 2 seconds before it sleeps, and 5 before it ends a process.
const SLEEP_LIMIT: Duration = Duration::from_secs(2);
const END_LIMIT: Duration = Duration::from_secs(4);

struct Listening {
    host: Host,
    reader: Reader,
    may_sleep: mpsc::Receiver<()>,
}

thread_local!(static LISTENING: RefCell<Option<Listening>> = const { RefCell::new(None) });

/// The host for the console's handler, which takes no argument. The first Ctrl+C empties this, so a
/// second one kills the process.
static INTERRUPTIBLE: Mutex<Option<Host>> = Mutex::new(None);

/// Listens until it is dropped.
pub(super) struct SystemWindow {
    thread: u32,
}

impl SystemWindow {
    pub(super) fn open(
        manifest: &Manifest,
        host: Host,
        may_sleep: mpsc::Receiver<()>,
    ) -> io::Result<Self> {
        let (id, (report, outcome)) = (manifest.id().clone(), mpsc::channel());
        let identity = HSTRING::from(manifest.windows_identity());
        thread::Builder::new().name("apphooks-window".into()).spawn(move || {
            let thread = join_process(&identity);
            create(&id).unwrap_or_else(|error| {
                tracing::warn!("sleep and logout will not arrive: {error}")
            });
            let _clicks = Registration::new(&id, host.clone())
                .inspect_err(|error| tracing::warn!("clicks on toasts will not arrive: {error}"));
            LISTENING.set(Some(Listening { host, reader: Reader::new(zone()), may_sleep }));
            if report.send(Self { thread }).is_ok() {
                pump();
            }
        })?;
        outcome.recv().map_err(io::Error::other)
    }

    /// Makes Ctrl+C quit the app. Without this call, Ctrl+C goes to the process's other handlers.
    pub(super) fn watch_interrupts(host: Host) {
        *lock(&INTERRUPTIBLE) = Some(host);
    }
}

impl Drop for SystemWindow {
    fn drop(&mut self) {
        lock(&INTERRUPTIBLE).take();
        // SAFETY: the message carries no pointer.
        let posted = unsafe { PostThreadMessageW(self.thread, WM_QUIT, WPARAM(0), LPARAM(0)) };
        if let Err(error) = posted {
            tracing::debug!("cannot stop listening to the system: {error}");
        }
    }
}

fn optional(what: &str, result: windows::core::Result<()>) {
    result.unwrap_or_else(|error| tracing::debug!("cannot {what}: {error}"));
}

/// Sets up the console handler, the identity and COM. Returns the id of this thread.
fn join_process(identity: &HSTRING) -> u32 {
    // SAFETY: the string ends in a nul and outlives the call, and the handler is a function with
    // the signature that Windows expects.
    unsafe {
        optional("watch Ctrl+C", SetConsoleCtrlHandler(Some(interrupt), true));
        // A packaged process has its identity already.
        if !Package::get().is_sandbox() {
            optional("name the process", SetCurrentProcessExplicitAppUserModelID(identity));
        }
        // This puts our other threads in COM's shared apartment, and leaves the main thread free to
        // choose its own.
        optional("keep COM", CoIncrementMTAUsage().map(drop));
        optional("start COM", CoInitializeEx(None, COINIT_MULTITHREADED).ok());
        GetCurrentThreadId()
    }
}

/// The window ends with this thread.
fn create(id: &AppId) -> windows::core::Result<()> {
    let (name, title) = (w!("apphooks"), HSTRING::from(id.as_str()));
    // SAFETY: the strings end in a nul and outlive their calls, and the procedure is a function
    // with the signature that Windows expects.
    unsafe {
        let module = GetModuleHandleW(None)?.into();
        // The result is ignored. This call fails if an earlier launch in this process has
        // registered the class, and after any other failure the next call fails too.
        RegisterClassW(&WNDCLASSW {
            lpfnWndProc: Some(receive),
            hInstance: module,
            lpszClassName: name,
            ..WNDCLASSW::default()
        });
        let (style, module) = (WS_EX_TOOLWINDOW, Some(module));
        let window =
            CreateWindowExW(style, name, &title, WS_POPUP, 0, 0, 0, 0, None, None, module, None)?;
        optional("watch the lock", WTSRegisterSessionNotification(window, NOTIFY_FOR_THIS_SESSION));
        let standby =
            RegisterSuspendResumeNotification(HANDLE(window.0), DEVICE_NOTIFY_WINDOW_HANDLE);
        optional("watch modern standby", standby.map(drop));
    }
    Ok(())
}

fn pump() {
    let mut message = MSG::default();
    // SAFETY: `message` outlives both calls, and is only dispatched once it has been filled in.
    unsafe {
        while GetMessageW(&raw mut message, None, 0, 0).0 > 0 {
            DispatchMessageW(&raw const message);
        }
    }
}

extern "system" fn receive(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    let is_handled = LISTENING.with(|listening| {
        let Ok(mut listening) = listening.try_borrow_mut() else { return false };
        listening.as_mut().is_some_and(|listening| listening.handle(message, first.0))
    });
    if is_handled {
        return LRESULT(0);
    }
    // SAFETY: these are the arguments that Windows has just given.
    unsafe { DefWindowProcW(window, message, first, second) }
}

impl Listening {
    fn handle(&mut self, message: u32, parameter: usize) -> bool {
        match self.reader.read(message, parameter, zone) {
            None => return false,
            Some(Meaning::Stop) => self.host.quit(QuitReason::Signal),
            Some(Meaning::SessionEnd) => self.host.will_terminate(END_LIMIT),
            Some(Meaning::News(SystemEvent::WillSleep)) => {
                self.may_sleep.try_iter().for_each(drop);
                self.host.send(SystemEvent::WillSleep);
                if self.may_sleep.recv_timeout(SLEEP_LIMIT).is_err() {
                    tracing::warn!("the machine sleeps before the app has finished its tasks");
                }
            }
            Some(Meaning::News(event)) => self.host.send(event),
        }
        true
    }
}

extern "system" fn interrupt(kind: u32) -> BOOL {
    let Some(host) = lock(&INTERRUPTIBLE).take() else { return false.into() };
    if kind < CTRL_CLOSE_EVENT {
        host.quit(QuitReason::Signal);
    } else {
        // The console is closing, and the process ends when this returns.
        host.will_terminate(END_LIMIT);
    }
    true.into()
}

fn zone() -> String {
    let zone = TimeZone::try_system_with_tz_env(None);
    zone.ok().and_then(|zone| zone.iana_name().map(String::from)).unwrap_or_default()
}
