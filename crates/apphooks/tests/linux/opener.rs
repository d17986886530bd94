//! Other apps and the desktop's settings, through the real tools and the real portal.

use std::{env, fs, os::unix::fs::symlink, path::Path};

use apphooks::{
    App, Hooks, Phase,
    adapter::{Request, UiEvent},
};
use rig::{Process, Session, wait_until};

use crate::as_app;

const LINK: &str = "https://example.com/$(touch%20x);`a`'b'&c";

/// As the app: makes each call that `CALLS` has a line for, with a token, and prints its result.
fn play_app() -> bool {
    let Ok(calls) = env::var("CALLS") else { return false };
    let builder = App::builder("org.apphooks.Opener").on(Hooks::motion, |_, motion| {
        if motion == apphooks::Motion::Reduced {
            println!("reduced");
        }
    });
    let mut runner = builder.launch().unwrap();
    println!("launched");
    let app = runner.app().clone();
    let mut active = app.hooks().did_become_active().subscribe();
    runner.app().spawn(async move {
        active.recv().await;
        for (call, what) in calls.lines().filter_map(|line| line.split_once(' ')) {
            let result = match call {
                "link" => app.opener().open_link(what).await.map(|()| true),
                "file" => app.opener().open_file(what).await.map(|()| true),
                "reveal" => app.opener().reveal(what).await.map(|()| true),
                _ => app.opener().can_open(what).await,
            };
            println!("{}", result.map_or_else(|error| error.to_string(), |it| it.to_string()));
        }
    });
    loop {
        match futures_lite::future::block_on(std::future::poll_fn(|cx| runner.poll(cx.waker()))) {
            Request::Open { scene, .. } => runner.report(UiEvent::Phase(scene.id(), Phase::Active)),
            Request::CreateToken(it) => it.answer(apphooks::ActivationToken::new("fresh").unwrap()),
            Request::Exit(_) => return true,
            _ => {}
        }
    }
}

fn start(session: &mut Session, test: &str, calls: &[&str]) -> Process {
    session.set("CALLS", calls.join("\n"));
    session.set("XDG_ACTIVATION_TOKEN", "used-up");
    as_app(session, &format!("opener::{test}"))
}

fn lines(app: &Process, count: usize) -> Vec<String> {
    (0..count).map(|_| app.line().unwrap()).collect()
}

#[track_caller]
fn wait_for_starts(log: &Path, mut wanted: Vec<String>) {
    let read = || Vec::from_iter(fs::read_to_string(log).unwrap().lines().map(String::from));
    wait_until("the other app", || read().len() >= wanted.len());
    let mut started = read();
    started.sort();
    wanted.sort();
    assert_eq!(started, wanted);
}

/// A session with an app for web links, text and folders, and a file whose name a shell would mangle.
fn desktop() -> (Session, std::path::PathBuf) {
    let session = Session::new();
    let log = session.install_viewer(&["x-scheme-handler/https", "text/plain", "inode/directory"]);
    fs::write(session.path("home/-a $(b).txt"), "text").unwrap();
    (session, log)
}

#[test]
fn gio_opens_links_and_files_with_a_new_token_and_without_a_bus() {
    if play_app() {
        return;
    }
    let (mut session, log) = desktop();
    let calls = [
        &format!("link {LINK}"),
        "file -a $(b).txt",
        "reveal -a $(b).txt",
        "can https://a",
        "can nope:a",
        "link nope:a",
    ];
    let app =
        start(&mut session, "gio_opens_links_and_files_with_a_new_token_and_without_a_bus", &calls);
    let no_app = "no app opens `nope:` links; install one, or make one the default";
    assert_eq!(lines(&app, 6), ["true", "true", "true", "true", "false", no_app]);
    let home = session.path("home").display().to_string();
    wait_for_starts(
        &log,
        [LINK, &format!("{home}/-a $(b).txt"), &home].map(|it| format!("fresh {it}")).into(),
    );
    assert!(!session.path("home/x").exists());
}

