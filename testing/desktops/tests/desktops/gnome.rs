use std::process::Stdio;

use rig::{Geometry, Process, Session, wait_until};

use crate::desk::{Desk, ID, start_buses};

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

/// The shell reads a new entry some seconds late, and the portal hides its refusals from the app.
pub(crate) fn wait_until_it_knows_the_app(desk: &Desk) {
    let shell = ["--session", "org.gtk.Notifications", "/org/gtk/Notifications"];
    let call = |method, args| desk.call(shell, &format!("org.gtk.Notifications.{method}"), args);
    wait_until("the shell", || call("AddNotification", &[ID, "a", "{'title': <'A'>}"]).is_ok());
    call("RemoveNotification", &[ID, "a"]).unwrap();
}

/// A banner is no window. It is the dark patch below the top bar, as the probe is white too.
fn banners(session: &Session) -> Vec<Geometry> {
    const TOP: i32 = 34;
    let dark = ["x:root", "-crop", "600x150+420+34", "+repage", "-threshold", "50%"];
    let without_text = ["-morphology", "Close", "Square:4"];
    let outline = ["-bordercolor", "white", "-border", "1", "-format", "%@", "info:"];
    let found = session.run("convert", &[&dark[..], &without_text, &outline].concat());
    let numbers = Vec::from_iter(found.split(['x', '+']).filter_map(|it| it.parse::<i32>().ok()));
    match numbers[..] {
        [width @ 300..560, height @ 40..150, x, y] => {
            vec![Geometry { x: x + 419, y: y + TOP - 1, width, height }]
        }
        _ => Vec::new(),
    }
}
