//! Whole processes, in a session with its own home and bus.
#![expect(clippy::unwrap_used, clippy::print_stdout, reason = "a benchmark")]

use std::{
    env, fs,
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use measure::{compare, report, time};
use rig::{Process, Session, wait_until};

use crate::{in_app::VARIABLE, ledger};

const IDLE_TIME: Duration = Duration::from_secs(30);

pub(crate) fn measure_all() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let echo = session.spawn(rig::example("echo"), &[]);
    echo.expect("launched");

    idle(&session, &echo);
    second_launch(&session);
    ledger::measure(&session);

    let figures = again(&session, "figures");
    std::iter::from_fn(|| figures.line()).for_each(|line| println!("{line}"));
}

fn again(session: &Session, part: &str) -> Process {
    Process::spawn(session.command(env::current_exe().unwrap()).env(VARIABLE, part))
}

fn idle(session: &Session, echo: &Process) {
    let reminding = again(session, "reminders");
    reminding.expect("launched");
    let both = || [echo, &reminding].map(Process::wake_ups);
    // What follows a launch, such as the first save, is not idling.
    wait_until("both to come to rest", || {
        let before = both();
        thread::sleep(Duration::from_secs(2));
        both() == before
    });

    let before = both();
    thread::sleep(IDLE_TIME);
    let whats = ["wake-ups of echo in 30 s", "wake-ups with 10,000 reminders in 30 s"];
    for ((what, after), before) in whats.into_iter().zip(both()).zip(before) {
        report(what, &(after - before).to_string(), "0", after == before);
    }
    let resident = echo.resident_kib();
    let figure = format!("{:.1} MiB", f64::from(resident) / 1024.0);
    report("resident memory of echo", &figure, "8 MiB", resident < 8 * 1024);
}

/// Builds a baseline in C, with the `library` that pkg-config knows by that name.
pub(crate) fn compile(session: &Session, name: &str, source: &str, library: &str) -> PathBuf {
    let program = session.path("home").join(name);
    fs::write(program.with_extension("c"), source).unwrap();
    let command = format!("cc -O2 {name}.c -o {name} $(pkg-config --cflags --libs {library})");
    session.run("sh", &["-c", &command]);
    program
}

fn second_launch(session: &Session) {
    let minimal = compile(session, "minimal", include_str!("gapplication.c"), "gio-2.0");
    let _first = session.spawn(&minimal, &[]);
    wait_until("the GApplication", || session.owner_of("org.example.Minimal").is_some());

    // An `echo` that has not subscribed must write each link before it answers.
    let (echo, mut other) = (rig::example("echo"), Session::new());
    other.set("ECHO_SUBSCRIBE_AFTER_MS", "3600000");
    let _bus = other.start_session_bus();
    let _deaf = other.spawn(&echo, &[]);
    wait_until("the other echo", || other.owner_of("org.apphooks.Echo").is_some());

    let launch = |session: &Session, program: &Path| {
        let mut command = session.command(program);
        time(|| assert!(command.arg("echo://link").status().unwrap().success()))
    };
    for (how, target, of_echo) in [("handled at once", 0.35, session), ("written", 0.5, &other)] {
        let what = format!("a second launch whose link is {how} / GApplication's");
        compare(&what, target, 301, || launch(of_echo, &echo), || launch(session, &minimal));
    }
}
