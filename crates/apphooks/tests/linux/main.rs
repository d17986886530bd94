//! The `echo` example, as a real process, against real buses and desktop tools.

#![cfg(test)]
#![cfg(target_os = "linux")]

mod associations;
mod copies;
mod deliveries;
mod desktop_entry;
mod instance;
mod notifications;
mod opener;
mod packages;
mod refreshes;
mod reminders;
mod resident;
mod services;
mod socket;
mod store;
mod system;
mod wine;
mod wine_scenes;

use std::path::PathBuf;

use rig::{Process, Session, Signal};

const ID: &str = "org.apphooks.Echo";

fn echo() -> PathBuf {
    rig::example("echo")
}

/// Starts the first copy, and waits for its launch.
fn start(session: &Session) -> Process {
    let first = session.spawn(echo(), &[]);
    first.expect("launched");
    first
}

/// Stops a copy, which must have nothing more to say than that.
#[track_caller]
fn finish(mut copy: Process) {
    copy.signal(Signal::TERM);
    copy.expect("terminating");
    assert!(copy.wait().success());
}

/// Starts this test program again with `AS_APP` set, for a `test` that needs an app of its own.
fn as_app(session: &Session, test: &str) -> Process {
    as_app_with(session, test, &[])
}

/// The same with links, which the test harness takes for the names of further tests.
fn as_app_with(session: &Session, test: &str, links: &[&str]) -> Process {
    let mut child = session.command(std::env::current_exe().unwrap());
    child.args(links).args([test, "--exact", "--nocapture"]).env("AS_APP", "1");
    let child = Process::spawn(&mut child);
    while !child.line().expect("the app did not launch").ends_with("launched") {}
    child
}
