//! The app's behaviour, on the simulator.

#![cfg(test)]

mod activation;
mod alerts;
mod attached;
mod command_line;
mod commands;
mod declaration;
mod deliveries;
mod delivery_log;
mod edits;
mod guards;
mod launch_screen;
mod lifecycle;
mod modules;
mod notifications;
mod opener;
mod overlay;
mod push;
mod push_alerts;
mod quit;
mod refreshes;
#[cfg(all(feature = "login", feature = "tray"))]
mod resident;
mod restoration;
mod routing;
mod scenes;
mod schedules;
mod screens;
mod services;
mod store;

use std::{
    mem,
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks::{App, AppBuilder, Route, Scene, SceneKind, SceneRole, Simulator, router::Style};

fn notes() -> AppBuilder {
    App::builder("org.example.Notes").scheme("notes")
}

const LIST: SceneKind = SceneKind::new("list").root("/");
const EDITOR: SceneKind<u64> = SceneKind::new("editor").size(640.0, 480.0).routes(&["edit"]);
const SETTINGS: SceneKind = SceneKind::new("settings").role(SceneRole::Settings);
const PRESENTER: SceneKind = SceneKind::new("presenter").role(SceneRole::ExternalDisplay);

/// An app with routes and several kinds of scene.
fn windowed() -> AppBuilder {
    let share = Route::new("share", "share").style(Style::Sheet).public();
    notes()
        .route(Route::new("list", "/").child(Route::new("note", "note/:id").public().child(share)))
        .route(Route::new("edit", "/edit/:id").public())
        .route(Route::new("secret", "/secret"))
        .scene(LIST)
        .scene(EDITOR)
        .scene(SETTINGS)
        .scene(PRESENTER)
}

/// The locations of the front stack, from the root.
fn stack(scene: &Scene) -> Vec<String> {
    scene.navigation().front().iter().map(|screen| screen.location().to_string()).collect()
}

/// The kinds of the open windows, from the front.
fn kinds(device: &Simulator) -> Vec<&'static str> {
    device.windows().iter().map(|scene| scene.kind().name).collect()
}

/// The titles of the notifications on the screen.
fn shown(device: &Simulator) -> Vec<String> {
    device.notifications().iter().map(|notification| notification.title().into()).collect()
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
