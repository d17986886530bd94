//! Web Storage has no locks, so these functions always succeed. A tab's own files need no lock, and
//! the tabs use a Web Lock to choose the tab that fires schedules.
#![expect(clippy::unnecessary_wraps, reason = "they can fail on other systems")]

use std::{fs::TryLockError, io};

use super::fs::File;

pub(crate) fn lock(_: &File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn try_lock(_: &File) -> Result<(), TryLockError> {
    Ok(())
}

pub(crate) use lock as unlock;
