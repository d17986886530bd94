//! The time to the first window, against eframe with the same renderer and AccessKit.
#![cfg_attr(not(target_os = "linux"), no_main)]
#![cfg(target_os = "linux")]
#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::{env, fs, process::Stdio};

use apphooks::App;
use apphooks_egui::{View, egui};
use rig::{Process, Session, wait_until};

/// Set for a child process, which is the app under test.
const PART: &str = "BENCH_PART";

#[derive(Default)]
struct Hello {
    has_reported: bool,
}

impl Hello {
    /// Prints a line in the first frame with the focus, which only a window on the screen can have.
    #[expect(clippy::print_stdout, reason = "the parent waits for it")]
    fn draw(&mut self, ui: &mut egui::Ui) {
        egui::CentralPanel::default().show(ui, |ui| ui.heading("Hello"));
        let has_focus = ui.input(|it| it.events.contains(&egui::Event::WindowFocused(true)));
        if has_focus && !std::mem::replace(&mut self.has_reported, true) {
            println!("shown");
        }
    }
}

impl View for Hello {
    fn ui(&mut self, ui: &mut egui::Ui) {
        self.draw(ui);
    }
}

impl eframe::App for Hello {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.draw(ui);
    }
}

fn main() {
    match env::var(PART).as_deref() {
        Ok("apphooks") => {
            let runner = App::builder("org.example.Bench").launch().unwrap();
            apphooks_egui::run(runner, |_| Ok(Hello::default())).unwrap();
        }
        Ok(_) => {
            // The same size, and no icon to decode.
            let viewport = egui::ViewportBuilder::default().with_inner_size([800.0, 600.0]);
            let viewport = viewport.with_icon(egui::IconData::default());
            let options = eframe::NativeOptions { viewport, ..eframe::NativeOptions::default() };
            eframe::run_native("Bench", options, Box::new(|_| Ok(Box::<Hello>::default())))
                .unwrap();
        }
        Err(_) => compare(),
    }
}

fn compare() {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    let start = |part: &str| {
        wait_until("the last window to go", || session.windows().is_empty());
        // Each start is a first run: a kill must not leave a session to restore.
        fs::remove_dir_all(session.path("home/.local/state/apphooks")).ok();
        let mut command = session.command(env::current_exe().unwrap());
        command.env(PART, part).stderr(Stdio::null());
        measure::time(|| {
            let app = Process::spawn(&mut command);
            assert_eq!(app.line().as_deref(), Some("shown"));
            app
        })
    };
    let what = "time to the first window / eframe";
    measure::compare(what, 1.05, 61, || start("apphooks"), || start("bare"));
}
