//! A system without a back end of ours, such as Android. An app runs there under a shell.

use std::{io, sync::Arc};

use apphooks_core::Invocation;

use super::{Policy, Start};
use crate::{InstallError, LaunchError, Manifest, runner::Mailbox};

pub(crate) fn start(
    _: &Arc<Manifest>,
    _: Policy,
    _: Invocation,
    _: &Arc<Mailbox>,
) -> Result<Option<Start>, LaunchError> {
    let cause = io::Error::other("apphooks has no back end for it; use `launch_hosted`");
    Err(LaunchError::system("launch on this system")(cause))
}

pub(crate) fn install(_: &Manifest) -> Result<(), InstallError> {
    Err(InstallError::Unsupported)
}

pub(crate) use install as uninstall;
