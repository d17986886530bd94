//! The command as a real process, with `echo` as the app.

#![cfg(test)]
#![cfg(target_os = "linux")]

mod doctor;
mod drive;
mod manifest;
mod packages;
mod push;

use std::path::PathBuf;

use rig::{Process, Session, wait_for};
use serde_json::Value;

const APPHOOKS: &str = env!("CARGO_BIN_EXE_apphooks");
const ID: &str = "org.apphooks.Echo";

fn echo() -> PathBuf {
    rig::example("echo")
}

/// Starts `echo`, and waits for its launch.
fn start(session: &Session) -> Process {
    let app = session.spawn(echo(), &[]);
    app.expect("launched");
    app
}

/// The command's one line of JSON, once that is as `is_wanted`.
#[track_caller]
fn json(session: &Session, args: &[&str], is_wanted: impl Fn(&Value) -> bool) -> Value {
    wait_for("the command's output", || {
        session
            .try_run(APPHOOKS, &[args, &["--json"]].concat())
            .ok()?
            .parse()
            .ok()
            .filter(&is_wanted)
    })
}
