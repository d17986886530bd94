use std::{collections::BTreeSet, fs, path::Path};

use rig::wait_until;

use crate::desk::{Desk, ID, PROBE};

const RUNTIME: &str = "org.apphooks.Runtime";
/// The runtime has these, and what they and the probe link to.
const PROGRAMS: [&str; 2] = ["/bin/sh", "/sbin/ldconfig"];
const LOADED_LATER: [&str; 6] = [
    "libX11.so.6",
    "libX11-xcb.so.1",
    "libXcursor.so.1",
    "libXi.so.6",
    "libxkbcommon.so.0",
    "libxkbcommon-x11.so.0",
];

/// Packs the probe with the files of `apphooks manifest`, and with no right but to its display.
pub(crate) fn install(desk: &Desk) {
    let flatpak = |args: &str| desk.run("flatpak", &Vec::from_iter(args.split(' ')));
    build_runtime(desk);
    flatpak("build-export --runtime repository runtime");
    flatpak("--user remote-add --no-gpg-verify local repository");
    flatpak(&format!("--user install --noninteractive local {RUNTIME}"));

    flatpak(&format!("build-init app {ID} {RUNTIME} {RUNTIME}"));
    desk.run(rig::program("apphooks"), &["manifest", PROBE]);
    desk.run("cp", &["-r", "packaging/flatpak/share", "app/files/"]);
    desk.run("install", &["-D", "--strip", PROBE, "app/files/bin/probe"]);
    flatpak("build-finish app --command=probe --socket=x11 --share=ipc");
    flatpak("build-export repository app");
    flatpak(&format!("--user install --noninteractive local {ID}"));

    // A session's bus reads this folder by itself.
    let service = format!("dbus-1/services/{ID}.service");
    let exported = desk.path(format!("home/.local/share/flatpak/exports/share/{service}"));
    desk.write(format!("home/.local/share/{service}"), &fs::read_to_string(exported).unwrap());
    desk.allow_services(&[
        "org.freedesktop.Flatpak",
        "org.freedesktop.portal.Desktop",
        "org.freedesktop.impl.portal.PermissionStore",
    ]);
}

fn build_runtime(desk: &Desk) {
    let folder = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    let loaded = LOADED_LATER.map(|name| format!("{folder}/{name}"));
    let mut libraries = BTreeSet::from(loaded.clone());
    for file in loaded.iter().map(String::as_str).chain([PROBE, PROGRAMS[0]]) {
        let linked = desk.run("ldd", &[file]);
        libraries
            .extend(linked.split_whitespace().filter(|it| it.starts_with('/')).map(String::from));
    }
    let copy = |from: &str, to: &str| {
        let name = Path::new(from).file_name().unwrap().to_str().unwrap();
        desk.run("install", &["-D", from, &format!("runtime/usr/{to}/{name}")]);
    };
    for library in &libraries {
        copy(library, if library.starts_with("/lib64") { "lib64" } else { "lib" });
    }
    for program in PROGRAMS {
        copy(program, "bin");
    }
    desk.run("cp", &["-rL", "--parents", "/usr/share/X11/xkb", "/usr/share/X11/locale", "runtime"]);
    desk.write("home/runtime/files/.keep", "");
    desk.write("home/runtime/metadata", &format!("[Runtime]\nname={RUNTIME}\n"));
}

pub(crate) fn a_second_sandbox_hands_over_a_link_and_a_file(desk: &Desk) {
    desk.run("flatpak", &["run", ID, "probe://second"]);
    desk.focused("probe://second");
    // The app may read nothing of the user's, so this is a file of its own.
    let file = format!("home/.var/app/{ID}/data/a.probe");
    desk.write(&file, "hello");
    desk.run("gio", &["open", desk.path(file).to_str().unwrap()]);
    desk.focused("file hello");
}

pub(crate) fn the_app_opens_a_link_and_does_not_install_itself(desk: &Desk) {
    let log = desk.install_viewer(&["x-scheme-handler/viewer"]);
    desk.open("open");
    wait_until("the other app", || {
        fs::read_to_string(&log).unwrap().contains("viewer://from-the-probe")
    });
    desk.open("install");
    assert!(desk.title_after("error").contains("apphooks manifest"));
}

pub(crate) fn the_app_starts_at_login(desk: &Desk) {
    let entry = desk.path(format!("home/.config/autostart/{ID}.desktop"));
    desk.open("login");
    desk.wait_for_window("probe://login");
    desk.quit();
    let _login = desk.spawn("gio", &["launch", entry.to_str().unwrap()]);
    desk.wait_for_window("Viewer");
    wait_until("the app", || desk.owner_of(ID).is_some());
    desk.open("logout");
    desk.wait_for_window("probe://logout");
    assert!(!entry.exists());
}
