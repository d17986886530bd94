//! Components against the simulator, in a bare `VirtualDom`.
#![cfg(test)]

mod commands;
#[cfg(all(target_os = "linux", feature = "desktop"))]
mod desktop;
mod events;
mod frame;
#[cfg(feature = "router")]
mod history;
mod navigation;
mod screens;
mod state;

use std::cell::RefCell;

use apphooks::{App, AppBuilder, Scene, SceneKind, Simulator};
use apphooks_dioxus::{mount, settle};
use dioxus::prelude::*;

const MAIN: SceneKind = SceneKind::new("main");

fn notes() -> AppBuilder {
    App::builder("org.example.Notes").scheme("notes").scene(MAIN)
}

thread_local! {
    /// Each test has its own thread, and components are plain functions.
    static LOG: RefCell<Vec<String>> = RefCell::default();
}

fn log(entry: impl Into<String>) {
    LOG.with_borrow_mut(|log| log.push(entry.into()));
}

fn logged() -> Vec<String> {
    LOG.take()
}

const NOTHING: [&str; 0] = [];

/// A device, and a mounted view for each of its windows.
struct Stage {
    doms: Vec<(Scene, VirtualDom)>,
    device: Simulator,
    view: fn() -> Element,
}

impl Stage {
    fn closed(declare: fn() -> AppBuilder, view: fn() -> Element) -> Self {
        Self { doms: Vec::new(), device: Simulator::new(declare), view }
    }

    fn launched(declare: fn() -> AppBuilder, view: fn() -> Element) -> Self {
        let mut stage = Self::closed(declare, view);
        stage.act(Simulator::launch);
        stage
    }

    /// Does something on the device, follows its windows, and lets all come to rest.
    fn act<T>(&mut self, action: impl FnOnce(&mut Simulator) -> T) -> T {
        let result = action(&mut self.device);
        self.device.settle();
        let windows = self.device.windows();
        self.doms.retain(|(scene, _)| windows.contains(scene));
        for scene in windows.into_iter().rev() {
            if self.doms.iter().all(|(other, _)| *other != scene) {
                let dom = mount(&scene, self.view);
                self.doms.push((scene, dom));
            }
        }
        settle(&mut self.device, self.doms.iter_mut().map(|(_, dom)| dom));
        result
    }

    fn open_window(&mut self) -> Scene {
        self.act(|device| device.app().scenes().open_new(MAIN, ()).unwrap())
    }

    /// Gives a window's components an event on the bus, as a click would.
    fn signal(&mut self, event: &str) {
        self.act(|device| device.app().router().bus().emit(format!("/{event}")).unwrap());
    }

    /// The page of the window with this place in the order of opening.
    fn html(&self, window: usize) -> String {
        dioxus_ssr::render(&self.doms[window].1)
    }

    #[track_caller]
    fn expect(&self, window: usize, part: &str) {
        assert!(self.html(window).contains(part), "no `{part}` in {}", self.html(window));
    }
}
