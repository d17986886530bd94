//! Sends requests to a running app over its control channel.

use std::io::{self, ErrorKind};

use anyhow::{Context, anyhow};
use apphooks::{
    __control::{self as control, Answer, Request, Snapshot},
    AppId,
};
use serde::de::DeserializeOwned;

pub(crate) fn ask<T: DeserializeOwned>(id: &AppId, request: &Request) -> anyhow::Result<T> {
    answers(id, request)?.next().with_context(|| format!("{id} ended before it answered"))?
}

/// Returns the app's state, or `None` if the app is not running or has no control channel.
pub(crate) fn inspect(id: &AppId) -> anyhow::Result<Option<Snapshot>> {
    match ask(id, &Request::Inspect) {
        Err(error) if error.is::<NotRunning>() => Ok(None),
        answer => answer.map(Some),
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "{0} is not running, or is a release build; start a debug build, or one with the feature \
     `control` of apphooks"
)]
struct NotRunning(AppId);

pub(crate) fn answers<T: DeserializeOwned>(
    id: &AppId,
    request: &Request,
) -> anyhow::Result<impl Iterator<Item = anyhow::Result<T>>> {
    let lines = control::ask(id, request).map_err(|error| explain(id, error))?;
    Ok(lines.map(move |line| {
        let answer: Answer<T> = serde_json::from_str(&line.map_err(|error| explain(id, error))?)
            .context("cannot read the app's answer; use the command of its release of apphooks")?;
        answer.map_err(anyhow::Error::msg)
    }))
}

fn explain(id: &AppId, error: io::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::ConnectionRefused => NotRunning(id.clone()).into(),
        ErrorKind::WouldBlock | ErrorKind::TimedOut => {
            anyhow!("{id} does not answer; its main thread is busy or hung")
        }
        _ => anyhow::Error::new(error).context(format!("cannot talk to {id}")),
    }
}
