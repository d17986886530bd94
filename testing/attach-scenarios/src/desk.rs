use std::{fs, ops::Deref};

use rig::{Process, Session, Window, wait_until};
use serde_json::Value;

/// A desktop for one of the examples.
#[derive(Debug)]
pub struct Desk {
    pub program: &'static str,
    flags: &'static [&'static str],
    _bus: Process,
    pub session: Session,
}

impl Desk {
    /// `start_display` is [`Session::start_display`] or [`Session::start_wayland`].
    pub fn new(
        program: &'static str,
        flags: &'static [&'static str],
        start_display: fn(&mut Session),
    ) -> Self {
        let mut session = Session::new();
        start_display(&mut session);
        Self { program, flags, _bus: session.start_session_bus(), session }
    }

    pub fn name(&self) -> &str {
        self.program.rsplit('/').next().unwrap()
    }

    pub fn link(&self, path: &str) -> String {
        format!("{}://{path}", self.name())
    }

    /// The title after this link, if it was this run's `count`th.
    pub fn title(&self, path: &str, count: usize) -> String {
        format!("{} ({count})", self.link(path))
    }

    pub fn start(&self, args: &[&str]) -> Process {
        Process::spawn(self.command(self.program).args(args).args(self.flags))
    }

    /// Hands a link to the running app. With no display, a toolkit that started would fail.
    #[track_caller]
    pub fn send(&self, path: &str) {
        self.send_with_token(path, "");
    }

    #[track_caller]
    pub fn send_with_token(&self, path: &str, token: &str) {
        let mut second = self.command(self.program);
        second
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_ACTIVATION_TOKEN", token);
        assert!(second.arg(self.link(path)).status().unwrap().success());
    }

    /// Clicks the close button.
    pub fn close(&self, window: &Window) {
        self.run("wmctrl", &["-i", "-c", &window.id]);
    }

    #[track_caller]
    pub fn wait_for_no_window(&self) {
        wait_until("the window to go", || self.windows().is_empty());
    }

    pub fn kill(&self, app: Process) {
        drop(app);
        self.wait_for_no_window();
    }

    /// Waits until the saved frame of the main window is as `is_wanted` says.
    #[track_caller]
    pub fn wait_for_frame(&self, is_wanted: impl Fn(&Value) -> bool) {
        let path = format!("home/.local/state/apphooks/org.example.{}/scenes.json", self.name());
        wait_until("the frame to be saved", || {
            let saved = fs::read_to_string(self.path(&path)).unwrap_or_default();
            saved.parse().is_ok_and(|saved: Value| is_wanted(&saved["scenes"][0]["frame"]))
        });
    }
}

impl Deref for Desk {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}
