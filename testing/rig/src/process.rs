use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::{patience, wait_for};

/// A child whose output is read line by line. It is killed on drop.
#[derive(Debug)]
pub struct Process {
    child: Child,
    lines: Receiver<String>,
}

impl Process {
    /// Starts `command`.
    #[track_caller]
    pub fn spawn(command: &mut Command) -> Self {
        let spawned = command.stdout(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    /// The process id.
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// The next line, or `None` once it and its children have closed their output.
    #[track_caller]
    pub fn line(&self) -> Option<String> {
        match self.lines.recv_timeout(patience()) {
            Ok(line) => Some(line),
            Err(RecvTimeoutError::Disconnected) => None,
            Err(RecvTimeoutError::Timeout) => panic!("gave up waiting for a line"),
        }
    }

    /// The next line, which must be a JSON object whose `event` is `name`.
    #[track_caller]
    pub fn expect(&self, name: &str) -> Value {
        let line = self.line().unwrap_or_else(|| panic!("the output ended before `{name}`"));
        let event: Value =
            serde_json::from_str(&line).unwrap_or_else(|_| panic!("not JSON: {line}"));
        assert_eq!(event["event"], name, "in {line}");
        event
    }

    /// The next JSON line whose `event` is `name`, past any others.
    #[track_caller]
    pub fn skip_to(&self, name: &str) -> Value {
        loop {
            let line = self.line().unwrap_or_else(|| panic!("the output ended before `{name}`"));
            if let Some(event) = line.parse().ok().filter(|event: &Value| event["event"] == name) {
                return event;
            }
        }
    }

    /// How often any of its threads has left a processor.
    pub fn wake_ups(&self) -> u32 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.id())).unwrap();
        let switches = |thread: &Path| {
            status(thread, "voluntary_ctxt_switches:")
                + status(thread, "nonvoluntary_ctxt_switches:")
        };
        threads.map(|thread| switches(&thread.unwrap().path())).sum()
    }

    /// Its resident memory.
    pub fn resident_kib(&self) -> u32 {
        status(Path::new(&format!("/proc/{}", self.id())), "VmRSS:")
    }

    /// The part of that which is not mapped from a file, as its code is.
    pub fn anonymous_kib(&self) -> u32 {
        status(Path::new(&format!("/proc/{}", self.id())), "RssAnon:")
    }

    /// Sends a signal.
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// How it ended, if it has.
    pub fn status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().unwrap()
    }

    /// Waits for it to end.
    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        wait_for("a process to end", || self.status())
    }
}

fn status(folder: &Path, label: &str) -> u32 {
    let status = fs::read_to_string(folder.join("status")).unwrap_or_default();
    let value = status.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next());
    value.map_or(0, |value| value.parse().unwrap())
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
