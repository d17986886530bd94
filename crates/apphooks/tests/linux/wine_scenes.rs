//! Apps with windows, built for Windows, under Wine. `scripts/wine` builds them and runs this.

use std::fs;

use rig::{Geometry, Process, Session, Signal, Window, wait_until};
use serde_json::Value;

struct App<'a> {
    session: &'a Session,
    name: &'static str,
    id: &'static str,
}

#[test]
#[ignore = "needs a build for Windows; run scripts/wine"]
fn windows_work_under_wine() {
    let mut session = Session::new();
    session.start_display();
    session.start_wine();

    let notes = App { session: &session, name: "notes", id: "org.apphooks.Notes" };
    notes.raises_and_restores_its_window([
        ("notes://note/1", "Welcome to Notes — Notes"),
        ("notes://note/2", "Groceries — Notes"),
        ("notes://note/3", "Trip to Lisbon — Notes"),
    ]);
    let attached = App { session: &session, name: "attach-winit", id: "org.example.attach-winit" };
    attached.raises_and_restores_its_window([
        ("attach-winit://a", "attach-winit://a (1)"),
        ("attach-winit://b", "attach-winit://b (2)"),
        ("attach-winit://c", "attach-winit://c (1)"),
    ]);
}

impl App<'_> {
    /// Each link comes with the title that it gives the window.
    fn raises_and_restores_its_window(&self, [cold, warm, after_kill]: [(&str, &str); 3]) {
        let session = self.session;
        session.install_for_windows(&format!("{}.exe", self.name));
        let (mut first, window) = self.open(cold);
        session.minimise(&window);
        let (mut second, raised) = self.open(warm);
        assert!(raised.id == window.id && second.wait().success());

        session.run("wmctrl", &["-i", "-r", &window.id, "-e", "0,100,120,520,460"]);
        let place = Geometry { x: 100, y: 120, width: 520, height: 460 };
        wait_until("the window to move", || session.geometry(&window) == place);
        wait_until("the place to be saved", || self.has_saved(place));
        first.signal(Signal::KILL);
        first.wait();

        let (_third, window) = self.open(after_kill);
        session.screenshot(&format!("wine-{}", self.name));
        assert_eq!(session.geometry(&window), place);
    }

    #[track_caller]
    fn open(&self, (link, title): (&str, &str)) -> (Process, Window) {
        let program = format!(r"C:\My apps\{}.exe", self.name);
        let process = Process::spawn(self.session.wine(program).arg(link));
        (process, self.session.focused(title))
    }

    fn has_saved(&self, place: Geometry) -> bool {
        let mut users = fs::read_dir(self.session.path("wine/drive_c/users")).unwrap();
        let file = format!("AppData/Local/{}/state/scenes.json", self.id);
        let saved = users.find_map(|user| fs::read(user.unwrap().path().join(&file)).ok());
        let saved: Value = serde_json::from_slice(&saved.unwrap_or_default()).unwrap_or_default();
        let frame = &saved["scenes"][0]["frame"];
        frame["size"]["width"].as_f64() == Some(place.width.into())
            && frame["offset"][0].as_f64().is_some_and(|x| (80.0..=100.0).contains(&x))
    }
}
