//! Systems whose windows this crate does not know.

use apphooks::{ActivationToken, BoxError, Monitor, Placement};

use crate::Window;

const UNKNOWN: &str = "only Linux, Windows and macOS are supported";

pub(crate) fn raise(_: &dyn Window, _: Option<&ActivationToken>) -> Result<(), BoxError> {
    Err(UNKNOWN.into())
}

pub(crate) fn monitors(_: f64) -> Result<Vec<Monitor>, BoxError> {
    Err(UNKNOWN.into())
}

#[expect(clippy::unnecessary_wraps, reason = "it can fail on Linux")]
pub(crate) fn create_token(_: &dyn Window) -> Result<Option<ActivationToken>, BoxError> {
    Ok(None)
}

#[expect(clippy::unnecessary_wraps, reason = "it can fail on Linux")]
pub(crate) fn prepare(_: &dyn Window, _: &Placement) -> Result<(), BoxError> {
    Ok(())
}