#[test]
fn without_gio_xdg_open_does_and_without_both_the_error_says_so() {
    const TEST: &str = "without_gio_xdg_open_does_and_without_both_the_error_says_so";
    if play_app() {
        return;
    }
    let (mut session, log) = desktop();
    session.start_display();
    let tools = session.path("tools");
    fs::create_dir(&tools).unwrap();
    session.set("PATH", &tools);
    let app = start(&mut session, TEST, &["link https://example.com/"]);
    assert!(app.line().unwrap().contains("cannot run `gio` or `xdg-open`"));
    drop(app);

    for tool in
        fs::read_dir("/usr/bin").unwrap().map(Result::unwrap).filter(|it| it.file_name() != "gio")
    {
        symlink(tool.path(), tools.join(tool.file_name())).unwrap();
    }
    let app = start(&mut session, TEST, &[&format!("link {LINK}"), "can https://a", "can nope:a"]);
    assert_eq!(lines(&app, 3), ["true", "true", "false"]);
    wait_for_starts(&log, vec![format!("fresh {LINK}")]);
}

#[test]
fn a_file_manager_selects_the_file() {
    if play_app() {
        return;
    }
    let (mut session, _) = desktop();
    let _bus = session.start_session_bus();
    let files = session.start_stand_in(&["files"]);
    let app = start(&mut session, "a_file_manager_selects_the_file", &["reveal -a $(b).txt"]);
    assert_eq!(lines(&app, 1), ["true"]);
    let shown = files.expect("show");
    assert!(shown["uris"][0].as_str().unwrap().ends_with("/home/-a%20%24%28b%29.txt"), "{shown}");
    assert_eq!(shown["token"], "fresh");
}

fn start_portal(session: &mut Session) -> Process {
    session.start_display();
    session.set("XDG_CURRENT_DESKTOP", "GNOME");
    session.set("GSETTINGS_BACKEND", "keyfile");
    let bus = session.start_session_bus();
    for (program, name) in [
        ("xdg-permission-store", "org.freedesktop.impl.portal.PermissionStore"),
        ("xdg-desktop-portal-gtk", "org.freedesktop.impl.portal.desktop.gtk"),
        ("xdg-desktop-portal", "org.freedesktop.portal.Desktop"),
    ] {
        session.start_service(format!("/usr/libexec/{program}"), &[]);
        session.run("gdbus", &["wait", "--session", "-t", "60", name]);
    }
    bus
}

#[test]
fn in_a_sandbox_the_real_portal_opens_links_and_files() {
    if play_app() {
        return;
    }
    let (mut session, log) = desktop();
    let _bus = start_portal(&mut session);
    session.set("SNAP", rig::profile_dir());
    // No tool can have done it.
    session.set("PATH", "");
    let calls = [&format!("link {LINK}"), "file .", "reveal -a $(b).txt", "can https://a"];
    let app = start(&mut session, "in_a_sandbox_the_real_portal_opens_links_and_files", &calls);
    assert_eq!(lines(&app, 3), ["true"; 3]);
    let can_open = app.line().unwrap();
    assert!(can_open == "true" || can_open.contains("from version 1.20 on"), "{can_open}");
    let home = session.path("home").display().to_string();
    wait_for_starts(&log, [LINK, &home, &home].map(|it| format!("fresh {it}")).into());
}

#[test]
fn the_real_portal_tells_that_animations_are_off() {
    if play_app() {
        return;
    }
    let mut session = Session::new();
    let settings = session.path("home/.config/glib-2.0/settings");
    fs::create_dir_all(&settings).unwrap();
    fs::write(settings.join("keyfile"), "[org/gnome/desktop/interface]\nenable-animations=false\n")
        .unwrap();
    let _bus = start_portal(&mut session);
    let app = start(&mut session, "the_real_portal_tells_that_animations_are_off", &[]);
    assert_eq!(lines(&app, 1), ["reduced"]);
}
