use std::{fs, ops::Deref, path::PathBuf};

use rig::{Process, Session, Signal, Window, wait_until};
use serde_json::Value;

/// A program that shows Notes.
#[derive(Clone, Copy, Debug)]
pub struct FrontEnd {
    pub program: &'static str,
    pub id: &'static str,
}

/// A desktop on which a front end is installed, and not running.
#[derive(Debug)]
pub struct Desk {
    pub app: FrontEnd,
    _bus: Process,
    pub session: Session,
}

impl Desk {
    /// `start_display` is [`Session::start_display`] or [`Session::start_wayland`].
    pub fn new(app: FrontEnd, start_display: fn(&mut Session)) -> Self {
        let mut session = Session::new();
        start_display(&mut session);
        let bus = session.start_session_bus();
        session.run(app.program, &["--install"]);
        Self { app, _bus: bus, session }
    }

    /// Opens a link as a browser would, and waits for a window with this title to have the focus.
    #[track_caller]
    pub fn open(&mut self, link: &str, title: &str) -> Window {
        // With the app closed, `xdg-open` stays for as long as the app does.
        self.session.start_service("xdg-open", &[link]);
        self.focused(title)
    }

    /// Clicks the app's icon.
    pub fn launch(&self) {
        self.run("gapplication", &["launch", self.app.id]);
    }

    pub fn press(&self, keys: &str) {
        self.run("xdotool", &["key", keys]);
    }

    pub fn type_text(&self, text: &str) {
        self.run("xdotool", &["type", "--delay", "40", text]);
    }

    /// Moves a window, and waits until it is there.
    pub fn place(&self, window: &Window, [x, y, width, height]: [i32; 4]) {
        self.run("wmctrl", &["-i", "-r", &window.id, "-e", &format!("0,{x},{y},{width},{height}")]);
        wait_until("the window to move", || {
            let now = self.geometry(window);
            now.width == width && (now.x - x).abs() < 40 && (now.y - y).abs() < 60
        });
    }

    pub fn stop(&self, signal: Signal) {
        self.end_owner_of(self.app.id, signal);
        wait_until("the windows to go", || self.windows().is_empty());
    }

    pub fn titles(&self) -> Vec<String> {
        let mut titles: Vec<_> = self.windows().into_iter().map(|window| window.title).collect();
        titles.sort();
        titles
    }

    pub fn settings_file(&self) -> PathBuf {
        self.path(format!("home/.config/{}/settings.json", self.app.id))
    }

    /// Waits until the note with this id has this text on disk.
    #[track_caller]
    pub fn wait_for_body(&self, id: u64, body: &str) {
        wait_until(&format!("the text `{body}` to be saved"), || {
            let saved = self.saved(&format!("home/.local/share/{}/notes.json", self.app.id));
            let mut notes = saved["values"]["notebook"]["notes"].as_array().into_iter().flatten();
            notes.any(|note| note["id"] == id && note["body"] == body)
        });
    }

    /// Waits until the saved scenes are as `is_wanted` says.
    #[track_caller]
    pub fn wait_for_scenes(&self, is_wanted: impl Fn(&[Value]) -> bool) {
        wait_until("the scenes to be saved", || {
            let saved =
                self.saved(&format!("home/.local/state/apphooks/{}/scenes.json", self.app.id));
            saved["scenes"].as_array().is_some_and(|scenes| is_wanted(scenes))
        });
    }

    /// Saves a screenshot under the program's name and `name`.
    pub fn shoot(&self, name: &str) {
        self.screenshot(&format!("{}-{name}", self.app.program.rsplit('/').next().unwrap()));
    }

    /// A JSON file, or null if there is none.
    pub fn saved(&self, path: &str) -> Value {
        fs::read(self.path(path))
            .map_or(Value::Null, |bytes| serde_json::from_slice(&bytes).unwrap())
    }
}

impl Deref for Desk {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}
