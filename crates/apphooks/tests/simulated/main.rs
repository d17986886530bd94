//! The app's behaviour, on the simulator.

#![cfg(test)]

mod activation;
mod command_line;
mod declaration;
mod lifecycle;
mod modules;
mod quit;
mod services;

use std::{
    mem,
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks::{App, AppBuilder, Simulator};

fn notes() -> AppBuilder {
    App::builder("org.example.Notes").scheme("notes")
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// What an app's code did, in order.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    fn push(&self, entry: impl Into<String>) {
        self.0.lock().unwrap().push(entry.into());
    }

    fn take(&self) -> Vec<String> {
        mem::take(&mut self.0.lock().unwrap())
    }

    /// A callback that logs `entry` for every event.
    fn on<T>(&self, entry: &'static str) -> impl FnMut(&App, T) + use<T> {
        let log = self.clone();
        move |_, _| log.push(entry)
    }
}

/// A device whose app writes to the returned log.
fn logged(declare: impl Fn(&Log) -> AppBuilder + 'static) -> (Simulator, Log) {
    let log = Log::default();
    let shared = log.clone();
    (Simulator::new(move || declare(&shared)), log)
}

const NOTHING: [&str; 0] = [];
