//! Only Linux has activation tokens, and only X11 needs a window prepared.

#![expect(clippy::unnecessary_wraps, reason = "these can fail on Linux")]

use apphooks::{ActivationToken, BoxError, Placement};

use crate::Window;

pub(crate) fn create_token(_: &dyn Window) -> Result<Option<ActivationToken>, BoxError> {
    Ok(None)
}

pub(crate) fn prepare(_: &dyn Window, _: &Placement) -> Result<(), BoxError> {
    Ok(())
}
