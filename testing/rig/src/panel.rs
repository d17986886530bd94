//! A real panel that has nothing but a tray: Xfce's.

use std::process::Stdio;

use crate::{Process, Session, wait_for, wait_until};

const WATCHER: &str = "org.kde.StatusNotifierWatcher";
/// At the top left. Icons begin at its left end.
const LAYOUT: &str = r#"<channel name="xfce4-panel" version="1.0">
  <property name="configver" type="int" value="2"/>
  <property name="panels" type="array"><value type="int" value="1"/>
    <property name="panel-1" type="empty">
      <property name="position" type="string" value="p=6;x=0;y=0"/>
      <property name="position-locked" type="bool" value="true"/>
      <property name="length" type="uint" value="100"/>
      <property name="size" type="uint" value="32"/>
      <property name="plugin-ids" type="array"><value type="int" value="1"/></property>
    </property>
  </property>
  <property name="plugins" type="empty"><property name="plugin-1" type="string" value="systray"/></property>
</channel>"#;
const ICON: [&str; 2] = ["14", "16"];

impl Session {
    /// Starts the panel, after the display and the session bus. It ends with the returned process.
    pub fn start_panel(&self) -> Process {
        self.write("home/.config/xfce4/xfconf/xfce-perchannel-xml/xfce4-panel.xml", LAYOUT);
        self.allow_services(&["org.xfce.Xfconf"]);

        let mut panel = self.command("xfce4-panel");
        panel.args(["--disable-wm-check", "--sm-client-disable"]).env("NO_AT_BRIDGE", "1");
        let panel = Process::spawn(panel.stderr(Stdio::null()));
        self.wait_for_name(WATCHER);
        panel
    }

    /// Kills the panel, and waits for its tray to go.
    pub fn stop_panel(&self, panel: Process) {
        drop(panel);
        wait_until("the tray to go", || self.owner_of(WATCHER).is_none());
    }

    /// Waits until the tray draws an icon whose middle has this colour, such as `E63C28`.
    #[track_caller]
    pub fn wait_for_tray_icon(&self, colour: &str) {
        let spot = format!("1x1+{}+{}", ICON[0], ICON[1]);
        let look = ["-window", "root", "-crop", &spot, "-depth", "8", "txt:-"];
        wait_until("the icon in the tray", || self.run("import", &look).contains(colour));
    }

    /// Clicks the first icon in the tray.
    pub fn click_tray_icon(&self) {
        self.run("xdotool", &["mousemove", ICON[0], ICON[1], "click", "1"]);
    }

    /// Opens the menu of the first icon in the tray, and waits for it.
    pub fn open_tray_menu(&self) {
        let menus = || {
            let tree = self.run("xdotool", &["search", "--onlyvisible", "--name", ""]);
            let is_menu = |id: &&str| {
                let kind = self.try_run("xprop", &["-id", id, "_NET_WM_WINDOW_TYPE"]);
                kind.is_ok_and(|kind| kind.contains("MENU"))
            };
            tree.lines().find(is_menu).map(drop)
        };
        self.run("xdotool", &["mousemove", ICON[0], ICON[1], "click", "3"]);
        wait_for("the tray's menu", menus);
    }

    /// Chooses an enabled item of the open menu, counted from 1.
    pub fn choose_in_tray_menu(&self, place: usize) {
        self.run("xdotool", &[&["key"], &["Down"].repeat(place)[..], &["Return"]].concat());
    }
}
