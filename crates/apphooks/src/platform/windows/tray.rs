//! A thread for the tray icon, whose menu blocks its thread for as long as it is open.
#![expect(unsafe_code, reason = "Win32")]

use std::{
    io,
    sync::{Arc, Mutex, mpsc},
    thread,
};

use windows::Win32::{
    Foundation::{LPARAM, WPARAM},
    System::Threading::GetCurrentThreadId,
    UI::WindowsAndMessaging::{
        DispatchMessageW, FindWindowW, GetMessageW, KillTimer, MSG, PM_NOREMOVE, PeekMessageW,
        PostThreadMessageW, SetTimer, WM_APP,
    },
};

use windows_core::w;

use crate::{
    lock,
    platform::tray,
    port::{Mailbox, PlatformEvent, TrayEvent, TrayView},
};

const RETRY_MS: u32 = 2000;

type Change = (Option<TrayView>, Arc<Mailbox>);

/// The thread's id and its queue. The thread starts with the first icon, and ends with the process.
static THREAD: Mutex<Option<(u32, mpsc::Sender<Change>)>> = Mutex::new(None);

pub(super) fn show(view: Option<TrayView>, mailbox: &Arc<Mailbox>) {
    send((view, Arc::clone(mailbox)))
        .unwrap_or_else(|error| tracing::warn!("cannot reach the tray: {error}"));
}

fn send(change: Change) -> io::Result<()> {
    let mut thread = lock(&THREAD);
    let running = thread.take().map_or_else(start, Ok)?;
    let (id, changes) = thread.insert(running);
    changes.send(change).map_err(|_| io::Error::other("its thread has ended"))?;
    // SAFETY: the message carries no pointer.
    Ok(unsafe { PostThreadMessageW(*id, WM_APP, WPARAM(0), LPARAM(0)) }?)
}

fn start() -> io::Result<(u32, mpsc::Sender<Change>)> {
    let ((sender, changes), (report, id)) = (mpsc::channel::<Change>(), mpsc::channel());
    thread::Builder::new().name("apphooks-tray".into()).spawn(move || {
        let (mut message, mut unreported, mut retry) = (MSG::default(), None, 0);
        // SAFETY: `message` outlives the calls, and is only dispatched once it has been filled in.
        unsafe {
            // A thread gets its message queue when it first checks for messages.
            let _ = PeekMessageW(&raw mut message, None, 0, 0, PM_NOREMOVE);
            report.send(GetCurrentThreadId()).ok();
            while GetMessageW(&raw mut message, None, 0, 0).0 > 0 {
                DispatchMessageW(&raw const message);
                // Check after every message, because an open menu drops our wake-up message.
                for (view, mailbox) in changes.try_iter() {
                    let has_icon = tray::show(view, &mailbox);
                    unreported = Some((has_icon, mailbox));
                }
                unreported.take_if(|(has_icon, mailbox)| report_shown(*has_icon, mailbox));
                // At login the taskbar may come later. `tray-icon` then adds the icon by itself.
                if unreported.is_some() {
                    retry = SetTimer(None, retry, RETRY_MS, None);
                } else if retry != 0 {
                    KillTimer(None, std::mem::take(&mut retry)).ok();
                }
            }
        }
    })?;
    Ok((id.recv().map_err(io::Error::other)?, sender))
}

/// Reports whether the icon is shown, and returns whether that is final. This looks for the
/// taskbar, because `tray-icon` does not report a missing one.
fn report_shown(has_icon: bool, mailbox: &Mailbox) -> bool {
    // SAFETY: the name ends in a nul.
    let has_taskbar = unsafe { FindWindowW(w!("Shell_TrayWnd"), None) }.is_ok();
    mailbox.send(PlatformEvent::Tray(TrayEvent::Shown(has_icon && has_taskbar)));
    has_taskbar || !has_icon
}
