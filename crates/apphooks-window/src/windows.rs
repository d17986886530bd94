#![expect(unsafe_code, reason = "Win32")]

use apphooks::{ActivationToken, BoxError, Monitor, Point, Size};
use raw_window_handle::RawWindowHandle;
use windows::{
    Win32::{
        Foundation::{HWND, LPARAM, RECT},
        Graphics::Gdi::{EnumDisplayMonitors, GetMonitorInfoW, HDC, HMONITOR, MONITORINFOEXW},
        UI::{
            HiDpi::{GetDpiForMonitor, MDT_EFFECTIVE_DPI},
            WindowsAndMessaging::{IsIconic, SW_RESTORE, SetForegroundWindow, ShowWindow},
        },
    },
    core::BOOL,
};

use crate::Window;
pub(crate) use crate::not_linux::{create_token, prepare};

/// Ignores the token, as Windows has none. A second launch passes its right to take the foreground
/// to this process instead.
pub(crate) fn raise(window: &dyn Window, _: Option<&ActivationToken>) -> Result<(), BoxError> {
    let RawWindowHandle::Win32(raw) = window.window_handle()?.as_raw() else {
        return Err("the window is not Win32's".into());
    };
    let window = HWND(raw.hwnd.get() as *mut _);
    // SAFETY: the handle is that of a window which outlives these calls.
    let is_in_front = unsafe {
        if IsIconic(window).as_bool() {
            let _was_visible = ShowWindow(window, SW_RESTORE);
        }
        SetForegroundWindow(window).as_bool()
    };
    if is_in_front { Ok(()) } else { Err("Windows keeps another app in front".into()) }
}

pub(crate) fn monitors(_: f64) -> Result<Vec<Monitor>, BoxError> {
    unsafe extern "system" fn add(monitor: HMONITOR, _: HDC, _: *mut RECT, list: LPARAM) -> BOOL {
        // SAFETY: this is the list below, which nothing else uses during the enumeration.
        unsafe { &mut *(list.0 as *mut Vec<HMONITOR>) }.push(monitor);
        true.into()
    }

    let mut handles = Vec::<HMONITOR>::new();
    // SAFETY: `add` has the signature that Windows expects, and is only called during this call.
    unsafe { EnumDisplayMonitors(None, None, Some(add), LPARAM((&raw mut handles) as isize)) }
        .ok()?;
    let mut all = handles.into_iter().map(describe).collect::<Result<Vec<_>, _>>()?;
    // The primary monitor is the one at the origin.
    all.sort_by_key(|monitor| monitor.origin != Point::default());
    Ok(all)
}

fn describe(monitor: HMONITOR) -> Result<Monitor, BoxError> {
    let (mut info, mut dpi, mut dpi_down) = (MONITORINFOEXW::default(), 0, 0);
    info.monitorInfo.cbSize = size_of::<MONITORINFOEXW>().try_into()?;
    // SAFETY: `info` has the size that it states, and all pointers outlive their calls.
    unsafe {
        GetMonitorInfoW(monitor, (&raw mut info).cast()).ok()?;
        GetDpiForMonitor(monitor, MDT_EFFECTIVE_DPI, &raw mut dpi, &raw mut dpi_down)?;
    }
    let name = info.szDevice.split(|unit| *unit == 0).next().unwrap_or_default();
    let (RECT { left, top, right, bottom }, scale) =
        (info.monitorInfo.rcMonitor, f64::from(dpi) / 96.0);
    let size = Size::new(f64::from(right - left) / scale, f64::from(bottom - top) / scale);
    Ok(Monitor::new(String::from_utf16_lossy(name), Point::new(left, top), size, scale))
}
