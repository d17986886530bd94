//! What Windows knows of the user's settings and of this process.

#![expect(unsafe_code, reason = "these are calls to Win32")]

use std::time::{Duration, SystemTime};

use windows::{
    Win32::{
        Foundation::FILETIME,
        System::Threading::{GetCurrentProcess, GetProcessTimes},
        UI::WindowsAndMessaging::{
            SPI_GETCLIENTAREAANIMATION, SYSTEM_PARAMETERS_INFO_UPDATE_FLAGS, SystemParametersInfoW,
        },
    },
    core::BOOL,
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
