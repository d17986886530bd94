use std::process::Stdio;

use rig::{Geometry, Process, Session, wait_until};

use crate::desk::{Desk, start_buses};

/// The background is of a colour that no banner has.
const SETTINGS: &str = "\
[org/gnome/desktop/interface]
enable-animations=false
[org/gnome/shell]
welcome-dialog-last-shown-version='999'
[org/gnome/desktop/background]
picture-options='none'
primary-color='#ffffff'
";

pub(crate) fn start() -> Desk {
    let mut session = Session::new();
    session.start_x_server();
    session.set("XDG_CURRENT_DESKTOP", "GNOME");
    session.write("home/.config/glib-2.0/settings/keyfile", SETTINGS);
    session.write("home/.local/share/gnome-shell/lock-warning-shown", "");
    // The shell watches only folders that exist.
    session.write("home/.local/share/applications/.keep", "");
    let bus = start_buses(&mut session);
    session.allow_services(&["org.gnome.Shell.Notifications"]);
    let shell = Process::spawn(session.command("gnome-shell").arg("--x11").stderr(Stdio::null()));
    session.wait_for_name("org.gtk.Notifications");
    let desk = Desk {
        name: "gnome",
        banners,
        second_button: [100, 20],
        _processes: vec![shell, bus],
        session,
    };

    // It begins in the overview, and as root with a warning.
    wait_until("the desktop", || {
        desk.run("xdotool", &["key", "Escape"]);
        if let [Geometry { x, y, width, .. }] = desk.banners()[..] {
            desk.click([x + width / 2, y + 45]);
        }
        let look = ["-window", "root", "-crop", "1x1+20+500", "-depth", "8", "txt:-"];
        desk.run("import", &look).contains("#FFFFFF") && desk.banners().is_empty()
    });
    desk
}

/// A banner is no window. It is the dark patch below the top bar, as the probe is white too.
fn banners(session: &Session) -> Vec<Geometry> {
    const TOP: i32 = 34;
    let dark = ["-window", "root", "-crop", "600x110+420+34", "+repage", "-threshold", "30%"];
    let outline = ["-bordercolor", "white", "-border", "1", "-format", "%@", "info:"];
    let path = session.path("banner.png");
    session.run("import", &[&dark[..], &[path.to_str().unwrap()]].concat());
    let found = session.run("convert", &[&[path.to_str().unwrap()], &outline[..]].concat());
    let numbers = Vec::from_iter(found.split(['x', '+']).filter_map(|it| it.parse::<i32>().ok()));
    match numbers[..] {
        [width @ 300..560, height @ 40..=110, x, y] => {
            vec![Geometry { x: x + 419, y: y + TOP - 1, width, height }]
        }
        _ => Vec::new(),
    }
}
