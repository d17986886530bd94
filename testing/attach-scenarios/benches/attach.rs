//! What attaching costs: the apps of `docs/guides/attach.md`, after and before.
#![cfg_attr(not(target_os = "linux"), no_main)]
#![cfg(target_os = "linux")]
#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::{process::Stdio, thread, time::Duration};

use measure::{compare, report, time};
use rig::{Process, Session, Signal, wait_until};
use x11rb::{
    connection::Connection,
    protocol::xproto::{ConnectionExt, ImageFormat},
    rust_connection::RustConnection,
};

const IDLE_TIME: Duration = Duration::from_secs(15);

struct Desktop {
    x11: RustConnection,
    session: Session,
}

impl Desktop {
    /// The pixel in the middle of the screen, which each app's window covers.
    fn pixel(&self) -> Vec<u8> {
        let root = self.x11.setup().roots[0].root;
        let image = self.x11.get_image(ImageFormat::Z_PIXMAP, root, 720, 450, 1, 1, 0x00ff_ffff);
        image.unwrap().reply().unwrap().data
    }

    fn start(&self, example: &str) -> Process {
        Process::spawn(self.session.command(rig::example(example)).stderr(Stdio::null()))
    }

    fn stop(&self, mut app: Process) {
        app.signal(Signal::TERM);
        app.wait();
        wait_until("the window to go", || self.session.windows().is_empty());
    }

    /// Returns the app's wake-ups while it is idle, its resident and anonymous memory, and the colour that it draws.
    fn observe(&self, example: &str) -> (u32, [u32; 2], Vec<u8>) {
        let app = self.start(example);
        // What follows a launch, such as the first save, is not idling.
        wait_until("the app to come to rest", || {
            let before = app.wake_ups();
            thread::sleep(Duration::from_secs(2));
            app.wake_ups() == before
        });
        let before = app.wake_ups();
        thread::sleep(IDLE_TIME);
        let seen =
            (app.wake_ups() - before, [app.resident_kib(), app.anonymous_kib()], self.pixel());
        self.stop(app);
        assert_ne!(self.pixel(), seen.2, "the app looks like the desktop");
        seen
    }

    fn first_frame(&self, example: &str, colour: &[u8]) -> Duration {
        let mut app = None;
        let taken = time(|| {
            app = Some(self.start(example));
            while self.pixel() != colour {
                thread::sleep(Duration::from_micros(250));
            }
        });
        self.stop(app.unwrap());
        taken
    }
}

fn main() {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    let (x11, _) = RustConnection::connect(session.get("DISPLAY").to_str()).unwrap();
    let desktop = Desktop { x11, session };

    for toolkit in ["eframe", "iced", "winit"] {
        std::fs::remove_dir_all(desktop.session.path("home/.local/state/apphooks")).ok();
        let [after, before] = ["after", "before"].map(|side| format!("{toolkit}-{side}"));
        let [(wakes, memory, colour), (own_wakes, own_memory, _)] =
            [&after, &before].map(|example| desktop.observe(example));
        let what = format!("{toolkit}: wake-ups in 15 s, with / without");
        report(&what, &format!("{wakes} / {own_wakes}"), "no more", wakes <= own_wakes);
        for (at, what) in ["added resident memory", "of that, not code"].into_iter().enumerate() {
            let added = (f64::from(memory[at]) - f64::from(own_memory[at])) / 1024.0;
            report(
                &format!("{toolkit}: {what}"),
                &format!("{added:.1} MiB"),
                "3 MiB",
                added <= 3.0,
            );
        }

        let time = |example: &str| desktop.first_frame(example, &colour);
        let what = format!("{toolkit}: first frame, with / without");
        compare(&what, 1.03, 61, || time(&after), || time(&before));
    }
}
