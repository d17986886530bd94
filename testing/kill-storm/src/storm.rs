//! Plays the user, who sends one link after the other, and whatever kills the app.

use std::{
    env, fs,
    io::{ErrorKind, Read},
    os::{fd::OwnedFd, unix::net::UnixStream},
    process::Child,
    thread,
    time::{Duration, Instant},
};

use fastrand::Rng;
use rig::{Session, Signal, wait_for};
use rustix::process::{Pid, kill_process};

use crate::app::{ID, ROUTES, Record};

/// One link. Its number is its place in the list.
#[derive(Debug)]
pub(crate) struct Sent {
    pub(crate) route: &'static str,
    pub(crate) is_acknowledged: bool,
}

/// A launch that has neither exited nor become the app yet.
struct Launch {
    child: Child,
    output: UnixStream,
}

struct Storm {
    session: Session,
    sent: Vec<Sent>,
    /// The launch of the last link.
    launch: Option<Launch>,
    app: Option<Child>,
}

/// Kills the app so many times, lets it finish, and returns what was sent and what it has stored.
pub(crate) fn play(kills: usize, random: &mut Rng) -> (Vec<Sent>, Record) {
    let mut storm = Storm { session: Session::new(), sent: Vec::new(), launch: None, app: None };
    for _ in 0..kills {
        // Some runs see a timed save.
        let life = if random.u8(..100) == 0 { 400_000 } else { 40_000 };
        storm.send_for(Duration::from_micros(random.u64(..life)), random);
        if random.u8(..10) == 0 {
            storm.interrupt_quit(random);
        }
        while !storm.kill() {
            storm.send_for(Duration::from_millis(1), random);
        }
    }
    let record = storm.finish();
    (storm.sent, record)
}

impl Storm {
    fn send_for(&mut self, time: Duration, random: &mut Rng) {
        let end = Instant::now() + time;
        while Instant::now() < end {
            self.observe();
            if self.launch.is_none() {
                let route = random.choice(ROUTES).unwrap();
                self.launch = Some(self.start(&format!("storm://{route}/{}", self.sent.len())));
                self.sent.push(Sent { route, is_acknowledged: false });
            }
            thread::sleep(Duration::from_micros(200));
        }
    }

    /// Makes the next kill fall into an orderly quit, with its save and its rewrite of the log.
    fn interrupt_quit(&mut self, random: &mut Rng) {
        self.observe();
        if let Some(app) = &self.app {
            kill_process(Pid::from_child(app), Signal::TERM).unwrap();
            thread::sleep(Duration::from_micros(random.u64(..4000)));
        }
    }

    /// Kills the app, or else the launch that is about to become it. Returns whether one was alive.
    fn kill(&mut self) -> bool {
        self.observe();
        let Some(mut victim) = self.app.take().or_else(|| Some(self.launch.take()?.child)) else {
            return false;
        };
        victim.kill().unwrap();
        victim.wait().unwrap().code().is_none()
    }

    fn start(&self, link: &str) -> Launch {
        let (output, theirs) = UnixStream::pair().unwrap();
        output.set_nonblocking(true).unwrap();
        let mut command = self.session.command(env::current_exe().unwrap());
        Launch { child: command.arg(link).stdout(OwnedFd::from(theirs)).spawn().unwrap(), output }
    }

    /// Notes whether the last launch has exited with success, or has become the app.
    fn observe(&mut self) {
        let Some(Launch { mut child, mut output }) = self.launch.take() else { return };
        match output.read(&mut [0]) {
            Ok(0) => assert!(child.wait().unwrap().success(), "a launch has failed"),
            Ok(_) => {
                if let Some(mut earlier) = self.app.replace(child) {
                    assert!(earlier.wait().unwrap().success(), "the app has failed");
                }
            }
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::WouldBlock);
                return self.launch = Some(Launch { child, output });
            }
        }
        self.sent.last_mut().unwrap().is_acknowledged = true;
    }

    fn finish(&mut self) -> Record {
        wait_for("the last link", || {
            self.observe();
            self.launch.is_none().then_some(())
        });
        let last = self.start("storm://finish");
        for mut child in self.app.take().into_iter().chain([last.child]) {
            assert!(wait_for("the app to quit", || child.try_wait().unwrap()).success());
        }
        let saved = fs::read(self.session.path(format!("home/.config/{ID}/settings.json")));
        let mut saved: serde_json::Value = serde_json::from_slice(&saved.unwrap()).unwrap();
        serde_json::from_value(saved["values"].take()).unwrap()
    }
}
