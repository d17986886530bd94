use std::fs;

use rig::{Session, Signal};
use serde_json::json;

use crate::{ID, echo, finish, start};

const ENTRY: &str = "home/.local/share/applications/org.apphooks.Echo.desktop";
const MIME_APPS: &str = "home/.config/mimeapps.list";
const APP: [&str; 3] = ["--session", ID, "/org/apphooks/Echo"];

fn files_naming_the_app(session: &Session) -> String {
    session.try_run("grep", &["-rl", "-e", ID, "-e", "x-echo", "."]).unwrap_or_default()
        + &session.run("find", &[".local/share", "-name", &format!("{ID}*")])
}

#[test]
fn nothing_is_installed_unasked_and_uninstalling_leaves_nothing() {
    let session = Session::new();
    finish(start(&session));
    assert_eq!(files_naming_the_app(&session), "");

    session.run(echo(), &["--install"]);
    assert_eq!(session.run("desktop-file-validate", &[session.path(ENTRY).to_str().unwrap()]), "");
    let entry = fs::read_to_string(session.path(ENTRY)).unwrap();
    assert!(!entry.contains('"'), "{entry}");

    for _twice in 0..2 {
        session.run(echo(), &["--uninstall"]);
    }
    assert_eq!(files_naming_the_app(&session), "");
}

#[test]
fn the_users_own_associations_come_back_after_uninstalling() {
    let list = "# mine\n[Default Applications]\nx-scheme-handler/echo=old.desktop;\ntext/html=web.desktop\n\n[Added Associations]\n";
    for saved in [list.to_owned(), format!("\u{feff}{}", list.replace('\n', "\r\n"))] {
        let session = Session::new();
        fs::write(session.path("dotfile"), saved).unwrap();
        std::os::unix::fs::symlink(session.path("dotfile"), session.path(MIME_APPS)).unwrap();
        for _twice in 0..2 {
            session.run(echo(), &["--install"]);
        }
        let installed = fs::read_to_string(session.path("dotfile")).unwrap();
        assert!(
            installed.contains(&format!("x-scheme-handler/echo={ID}.desktop;old.desktop;\n")),
            "{installed}"
        );

        session.run(echo(), &["--uninstall"]);
        assert_eq!(fs::read_to_string(session.path("dotfile")).unwrap(), list);
    }
}

#[test]
fn xdg_open_and_gio_open_work_cold_and_warm_whatever_the_programs_path() {
    for folder in ["plain", "my apps", "100% \"odd\" $x"] {
        let mut session = Session::new();
        // xdg-open looks for desktop entries only where it sees a display.
        session.set("DISPLAY", ":none");
        let bus = session.start_session_bus();
        let program = session.path(folder).join("echo");
        fs::create_dir(session.path(folder)).unwrap();
        // Not `fs::copy`: a child forked by another test could hold the file open for writing.
        session.run("cp", &[echo().to_str().unwrap(), program.to_str().unwrap()]);
        session.run(&program, &["--install"]);
        session.run("desktop-file-validate", &[session.path(ENTRY).to_str().unwrap()]);

        let by_exec = session.spawn("xdg-open", &["echo://cold"]);
        by_exec.expect("launched");
        assert_eq!(by_exec.expect("open")["url"], "echo://cold");
        session.run("gio", &["open", "echo://warm/1"]);
        assert_eq!(by_exec.expect("open")["url"], "echo://warm/1");
        session.end_owner_of(ID, Signal::TERM);

        session.run("gio", &["open", "echo://cold/2"]);
        assert_eq!(bus.expect("launched")["reason"], "open");
        let opened = bus.expect("open");
        assert_eq!((&opened["url"], &opened["cold"]), (&json!("echo://cold/2"), &json!(true)));
        session.run("xdg-open", &["echo://warm"]);
        assert_eq!(bus.expect("open")["url"], "echo://warm");
    }
}

#[test]
fn a_file_of_the_apps_type_opens_it() {
    let mut session = Session::new();
    let bus = session.start_session_bus();
    session.run(echo(), &["--install"]);
    fs::write(session.path("home/a b.echo"), "hello").unwrap();
    session.run("gio", &["open", "a b.echo"]);
    bus.expect("launched");
    assert_eq!(
        bus.expect("open")["url"],
        format!("file://{}/a%20b.echo", session.path("home").display())
    );
}

#[test]
fn gapplication_starts_the_app_and_reaches_it() {
    let mut session = Session::new();
    let bus = session.start_session_bus();
    session.run(echo(), &["--install"]);
    assert_eq!(session.run("gapplication", &["list-actions", ID]), "hello");

    session.run("gapplication", &["action", ID, "hello"]);
    assert_eq!(bus.expect("launched")["reason"], "shortcut");
    assert_eq!(bus.expect("shortcut")["id"], "hello");
    session.run("gapplication", &["launch", ID]);
    bus.expect("reopen");
    assert!(
        session
            .try_run("gapplication", &["action", ID, "other"])
            .unwrap_err()
            .contains("does not exist")
    );

    let data = "{'activation-token': <'t2'>}";
    session
        .call(APP, "org.freedesktop.Application.Open", &["['echo://a', 'echo://b']", data])
        .unwrap();
    assert_eq!(bus.expect("open")["token"], "t2");
    assert_eq!(bus.expect("open")["url"], "echo://b");
}

#[test]
fn a_launcher_without_the_bus_runs_a_shortcuts_own_command() {
    let session = Session::new();
    session.run(echo(), &["--install"]);
    let entry = fs::read_to_string(session.path(ENTRY)).unwrap();
    let (_, command) = entry.rsplit_once("Exec=").unwrap();
    let app = session.spawn("sh", &["-c", command]);
    assert_eq!(app.expect("launched")["reason"], "shortcut");
    assert_eq!(app.expect("shortcut")["id"], "hello");
}

#[test]
fn a_start_by_the_bus_with_no_call_is_a_background_launch() {
    let mut session = Session::new();
    let bus = session.start_session_bus();
    session.run(echo(), &["--install"]);
    let daemon = ["--session", "org.freedesktop.DBus", "/"];
    session.call(daemon, "org.freedesktop.DBus.StartServiceByName", &[ID, "uint32 0"]).unwrap();
    assert_eq!(bus.expect("launched")["reason"], "background");
}

#[test]
fn an_app_that_opens_every_web_link_is_offered_as_a_browser_and_not_made_the_default() {
    const TEST: &str = "desktop_entry::an_app_that_opens_every_web_link_is_offered_as_a_browser_and_not_made_the_default";
    if std::env::var_os("AS_APP").is_some() {
        apphooks::App::builder("org.apphooks.Browser").http_host("*").install().unwrap();
        return println!("launched");
    }
    let session = Session::new();
    crate::as_app(&session, TEST).wait();
    for scheme in ["http", "https"] {
        let offers = session.run("gio", &["mime", &format!("x-scheme-handler/{scheme}")]);
        assert!(offers.contains("org.apphooks.Browser.desktop"), "{offers}");
    }
    let choices =
        fs::read_to_string(session.path("home/.config/mimeapps.list")).unwrap_or_default();
    let defaults = choices.split("[Default Applications]").nth(1).unwrap_or_default();
    assert!(!defaults.split('[').next().unwrap().contains("http"), "{choices}");
}
