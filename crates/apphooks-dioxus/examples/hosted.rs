//! Dioxus under a native shell, which is how it runs on macOS: the loop starts before any window.

use std::{env, thread};

use apphooks::{
    ActivationKind, App, BoxError, Target,
    host::{HostOptions, Launching, Shell},
};
use apphooks_dioxus::{scene, use_open_url};
use dioxus::prelude::*;

struct Plain;

impl Shell for Plain {}

fn window() -> Element {
    use_open_url(|link| scene().set_title(&link.to_url()));
    rsx! { "The last link is in the title." }
}

fn main() -> Result<(), BoxError> {
    let options = HostOptions::new(env::current_dir()?.join("hosted"));
    let (runner, host) = App::builder("org.example.Hosted").launch_hosted(options, Plain)?;
    // Each line of the input stands for a link from the system.
    thread::spawn(move || {
        for link in std::io::stdin().lines().map_while(Result::ok) {
            host.activate(ActivationKind::Open(vec![Target::Link(link)]));
            host.did_finish_launching(Launching::ByUser);
        }
    });
    Ok(apphooks_dioxus::run(runner, window)?)
}
