//! The ledger on a real disk, against the table that an app would write for itself.
#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::{
    path::Path,
    sync::mpsc,
    task::{Poll, Waker},
    time::Duration,
};

use apphooks::{
    ActivationKind, App, FormFactor, Hooks, Target,
    host::{HostOptions, Launching, Shell},
};
use measure::{compare, time};
use rig::Session;

use crate::processes::compile;

const COUNT: usize = 10_000;

struct NoServices;

impl Shell for NoServices {}

pub(crate) fn measure(session: &Session) {
    let program = compile(session, "sqlite", include_str!("sqlite.c"), "sqlite3");
    let sqlite = || Duration::from_micros(session.run(&program, &[]).parse().unwrap());
    let ours = || keep_and_finish(&session.path("home/ledger"));
    compare("10,000 deliveries kept and finished / SQLite", 1.0, 21, ours, sqlite);
}

/// A host's link is written before its call returns, and finished when a callback has had it. The
/// time ends with the exit, which syncs the log and empties it.
fn keep_and_finish(folder: &Path) -> Duration {
    let (sender, handled) = mpsc::channel();
    let app = App::builder("org.example.Ledger").scheme("notes");
    let app = app.on(Hooks::activation, move |_, it| sender.send(it.delivery()).unwrap());
    let options = HostOptions::new(folder).with_form_factor(FormFactor::Headless);
    let (mut runner, host) = app.launch_hosted(options, NoServices).unwrap();
    host.did_finish_launching(Launching::ByUser);
    while handled.try_recv().is_err() {
        assert!(runner.poll(Waker::noop()).is_pending());
    }

    time(|| {
        for number in 0..COUNT {
            host.activate(ActivationKind::Open(vec![Target::Link(format!(
                "notes://note/{number}"
            ))]));
            assert!(matches!(runner.poll(Waker::noop()), Poll::Pending));
            assert!(handled.try_recv().unwrap().is_some());
        }
        runner.app().quit();
        runner.run().unwrap();
    })
}
