use std::process::Stdio;

use rig::{Geometry, Process, Session, Window, wait_for, wait_until};

use crate::desk::{Desk, start_buses};

/// A desktop, and a panel at the bottom with only the tray.
const LAYOUT: &str = "\
[Containments][1]
formfactor=2
location=4
lastScreen=0
plugin=org.kde.panel
[Containments][1][Applets][2]
plugin=org.kde.plasma.systemtray
[Containments][3]
lastScreen=0
plugin=org.kde.desktopcontainment
";

pub(crate) fn start() -> Desk {
    let mut session = Session::new();
    session.start_display();
    for (variable, value) in [
        ("XDG_CURRENT_DESKTOP", "KDE"),
        ("KDE_SESSION_VERSION", "5"),
        ("QT_QUICK_BACKEND", "software"),
    ] {
        session.set(variable, value);
    }
    session.write("home/.config/plasma-org.kde.plasma.desktop-appletsrc", LAYOUT);
    session.write("home/.config/plasmanotifyrc", "[Notifications]\nPopupTimeout=600000\n");
    session.write("home/.config/kdeglobals", "[KDE]\nAnimationDurationFactor=0\n");
    let bus = start_buses(&mut session);
    session.allow_services(&[
        "org.kde.ActivityManager",
        "org.kde.kglobalaccel",
        "org.freedesktop.portal.Desktop",
        "org.freedesktop.impl.portal.PermissionStore",
        "org.freedesktop.impl.portal.desktop.kde",
    ]);
    let start = |program, args: &[&str]| {
        Process::spawn(session.command(program).args(args).stderr(Stdio::null()))
    };
    let kded = start("kded5", &[]);
    session.wait_for_name("org.kde.kded5");
    let daemon = ["--session", "org.kde.kded5", "/kded"];
    session.call(daemon, "org.kde.kded5.loadModule", &["statusnotifierwatcher"]).unwrap();
    let shell = start("plasmashell", &["--no-respawn"]);
    session.wait_for_name("org.freedesktop.Notifications");
    Desk {
        name: "plasma",
        banners,
        second_button: [45, 22],
        _processes: vec![shell, kded, bus],
        session,
    }
}

fn banners(session: &Session) -> Vec<Geometry> {
    let shown = session.try_run("xdotool", &["search", "--onlyvisible", "--class", "plasmashell"]);
    let is_banner = |id: &&str| {
        let kind = session.try_run("xprop", &["-id", id, "_NET_WM_WINDOW_TYPE"]);
        kind.is_ok_and(|kind| kind.contains("NOTIFICATION"))
    };
    let window = |id: &str| Window { id: id.into(), title: String::new() };
    shown
        .unwrap_or_default()
        .lines()
        .filter(is_banner)
        .filter_map(|id| session.try_geometry(&window(id)))
        .collect()
}

pub(crate) fn a_typed_reply_arrives(desk: &Desk) {
    desk.notify("ask");
    // The only button is the reply, whose field is open at once.
    let Geometry { x, y, width, height } = desk.banner();
    desk.click([x + width / 3, y + height - 22]);
    desk.run("xdotool", &["type", "--delay", "60", "soon"]);
    desk.run("xdotool", &["key", "Return"]);
    desk.wait_for_window("reply soon");
    wait_until("the banner to go", || desk.banners().is_empty());
}

pub(crate) fn the_tray_raises_the_window(desk: &Desk) {
    desk.open("tray");
    desk.minimise(&desk.wait_for_window("probe://tray"));
    let icon = wait_for("the icon", || {
        let row = desk
            .run("import", &["-window", "root", "-crop", "1440x1+0+882", "-depth", "8", "txt:-"]);
        row.lines().find(|pixel| pixel.contains("#E63C28"))?.split(',').next()?.parse::<i32>().ok()
    });
    desk.click([icon + 5, 882]);
    desk.focused("reopen");
}

pub(crate) fn a_quit_takes_the_buttons_away(desk: &Desk) {
    desk.notify("notify");
    let with_buttons = desk.banner().height;
    desk.quit();
    wait_until("a banner without buttons", || desk.banner().height < with_buttons);
}
