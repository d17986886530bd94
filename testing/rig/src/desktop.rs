//! An X server, a window manager and a notification server.

use std::{fs, process::Stdio};

use serde_json::Value;

use crate::{Process, Session, profile_dir, wait_for, wait_until};

const DUNSTRC: &str = "[global]\nmarkup = full\nfont = DejaVu Sans 11\norigin = top-right\noffset = 20x20\n\
    mouse_left_click = do_action, close_current\n[urgency_low]\ntimeout = 0\n[urgency_normal]\ntimeout = 0\n";

/// A top-level window.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// Its X11 id, in decimal.
    pub id: String,
    /// Its title.
    pub title: String,
}

/// Where a window's content is on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "pixels, from the top left")]
pub struct Geometry {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Session {
    /// Starts an X server and a window manager. Do it before the session bus, whose services need
    /// to know the display.
    pub fn start_display(&mut self) {
        self.start_x_server();
        let ready = self.path("window-manager-ready");
        fs::remove_file(&ready).ok(); // That of an earlier display.
        self.start_service("openbox", &["--startup", &format!("touch {}", ready.display())]);
        wait_until("the window manager", || ready.exists());
    }

    /// The same without a window manager.
    pub fn start_x_server(&mut self) {
        let config = self.path("xorg.conf");
        fs::write(&config, include_str!("xorg.conf")).unwrap();
        let mut server = self.command("/usr/lib/xorg/Xorg");
        server.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-novtswitch",
            "-sharevts",
        ]);
        server.arg("-config").arg(config).arg("-logfile").arg(self.path("xorg.log"));
        let server = Process::spawn(server.stderr(Stdio::null()));
        self.set("DISPLAY", format!(":{}", server.line().expect("the X server did not start")));
        // Two cores are shared among several tests.
        self.set("LP_NUM_THREADS", "1");
        self.set("WINIT_X11_SCALE_FACTOR", "1");
        self.services.push(server);
    }

    /// Turns on the output with this number, as a monitor at `area`. The first is the primary one.
    pub fn plug_in(&self, output: u8, area: Geometry) {
        let Geometry { x, y, width, height } = area;
        let (name, mode) = (format!("DUMMY{output}"), format!("{width}by{height}"));
        let timings = [width, height].into_iter().flat_map(|size| size..size + 4);
        let timings: Vec<_> = timings.map(|number| number.to_string()).collect();
        let timings = timings.iter().map(String::as_str);
        self.run("xrandr", &Vec::from_iter(["--newmode", &mode, "50"].into_iter().chain(timings)));
        self.run("xrandr", &["--addmode", &name, &mode]);
        let place =
            ["--fb", "1440x900", "--output", &name, "--mode", &mode, "--pos", &format!("{x}x{y}")];
        self.run("xrandr", &[&place[..], &["--output", "DUMMY0", "--primary"]].concat());
        // Only a probe finds it connected, and GTK leaves out an output that is not.
        self.run("xrandr", &["--query"]);
    }

    /// Turns off the output with this number.
    pub fn unplug(&self, output: u8) {
        self.run("xrandr", &["--fb", "1440x900", "--output", &format!("DUMMY{output}"), "--off"]);
    }

    /// Starts dunst, on which a click on a notification invokes its default action.
    pub fn start_dunst(&mut self) {
        let config = self.path("dunstrc");
        let menu =
            format!("[global]\ndmenu = /bin/grep -m1 -F -f {}\n", self.path("choice").display());
        fs::write(&config, DUNSTRC.replace("[global]\n", &menu)).unwrap();
        self.start_service("dunst", &["-config", config.to_str().unwrap()]);
        self.run(
            "gdbus",
            &["wait", "--session", "--timeout", "60", "org.freedesktop.Notifications"],
        );
    }

    /// Waits until dunst shows this many notifications.
    #[track_caller]
    pub fn wait_for_notifications(&self, count: usize) {
        wait_until("notifications", || {
            self.run("dunstctl", &["count", "displayed"]) == count.to_string()
        });
    }

    /// Clicks the top notification with the mouse.
    pub fn click_notification(&self) {
        let search = ["search", "--onlyvisible", "--class", "Dunst"];
        let window = wait_for("dunst's window", || self.try_run("xdotool", &search).ok());
        self.run("xdotool", &["mousemove", "--window", &window, "30", "15", "click", "1"]);
    }

    /// Presses a button of the notification that is shown, through dunst's menu.
    pub fn press_notification_button(&self, title: &str) {
        fs::write(self.path("choice"), title).unwrap();
        self.run("dunstctl", &["context"]);
    }

    /// Closes all notifications, and returns the title and body of all that were closed so far,
    /// newest first. The body is markup.
    pub fn close_notifications(&self) -> Vec<(String, String)> {
        self.run("dunstctl", &["close-all"]);
        let history: Value = serde_json::from_str(&self.run("dunstctl", &["history"])).unwrap();
        let text = |entry: &Value, key: &str| entry[key]["data"].as_str().unwrap().to_owned();
        let entries = history["data"][0].as_array().unwrap();
        entries.iter().map(|entry| (text(entry, "summary"), text(entry, "body"))).collect()
    }

    /// The windows that the window manager knows, oldest first.
    pub fn windows(&self) -> Vec<Window> {
        // It fails when a window goes while it lists them.
        let list = wait_for("the list of windows", || self.try_run("wmctrl", &["-l"]).ok());
        let window = |line: &str| {
            let (id, mut rest) = line.split_once(' ')?;
            for _desktop_and_host in 0..2 {
                rest = rest.trim_start().split_once(' ').map_or("", |(_, rest)| rest);
            }
            let id = u32::from_str_radix(id.trim_start_matches("0x"), 16).ok()?;
            Some(Window { id: id.to_string(), title: rest.to_owned() })
        };
        list.lines().filter_map(window).collect()
    }

    /// Waits for a window with exactly this title.
    #[track_caller]
    pub fn wait_for_window(&self, title: &str) -> Window {
        wait_for(&format!("the window `{title}`"), || {
            self.windows().into_iter().find(|window| window.title == title)
        })
    }

    /// Waits until `window` has the focus.
    #[track_caller]
    pub fn wait_for_focus(&self, window: &Window) {
        wait_until("the focus", || {
            self.try_run("xdotool", &["getactivewindow"]).as_ref() == Ok(&window.id)
        });
    }

    /// Waits until a window with this title has the focus.
    #[track_caller]
    pub fn focused(&self, title: &str) -> Window {
        let window = self.wait_for_window(title);
        self.wait_for_focus(&window);
        window
    }

    /// Minimises a window, and waits for that.
    pub fn minimise(&self, window: &Window) {
        self.run("xdotool", &["windowminimize", "--sync", &window.id]);
    }

    /// Where a window is.
    pub fn geometry(&self, window: &Window) -> Geometry {
        self.try_geometry(window).expect("the window has gone")
    }

    /// The same for a window that may go at any time.
    pub fn try_geometry(&self, window: &Window) -> Option<Geometry> {
        let info = self.try_run("xwininfo", &["-id", &window.id]).ok()?;
        let number = |label: &str| {
            info.lines().find_map(|line| line.trim().strip_prefix(label)?.trim().parse().ok())
        };
        Some(Geometry {
            x: number("Absolute upper-left X:")?,
            y: number("Absolute upper-left Y:")?,
            width: number("Width:")?,
            height: number("Height:")?,
        })
    }

    /// Saves the screen as `target/screenshots/NAME.png`, once it has come to rest.
    pub fn screenshot(&self, name: &str) {
        let folder = profile_dir().with_file_name("screenshots");
        fs::create_dir_all(&folder).unwrap();
        let capture = || self.run("import", &["-window", "root", "-format", "%#", "info:"]);
        let mut last = capture();
        for _ in 0..10 {
            if std::mem::replace(&mut last, capture()) == last {
                break;
            }
        }
        self.run(
            "import",
            &["-window", "root", folder.join(format!("{name}.png")).to_str().unwrap()],
        );
    }
}
