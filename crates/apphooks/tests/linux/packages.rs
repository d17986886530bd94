//! What packages do to an app: other namespaces, mounts, wrappers and folders.

use std::{env, fs, os::unix::fs::PermissionsExt};

use apphooks::{App, Hooks, Key};
use rig::{Process, Session, wait_until};

use crate::{ID, as_app, echo, start};

fn entry(session: &Session) -> String {
    fs::read_to_string(session.path(format!("home/.local/share/applications/{ID}.desktop")))
        .unwrap()
}

#[test]
fn a_launch_from_another_namespace_of_processes_arrives() {
    let session = Session::new();
    let app = start(&session);
    let user: &[&str] = if rig::is_root() { &[] } else { &["--user", "--map-current-user"] };
    let program = echo();
    session.run(
        "unshare",
        &[user, &["--pid", "--fork", program.to_str().unwrap(), "echo://x"]].concat(),
    );
    assert_eq!(app.expect("open")["url"], "echo://x");
}

#[test]
fn an_app_image_is_started_by_its_file_and_opens_paths_in_the_users_folder() {
    let mut session = Session::new();
    session.set("APPDIR", rig::profile_dir());
    session.set("APPIMAGE", "/opt/Echo.AppImage");
    session.set("OWD", session.path("home"));
    session.run(echo(), &["--install"]);
    assert!(entry(&session).contains("Exec=/opt/Echo.AppImage "));
    // The classic `AppRun` changes into the mount.
    let app = Process::spawn(session.command(echo()).current_dir(rig::profile_dir()).arg("a.echo"));
    assert_eq!(
        app.skip_to("open")["url"],
        format!("file://{}/a.echo", session.path("home").display())
    );
}

#[test]
fn a_program_that_a_package_has_started_is_no_package() {
    let mut session = Session::new();
    for (name, value) in
        [("SNAP", "/snap/editor/1"), ("APPDIR", "/tmp/.mount_a"), ("APPIMAGE", "/opt/a")]
    {
        session.set(name, value);
    }
    session.run(echo(), &["--install"]);
    assert!(entry(&session).contains(&format!("Exec={} ", echo().display())));
}

#[test]
fn entries_and_a_restart_go_through_the_launcher() {
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).launcher(env::current_dir().unwrap().join("wrapper"));
        app.install().unwrap();
        println!("launched");
        return app
            .on(Hooks::did_finish_launching, |app, _| app.restart())
            .launch()
            .unwrap()
            .run()
            .unwrap();
    }
    let session = Session::new();
    let wrapper = session.path("home/wrapper");
    // Not written by this process, in which another test's fork could keep it busy.
    session.run("sh", &["-c", "printf '#!/bin/sh\\ntouch wrapped' >wrapper"]);
    fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755)).unwrap();
    let _app = as_app(&session, "packages::entries_and_a_restart_go_through_the_launcher");
    assert!(entry(&session).contains(&format!("Exec={}", wrapper.display())));
    wait_until("the wrapper to run", || session.path("home/wrapped").exists());
}

#[test]
fn a_folder_of_the_apps_own_begins_with_what_was_stored_before() {
    const RUNS: Key<u32> = Key::new("runs");
    if env::var_os("AS_APP").is_some() {
        let app =
            env::var_os("FOLDER").into_iter().fold(App::builder(ID), apphooks::AppBuilder::folder);
        let runner = app.launch().unwrap();
        let runs = [runner.app().settings(), runner.app().storage("counts")].map(|storage| {
            storage.set(RUNS, &(storage.get_or(RUNS, 0) + 1)).unwrap();
            storage.get_or(RUNS, 0)
        });
        return println!("launched\n{runs:?} {}", runner.app().launch_info().is_first_run());
    }
    let mut session = Session::new();
    let run = |session: &Session| {
        let mut app = as_app(
            session,
            "packages::a_folder_of_the_apps_own_begins_with_what_was_stored_before",
        );
        assert!(app.wait().success());
        app.line().unwrap()
    };
    assert_eq!(run(&session), "[1, 1] true");
    session.set("FOLDER", session.path("portable"));
    assert_eq!([run(&session), run(&session)], ["[2, 2] false", "[3, 3] false"]);
    assert!(session.path("portable/config/settings.json").exists());

    // One inside a usual folder, with an empty part that an installer has made.
    let inside = session.path(format!("home/.local/share/{ID}"));
    fs::create_dir(inside.join("config")).unwrap();
    session.set("FOLDER", inside);
    assert_eq!([run(&session), run(&session)], ["[2, 2] false", "[3, 3] false"]);
}

#[test]
fn a_relative_path_or_a_bad_identity_is_refused() {
    for (app, cause) in [
        (App::builder(ID).launcher("wrapper"), "must be absolute"),
        (App::builder(ID).folder("data"), "must be absolute"),
        (App::builder(ID).windows_identity("My App"), "no space"),
    ] {
        assert!(app.args().unwrap_err().to_string().contains(cause));
    }
}
