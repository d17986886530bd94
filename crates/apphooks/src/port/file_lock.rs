//! Exclusive locks on whole files.
//!
//! `File::lock` is unsupported on Android before Rust 1.98, so this module calls `flock` there.
//! Linux uses the same code, so that tests cover it. On Linux, `File::lock` is `flock` too.

pub(crate) use system::{lock, try_lock, unlock};

#[cfg(any(target_os = "android", target_os = "linux"))]
mod system {
    use std::{
        fs::{File, TryLockError},
        io,
    };

    use rustix::{
        fs::{FlockOperation, flock},
        io::{Errno, retry_on_intr},
    };

    pub(crate) fn lock(file: &File) -> io::Result<()> {
        Ok(retry_on_intr(|| flock(file, FlockOperation::LockExclusive))?)
    }

    pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
        flock(file, FlockOperation::NonBlockingLockExclusive).map_err(|error| match error {
            Errno::WOULDBLOCK => TryLockError::WouldBlock,
            other => TryLockError::Error(other.into()),
        })
    }

    pub(crate) fn unlock(file: &File) -> io::Result<()> {
        Ok(flock(file, FlockOperation::Unlock)?)
    }
}

#[cfg(not(any(target_os = "android", target_os = "linux")))]
mod system {
    use std::{
        fs::{File, TryLockError},
        io,
    };

    pub(crate) fn lock(file: &File) -> io::Result<()> {
        file.lock()
    }

    pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
        file.try_lock()
    }

    pub(crate) fn unlock(file: &File) -> io::Result<()> {
        file.unlock()
    }
}

#[cfg(test)]
mod tests {
    use std::fs::TryLockError;

    use super::*;

    /// Earlier releases lock the same files with the standard library.
    #[test]
    fn our_lock_and_that_of_the_standard_library_exclude_each_other() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (ours, theirs) = (file.reopen().unwrap(), file.reopen().unwrap());
        lock(&ours).unwrap();
        assert!(matches!(theirs.try_lock(), Err(TryLockError::WouldBlock)));
        unlock(&ours).unwrap();
        theirs.try_lock().unwrap();
        assert!(matches!(try_lock(&ours), Err(TryLockError::WouldBlock)));
    }
}
