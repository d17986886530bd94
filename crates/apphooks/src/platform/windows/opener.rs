//! Opens links and files through the Windows shell, which is no command interpreter.

#![expect(unsafe_code, reason = "these are calls to Win32")]

use std::{path::Path, thread};

use windows::{
    Win32::{
        System::Com::{
            COINIT_APARTMENTTHREADED, COINIT_DISABLE_OLE1DDE, CoInitializeEx, CoUninitialize,
        },
        UI::{
            Shell::{ILCreateFromPathW, ILFree, SHOpenFolderAndSelectItems, ShellExecuteW},
            WindowsAndMessaging::{ASFW_ANY, AllowSetForegroundWindow, SW_SHOWNORMAL},
        },
    },
    core::HSTRING,
};
use windows_registry::CLASSES_ROOT;

use crate::{
    OpenerError, Target,
    port::{OpenerCall, scheme_of},
};

/// `ShellExecuteW` returns an error code up to this, and more on success.
const LAST_ERROR_CODE: usize = 32;

/// Each call gets a thread: the shell wants an apartment of its own, and may ask the user first.
pub(super) fn serve(call: OpenerCall) {
    let spawned = thread::Builder::new().name("apphooks-opener".into()).spawn(move || {
        // SAFETY: this thread is new, so it has no apartment yet.
        let joined =
            unsafe { CoInitializeEx(None, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE) };
        match call {
            OpenerCall::Open(target, _, answer) => answer.give(open(&target)),
            OpenerCall::Reveal(path, _, answer) => answer.give(reveal(&path)),
            OpenerCall::CanOpen(link, answer) => answer.give(Ok(can_open(&link))),
        }
        if joined.is_ok() {
            // SAFETY: this undoes the call above, on the same thread.
            unsafe { CoUninitialize() };
        }
    });
    if let Err(error) = spawned {
        tracing::error!("cannot start a thread to open another app: {error}");
    }
}

fn open(target: &Target) -> Result<(), OpenerError> {
    let name = match target {
        Target::File(path) => HSTRING::from(path.as_path()),
        // Without this check, Windows would report success and offer its app store.
        Target::Link(link) if !can_open(link) => {
            return Err(OpenerError::NoApp(scheme_of(link).into()));
        }
        link => HSTRING::from(&*link.to_url()),
    };
    pass_on_focus();
    // SAFETY: the name outlives the call, and the other pointers may be null.
    let code = unsafe { ShellExecuteW(None, None, &name, None, None, SW_SHOWNORMAL) }.0.addr();
    if code > LAST_ERROR_CODE {
        return Ok(());
    }
    Err(OpenerError::System(format!(
        "`ShellExecute` failed with code {code}; is an app for it installed?"
    )))
}

fn reveal(path: &Path) -> Result<(), OpenerError> {
    pass_on_focus();
    // SAFETY: the path outlives the call.
    let item = unsafe { ILCreateFromPathW(&HSTRING::from(path)) };
    if item.is_null() {
        return Err(OpenerError::File {
            path: path.into(),
            cause: "Explorer cannot find it".into(),
        });
    }
    // SAFETY: `item` is a list that the shell has made, and it is freed once, after its last use.
    let selected = unsafe {
        let selected = SHOpenFolderAndSelectItems(item, None, 0);
        ILFree(Some(item));
        selected
    };
    selected.map_err(|error| OpenerError::System(error.to_string()))
}

fn can_open(link: &str) -> bool {
    CLASSES_ROOT.open(scheme_of(link)).is_ok_and(|key| key.get_type("URL Protocol").is_ok())
}

/// Lets the other app take the focus, as a token does on Linux. Windows refuses if this app is not
/// in front, and the other app then opens in the background.
fn pass_on_focus() {
    // SAFETY: it takes no pointer.
    if let Err(error) = unsafe { AllowSetForegroundWindow(ASFW_ANY) } {
        tracing::debug!("the other app may not take the focus: {error}");
    }
}
