//! What Windows knows of the user's settings and of this process.

#![expect(unsafe_code, reason = "these are calls to Win32")]

use std::{
    thread,
    time::{Duration, SystemTime},
};

use windows::{
    Win32::{
        Foundation::{E_FAIL, ERROR_INSUFFICIENT_BUFFER, FILETIME},
        Storage::Packaging::Appx::GetCurrentPackageFullName,
        System::Com::{COINIT_APARTMENTTHREADED, CoInitializeEx, CoUninitialize},
        System::Threading::{GetCurrentProcess, GetProcessTimes},
        UI::Shell::{SHCNE_ASSOCCHANGED, SHCNF_IDLIST, SHChangeNotify},
        UI::WindowsAndMessaging::{
            SPI_GETCLIENTAREAANIMATION, SYSTEM_PARAMETERS_INFO_UPDATE_FLAGS, SystemParametersInfoW,
        },
    },
    core::{BOOL, Result},
};

use crate::Motion;

/// Windows counts from 1601, in steps of 100 ns.
pub(super) const UNIX_EPOCH: i64 = 116_444_736_000_000_000;

pub(super) fn motion() -> Option<Motion> {
    let (mut animates, flags) = (BOOL::default(), SYSTEM_PARAMETERS_INFO_UPDATE_FLAGS::default());
    // SAFETY: this setting is one `BOOL`, and the pointer is to one.
    unsafe {
        SystemParametersInfoW(
            SPI_GETCLIENTAREAANIMATION,
            0,
            Some((&raw mut animates).cast()),
            flags,
        )
    }
    .inspect_err(|error| tracing::debug!("cannot read the setting for animations: {error}"))
    .ok()?;
    Some(if animates.as_bool() { Motion::Full } else { Motion::Reduced })
}

/// Whether this process runs from an MSIX package.
pub(in crate::platform) fn has_package_identity() -> bool {
    let mut length = 0;
    // SAFETY: with no buffer, the call writes only the length.
    unsafe { GetCurrentPackageFullName(&raw mut length, None) == ERROR_INSUFFICIENT_BUFFER }
}

/// Tells Explorer that schemes and file types have changed. It may otherwise cache them until it
/// restarts.
pub(super) fn announce_associations() {
    // SAFETY: this event takes no items.
    unsafe { SHChangeNotify(SHCNE_ASSOCCHANGED, SHCNF_IDLIST, None, None) };
}

/// Runs `work` on a thread of its own, in the kind of apartment that the shell's objects need.
pub(super) fn in_apartment<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let run = || {
        // SAFETY: the two calls match, and `work` has dropped its objects between them.
        unsafe {
            CoInitializeEx(None, COINIT_APARTMENTTHREADED).ok()?;
            let result = work();
            CoUninitialize();
            result
        }
    };
    thread::scope(|scope| {
        thread::Builder::new().spawn_scoped(scope, run)?.join().unwrap_or(Err(E_FAIL.into()))
    })
}

/// How long ago this process began.
pub(crate) fn process_age() -> Option<Duration> {
    let [mut began, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the handle of this process is always valid, and each pointer is to a `FILETIME`.
    unsafe {
        GetProcessTimes(
            GetCurrentProcess(),
            &raw mut began,
            &raw mut ended,
            &raw mut kernel,
            &raw mut user,
        )
    }
    .ok()?;
    let steps = (u64::from(began.dwHighDateTime) << 32) | u64::from(began.dwLowDateTime);
    let began = Duration::from_micros(steps.checked_sub(UNIX_EPOCH.cast_unsigned())? / 10);
    (SystemTime::UNIX_EPOCH + began).elapsed().ok()
}
