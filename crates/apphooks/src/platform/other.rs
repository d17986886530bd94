//! A system without a back end of ours, such as Android. An app runs there under a shell.

use std::io;

use super::Startup;
use crate::{InstallError, LaunchError, Manifest, port::Start};

pub(crate) fn start(_: Startup) -> Result<Option<Start>, LaunchError> {
    let cause = io::Error::other("apphooks has no back end for it; use `launch_hosted`");
    Err(LaunchError::system("launch on this system")(cause))
}

pub(crate) fn install(_: &Manifest) -> Result<(), InstallError> {
    Err(InstallError::Unsupported)
}

pub(crate) use install as uninstall;
