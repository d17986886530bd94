use std::ops::Deref;

use rig::{Geometry, Process, Session, Window, wait_for, wait_until};

pub(crate) const PROBE: &str = env!("CARGO_BIN_EXE_probe");
pub(crate) const ID: &str = "org.apphooks.Probe";

/// A running desktop, and where it puts a notification's parts.
pub(crate) struct Desk {
    pub(crate) name: &'static str,
    pub(crate) banners: fn(&Session) -> Vec<Geometry>,
    /// From the bottom right corner of the banner.
    pub(crate) second_button: [i32; 2],
    pub(crate) _processes: Vec<Process>,
    pub(crate) session: Session,
}

impl Desk {
    /// Opens a link as a browser does.
    pub(crate) fn open(&self, path: &str) {
        self.run("gio", &["open", &format!("probe://{path}")]);
    }

    pub(crate) fn quit(&self) {
        if self.owner_of(ID).is_some() {
            self.open("quit");
        }
        wait_until("the app to quit", || self.owner_of(ID).is_none());
    }

    /// Waits for a title that begins so, and returns all of it.
    #[track_caller]
    pub(crate) fn title_after(&self, start: &str) -> String {
        let titles = || self.windows().into_iter().map(|window| window.title);
        wait_for(start, || titles().find(|title| title.starts_with(start)))
    }

    pub(crate) fn capabilities(&self) -> String {
        self.open("capabilities");
        self.title_after("Capabilities")
    }

    pub(crate) fn banners(&self) -> Vec<Geometry> {
        (self.banners)(self)
    }

    /// The one banner, once it has come to rest.
    #[track_caller]
    pub(crate) fn banner(&self) -> Geometry {
        wait_for("one banner", || {
            let before = self.banners();
            self.screenshot(&format!("{}-banner", self.name));
            Some(self.banners()).filter(|now| now.len() == 1 && *now == before)?.pop()
        })
    }

    /// Has the app post a notification, and returns its window.
    #[track_caller]
    pub(crate) fn notify(&self, path: &str) -> Window {
        self.open(path);
        let window = self.wait_for_window(&format!("probe://{path}"));
        self.banner();
        window
    }

    pub(crate) fn point_at(&self, [x, y]: [i32; 2]) {
        self.run("xdotool", &["mousemove", &x.to_string(), &y.to_string()]);
    }

    pub(crate) fn click(&self, point: [i32; 2]) {
        self.point_at(point);
        self.run("xdotool", &["click", "1"]);
        // GNOME ignores a pointer that rests where a banner comes up.
        self.point_at([20, 500]);
    }

    pub(crate) fn click_banner(&self) {
        let Geometry { x, y, width, .. } = self.banner();
        self.click([x + width / 2, y + 45]);
    }

    pub(crate) fn press_second_button(&self) {
        let Geometry { x, y, width, .. } = self.banner();
        // GNOME shows the buttons under the pointer only.
        self.point_at([x + width / 2, y + 45]);
        wait_until("the buttons", || self.banner().height > 80);
        self.screenshot(&format!("{}-buttons", self.name));
        let (Geometry { x, y, width, height }, [left, up]) = (self.banner(), self.second_button);
        self.click([x + width - left, y + height - up]);
    }
}

impl Deref for Desk {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.screenshot(&format!("{}-failure", self.name));
        }
    }
}

/// Both buses. The system bus has only a stand-in for logind.
pub(crate) fn start_buses(session: &mut Session) -> Process {
    session.set("GSETTINGS_BACKEND", "keyfile");
    session.set("NO_AT_BRIDGE", "1");
    session.set("XDG_SESSION_TYPE", "x11");
    let exports = session.path("home/.local/share/flatpak/exports/share");
    session.write(exports.join("applications/.keep"), "");
    session.set("XDG_DATA_DIRS", format!("{}:/usr/share", exports.display()));
    session.start_system_bus();
    session.start_mock("logind", "org.freedesktop.login1");
    session.start_session_bus()
}
