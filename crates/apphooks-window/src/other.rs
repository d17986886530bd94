//! The fallback for systems that this crate does not support.

use apphooks::{ActivationToken, BoxError, Monitor};

use crate::Window;
pub(crate) use crate::not_linux::{create_token, prepare};

const UNKNOWN: &str = "only Linux, Windows and macOS are supported";

pub(crate) fn raise(_: &dyn Window, _: Option<&ActivationToken>) -> Result<(), BoxError> {
    Err(UNKNOWN.into())
}

pub(crate) fn monitors(_: f64) -> Result<Vec<Monitor>, BoxError> {
    Err(UNKNOWN.into())
}
