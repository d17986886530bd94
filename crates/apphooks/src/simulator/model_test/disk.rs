//! A disk that stops at a chosen step, which leaves the files as a kill at that moment would.

use std::{
    fs::File,
    io,
    path::Path,
    sync::{Arc, Mutex},
};

use crate::{
    lock,
    port::{Disk, RealDisk},
    simulator::device::Device,
};

/// When the process dies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub(super) after_steps: u8,
    /// How much of the last write reaches the file, in 256ths.
    pub(super) written: u8,
}

/// What was visible outside the process when the process died.
#[derive(Clone)]
pub(super) struct Outside {
    pub(super) has_answer: bool,
    pub(super) shown: Vec<String>,
}

impl Outside {
    pub(super) fn of(device: &Device) -> Self {
        let shown = device.center.shown.iter().map(|shown| shown.id().into()).collect();
        Self { has_answer: device.answer == Some(Ok(())), shown }
    }
}

pub(super) struct FaultyDisk {
    device: Arc<Mutex<Device>>,
    state: Mutex<State>,
}

enum State {
    Working,
    Failing(Fault),
    Dead(Outside),
}

impl FaultyDisk {
    pub(super) fn new(device: &Arc<Mutex<Device>>) -> Self {
        Self { device: Arc::clone(device), state: Mutex::new(State::Working) }
    }

    pub(super) fn set_fault(&self, fault: Option<Fault>) {
        *lock(&self.state) = fault.map_or(State::Working, State::Failing);
    }

    pub(super) fn death(&self) -> Option<Outside> {
        if let State::Dead(outside) = &*lock(&self.state) { Some(outside.clone()) } else { None }
    }

    /// Returns how much of the next disk operation happens, in 256ths.
    fn step(&self) -> usize {
        let state = &mut *lock(&self.state);
        match state {
            State::Working => 256,
            State::Failing(Fault { after_steps: 0, written }) => {
                let written = usize::from(*written);
                *state = State::Dead(Outside::of(&lock(&self.device)));
                written
            }
            State::Failing(fault) => {
                fault.after_steps -= 1;
                256
            }
            State::Dead(_) => 0,
        }
    }
}

impl Disk for FaultyDisk {
    fn write(&self, file: &File, bytes: &[u8]) -> io::Result<()> {
        RealDisk::Cached.write(file, &bytes[..bytes.len() * self.step() / 256])
    }

    fn sync(&self, _: &File) -> io::Result<()> {
        self.step();
        Ok(())
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        if self.step() == 256 { RealDisk::Cached.rename(from, to) } else { Ok(()) }
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        if self.step() == 256 { RealDisk::Cached.remove(path) } else { Ok(()) }
    }
}
