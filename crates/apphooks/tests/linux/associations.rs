//! `install()` among the user's own lists of which app opens what.

use std::{fs, os::unix::fs::PermissionsExt};

use rig::Session;

use crate::{ID, echo};

const APPLICATIONS: &str = "home/.local/share/applications";

fn handler(session: &Session, mime_type: &str) -> String {
    session
        .run("gio", &["mime", mime_type])
        .lines()
        .next()
        .unwrap()
        .rsplit(' ')
        .next()
        .unwrap()
        .into()
}

/// A session in which the system has another app for the type and the scheme, and no default.
fn with_other_app() -> Session {
    let mut session = Session::new();
    let entry = "[Desktop Entry]\nType=Application\nName=Other\nExec=true %u\n\
        MimeType=text/x-echo;x-scheme-handler/echo;\n";
    session.write("system/applications/other.desktop", entry);
    session
        .run("update-desktop-database", &[session.path("system/applications").to_str().unwrap()]);
    session.set("XDG_DATA_DIRS", format!("{}:/usr/share", session.path("system").display()));
    session
}

#[test]
fn the_app_that_has_opened_a_file_type_so_far_still_does() {
    let session = with_other_app();
    for _twice in 0..2 {
        session.run(echo(), &["--install"]);
        assert_eq!(handler(&session, "text/x-echo"), "other.desktop");
        assert!(session.run("gio", &["mime", "text/x-echo"]).contains(ID));
    }
}

#[test]
fn a_list_that_is_read_only_is_reported_after_the_rest_is_done() {
    let session = Session::new();
    session.write("store/list", "[Default Applications]\n");
    fs::set_permissions(session.path("store/list"), fs::Permissions::from_mode(0o444)).unwrap();
    std::os::unix::fs::symlink(
        session.path("store/list"),
        session.path("home/.config/mimeapps.list"),
    )
    .unwrap();
    let error = session.try_run(echo(), &["--install"]).unwrap_err();
    assert!(error.contains("mimeapps.list: it is read-only"), "{error}");
    assert!(session.path(format!("home/.local/share/mime/packages/{ID}.xml")).exists());
    assert!(session.path(format!("{APPLICATIONS}/mimeinfo.cache")).exists());

    // The user adds the line that the doctor names.
    fs::remove_file(session.path("store/list")).unwrap();
    let list = format!("[Default Applications]\nx-scheme-handler/echo={ID}.desktop\n");
    session.write("store/list", &list);
    fs::set_permissions(session.path("store/list"), fs::Permissions::from_mode(0o444)).unwrap();
    session.run(echo(), &["--install"]);
}

#[test]
fn a_desktops_own_list_gets_the_scheme_too_and_gives_it_back() {
    let (mut session, path) = (with_other_app(), "home/.config/gnome-mimeapps.list");
    let list = "[Default Applications]\nx-scheme-handler/echo=other.desktop;\n";
    session.set("XDG_CURRENT_DESKTOP", "GNOME");
    session.write(path, list);
    session.run(echo(), &["--install"]);
    assert_eq!(handler(&session, "x-scheme-handler/echo"), format!("{ID}.desktop"));
    session.run(echo(), &["--uninstall"]);
    assert_eq!(fs::read_to_string(session.path(path)).unwrap(), list);
}

#[test]
fn what_an_earlier_declaration_has_registered_goes() {
    if std::env::var_os("AS_APP").is_some() {
        apphooks::App::builder(ID).scheme("newer").install().unwrap();
        return println!("launched");
    }
    let session = Session::new();
    session.run(echo(), &["--install"]);
    crate::as_app(&session, "associations::what_an_earlier_declaration_has_registered_goes").wait();
    assert_eq!(session.try_run("grep", &["-rlE", "x-echo|handler/echo", "."]), Err(String::new()));
    assert_eq!(handler(&session, "x-scheme-handler/newer"), format!("{ID}.desktop"));
}
