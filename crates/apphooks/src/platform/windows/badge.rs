//! The badge, as an overlay on the taskbar's button of each window.
#![expect(unsafe_code, reason = "Win32 and COM")]

use std::process;

use windows::{
    Win32::{
        Foundation::{HWND, LPARAM},
        System::Com::{CLSCTX_INPROC_SERVER, CoCreateInstance},
        UI::{
            Shell::{ITaskbarList3, TaskbarList},
            WindowsAndMessaging::{
                CreateIcon, DestroyIcon, EnumWindows, GetWindowThreadProcessId, HICON,
                IsWindowVisible,
            },
        },
    },
    core::{BOOL, HSTRING, Result},
};

use super::{
    badge_image::{SIDE, draw},
    system::in_apartment,
};

pub(super) fn show(count: u32) -> Result<()> {
    const MASK: [u8; SIDE * SIDE / 8] = [0; _];

    let side = SIDE.try_into()?;
    // SAFETY: the thread is in an apartment. The mask and the image have the stated size, and the
    // taskbar copies the icon before that is destroyed.
    in_apartment(|| unsafe {
        let taskbar: ITaskbarList3 = CoCreateInstance(&TaskbarList, None, CLSCTX_INPROC_SERVER)?;
        taskbar.HrInit()?;
        let icon = CreateIcon(None, side, side, 1, 32, MASK.as_ptr(), draw(count).as_ptr())?;
        let (overlay, text) =
            (if count > 0 { icon } else { HICON::default() }, HSTRING::from(count.to_string()));
        let set = own_windows().and_then(|all| {
            all.into_iter().try_for_each(|it| taskbar.SetOverlayIcon(it, overlay, &text))
        });
        DestroyIcon(icon).and(set)
    })
}

fn own_windows() -> Result<Vec<HWND>> {
    unsafe extern "system" fn add(window: HWND, list: LPARAM) -> BOOL {
        let mut owner = 0;
        // SAFETY: `list` is the one below, which nothing else uses during the enumeration.
        unsafe {
            GetWindowThreadProcessId(window, Some(&raw mut owner));
            if owner == process::id() && IsWindowVisible(window).as_bool() {
                (*(list.0 as *mut Vec<HWND>)).push(window);
            }
        }
        true.into()
    }

    let mut windows = Vec::new();
    // SAFETY: `add` has the signature that Windows expects, and is only called during this call.
    unsafe { EnumWindows(Some(add), LPARAM((&raw mut windows) as isize)) }?;
    Ok(windows)
}
