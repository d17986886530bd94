//! What the adapter costs: in renders, and in the time to the first window.
#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::{cell::Cell, env};

use apphooks::{App, AppBuilder, Simulator};
use apphooks_dioxus::{mount, settle, use_app_phase};
use dioxus::prelude::*;

/// Set for a child process, which is the app under test.
const PART: &str = "BENCH_PART";
const COMPONENTS: usize = 1000;
const READERS: usize = 10;

thread_local!(static RENDERS: Cell<usize> = const { Cell::new(0) });

fn declare() -> AppBuilder {
    App::builder("org.example.Bench")
}

fn main() {
    match env::var(PART).as_deref() {
        Ok("apphooks") => apphooks_dioxus::run(declare().launch().unwrap(), page).unwrap(),
        Ok(_) => {
            let config = dioxus_desktop::Config::new().with_menu(None);
            dioxus_desktop::launch::launch_virtual_dom(VirtualDom::new(page), config)
        }
        Err(_) => {
            renders();
            #[cfg(target_os = "linux")]
            first_window();
        }
    }
}

#[component]
fn Row(reads: bool) -> Element {
    RENDERS.set(RENDERS.get() + 1);
    let phase = use_app_phase();
    rsx! { if reads { "{phase:?}" } }
}

fn renders() {
    let mut device = Simulator::new(declare);
    device.launch();
    let rows = || rsx! { for index in 0..COMPONENTS { Row { reads: index < READERS } } };
    let mut dom = mount(&device.front_scene(), rows);
    settle(&mut device, [&mut dom]);
    RENDERS.set(0);
    device.lose_focus();
    settle(&mut device, [&mut dom]);
    let (what, renders) = ("renders among 1,000 components with 10 readers", RENDERS.get());
    measure::report(what, &renders.to_string(), "10", renders == READERS);
}

/// Prints a line once the web view has painted its content, which needs a visible window.
#[expect(clippy::print_stdout, reason = "the parent waits for it")]
fn page() -> Element {
    use_future(|| async {
        let painted = "await new Promise(requestAnimationFrame); return true";
        document::eval(painted).await.unwrap();
        println!("painted");
    });
    rsx! { h1 { "Hello" } }
}

#[cfg(target_os = "linux")]
fn first_window() {
    use rig::{Process, Session, wait_until};

    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    let start = |part: &str| {
        wait_until("the last window to go", || session.windows().is_empty());
        // Each start is a first run: a kill must not leave a session to restore.
        std::fs::remove_dir_all(session.path("home/.local/state/apphooks")).ok();
        let mut command = session.command(env::current_exe().unwrap());
        command.env(PART, part).stderr(std::process::Stdio::null());
        measure::time(|| {
            let app = Process::spawn(&mut command);
            assert_eq!(app.line().as_deref(), Some("painted"));
            app
        })
    };
    let what = "time to the first window / bare Dioxus";
    measure::compare(what, 1.05, 21, || start("apphooks"), || start("bare"));
}
