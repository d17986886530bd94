use std::fs;

use rig::Session;

use crate::{APPHOOKS, ID, echo};

#[track_caller]
fn expect_problem(session: &Session, text: &str) {
    let report = session.try_run(APPHOOKS, &["doctor", ID]).unwrap_err();
    let mut from_it =
        report.lines().skip_while(|line| !(line.contains("problem") && line.contains(text)));
    assert!(from_it.nth(1).is_some_and(|next| next.contains("fix: ")), "no `{text}` in {report}");
}

#[test]
fn it_names_each_fault_until_all_is_well() {
    let mut session = Session::new();
    expect_problem(&session, "not installed");
    expect_problem(&session, "no session bus");
    let _bus = session.start_session_bus();
    expect_problem(&session, "no notification server");
    session.start_display();
    session.start_dunst();

    let copy = session.path("home/my echo");
    // A file that this process writes stays busy for as long as another test's fork holds it.
    session.run("cp", &[echo().to_str().unwrap(), copy.to_str().unwrap()]);
    session.run(&copy, &["--install"]);
    assert!(session.run(APPHOOKS, &["doctor", ID]).contains("no UnifiedPush distributor"));
    fs::remove_file(&copy).unwrap();
    expect_problem(&session, "my echo, which has moved");

    session.run(echo(), &["--install"]);
    let other = session.path("home/.local/share/applications/other.desktop");
    fs::write(other, "[Desktop Entry]\nType=Application\nName=Other\nExec=true %u\n").unwrap();
    session.run("xdg-mime", &["default", "other.desktop", "x-scheme-handler/echo"]);
    expect_problem(&session, "links go to other.desktop");

    session.run(echo(), &["--install"]);
    let serve = session.spawn(APPHOOKS, &["--json", "push", "serve"]);
    serve.expect("listening");
    assert!(session.run(APPHOOKS, &["doctor", ID]).contains("Distributor.apphooks"));
}

#[test]
fn a_running_app_tells_why_it_has_no_push() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let app = crate::start(&session);
    session.run(echo(), &["echo://push/register"]);
    app.skip_to("error");
    expect_problem(&session, "registration has failed");
}

#[test]
fn an_app_that_hangs_is_a_problem_and_gets_no_link() {
    let session = Session::new();
    let app = crate::start(&session);
    app.signal(rig::Signal::STOP);
    expect_problem(&session, "does not answer");
    let error = session.try_run(APPHOOKS, &["open", "echo://a"]).unwrap_err();
    assert!(error.contains("does not answer"), "{error}");
}

#[test]
fn the_fix_names_the_list_that_decides() {
    let mut session = Session::new();
    session.set("XDG_CURRENT_DESKTOP", "ubuntu:GNOME");
    session.run(echo(), &["--install"]);
    let other = "[Desktop Entry]\nType=Application\nName=Other\nExec=true %u\n";
    session.write("home/.local/share/applications/other.desktop", other);
    let list = "home/.config/gnome-mimeapps.list";
    session.write(list, "[Default Applications]\nx-scheme-handler/echo=other.desktop\n");
    let report = |session: &Session| session.try_run(APPHOOKS, &["doctor", ID]).unwrap_err();
    assert!(report(&session).contains("gnome-mimeapps.list first"));
    session.run("chmod", &["a-w", session.path(list).to_str().unwrap()]);
    assert!(report(&session).contains("is read-only"));
}

#[test]
fn an_entry_into_the_nix_store_and_a_flatpak_without_a_portal_are_named() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let entry = format!("[Desktop Entry]\nExec=/nix/store/a/bin/.echo-wrapped\nX-Flatpak={ID}\n");
    session.write(format!("home/.local/share/applications/{ID}.desktop"), &entry);
    expect_problem(&session, "needs the portal");
    let report = session.try_run(APPHOOKS, &["doctor", ID]).unwrap_err();
    assert!(report.contains(".launcher(") && report.contains("flatpak override"), "{report}");
}
