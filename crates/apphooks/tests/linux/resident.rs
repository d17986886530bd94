//! The start at login, the tray's end of the bus, and an app that keeps its signals.

use std::{
    env,
    sync::{Arc, atomic::AtomicBool},
};

use apphooks::{App, Hooks};
use rig::{Session, Signal};

use crate::as_app;

#[test]
#[cfg(feature = "login")]
fn the_entry_for_the_login_follows_the_app_and_the_users_settings() {
    use std::fs;

    use crate::{ID, echo, finish, start};

    let session = Session::new();
    let entry = session.path(format!("home/.config/autostart/{ID}.desktop"));
    let app = start(&session);
    let is_enabled = |link| {
        session.run(echo(), &[link]);
        app.skip_to("login")["enabled"] == true
    };
    assert!(!is_enabled("echo://login") && is_enabled("echo://login?start=on"));
    for turned_off in ["Hidden=true\n", "X-GNOME-Autostart-enabled = false\r\n"] {
        fs::write(&entry, fs::read_to_string(&entry).unwrap() + turned_off).unwrap();
        assert!(!is_enabled("echo://login") && is_enabled("echo://login?start=on"));
    }
    finish(app);

    let app = session.spawn("gio", &["launch", entry.to_str().unwrap()]);
    assert_eq!(app.expect("launched")["reason"], "login");
    session.run(echo(), &["--uninstall"]);
    assert!(!entry.exists());
}

#[test]
#[cfg(feature = "tray")]
fn the_app_hears_when_its_icon_comes_and_goes() {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    let app = session.spawn(crate::echo(), &["echo://tray"]);
    assert_eq!(app.skip_to("tray")["shown"], false);
    let panel = session.start_panel();
    assert_eq!(app.skip_to("tray")["shown"], true);
    session.stop_panel(panel);
    assert_eq!(app.skip_to("tray")["shown"], false);
}

#[test]
fn an_app_can_keep_its_signals() {
    if env::var_os("AS_APP").is_some() {
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::<AtomicBool>::default())
            .unwrap();
        let app = App::builder("org.example.Signals").leave_signals();
        let app = app.on(Hooks::did_finish_launching, |_, _| println!("launched"));
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let mut app = as_app(&session, "resident::an_app_can_keep_its_signals");
    // Its own handler takes the first. Nothing takes the second, which is then no orderly quit.
    app.signal(Signal::INT);
    app.signal(Signal::TERM);
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&app.wait()), Some(15));
}
