//! Follows each quick start as a reader would, from `cargo new` to a link that opens the closed app.
//!
//! `scripts/check-packages` runs these one at a time. `QUICK_START_FOLDER` is the folder that holds
//! `apphooks`, and the project `hello` is made beside that.
#![cfg(test)]
#![cfg(target_os = "linux")]

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use rig::{Process, Session, Signal};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const LINKS: [&str; 2] = ["hello://greet/Ada", "hello://greet/Grace"];

fn run_shell(folder: &Path, script: &str) {
    let mut shell = Command::new("bash");
    shell.args(["-ec", script]).current_dir(folder).env("CARGO_PROFILE_DEV_DEBUG", "false");
    shell.env("CARGO_TARGET_DIR", rig::profile_dir().parent().unwrap());
    assert!(shell.status().unwrap().success(), "{script}");
}

/// Runs the page's first commands, writes each file that it names, and builds the project.
fn build(page: &str) -> PathBuf {
    let folder = PathBuf::from(env::var_os("QUICK_START_FOLDER").expect("QUICK_START_FOLDER"));
    let project = folder.join("hello");
    if project.exists() {
        fs::remove_dir_all(&project).unwrap();
    }
    let text = fs::read_to_string(format!("{ROOT}/docs/start/{page}.md")).unwrap();
    let parts = Vec::from_iter(text.split("```"));
    for (index, [prose, block]) in parts.as_chunks().0.iter().enumerate() {
        let (_language, code) = block.split_once('\n').unwrap();
        let caption = prose.trim_end().lines().last().unwrap_or_default();
        if index == 0 {
            run_shell(&folder, code);
        } else if let Some(file) = caption.strip_prefix('`').and_then(|it| it.strip_suffix("`:")) {
            fs::write(project.join(file), code).unwrap();
        }
    }
    run_shell(&project, "cargo build --quiet");
    project
}

fn installed(page: &str) -> (Process, Session) {
    build(page);
    let mut session = Session::new();
    session.start_display();
    let bus = session.start_session_bus();
    session.run(rig::program("hello"), &["--install"]);
    (bus, session)
}

fn links_open_a_window(page: &str, titles: [&str; 2]) {
    let (_bus, mut session) = installed(page);
    for (link, title) in LINKS.into_iter().zip(titles) {
        session.start_service("xdg-open", &[link]);
        session.focused(title);
    }
    assert_eq!(session.windows().len(), 1);
    session.screenshot(&format!("quick-start-{page}"));
    session.end_owner_of("org.example.Hello", Signal::TERM);
}

macro_rules! pages_with_a_window {
    ($($page:ident: $titles:expr,)*) => {$(
        #[test]
        #[ignore = "scripts/check-packages runs it"]
        fn $page() {
            links_open_a_window(stringify!($page), $titles);
        }
    )*};
}

const OPENED: [&str; 2] = ["Opened hello://greet/Ada", "Opened hello://greet/Grace"];

pages_with_a_window! {
    dioxus: OPENED,
    eframe: OPENED,
    egui: ["Hello, Ada", "Hello, Grace"],
    iced: OPENED,
    tauri: OPENED,
    winit: OPENED,
}

#[test]
#[ignore = "scripts/check-packages runs it"]
fn no_window() {
    let (_bus, mut session) = installed("no-window");
    session.start_dunst();
    session.start_service("xdg-open", &[LINKS[0]]);
    session.wait_for_notifications(1);
    assert_eq!(session.close_notifications()[0].0, OPENED[0]);
    session.end_owner_of("org.example.Hello", Signal::TERM);
}

/// Only as far as Linux can go: the Rust core, and the sources of the Swift package for it.
#[test]
#[ignore = "scripts/check-packages runs it"]
fn swiftui() {
    let project = build("swiftui");
    run_shell(&project, "cargo rustc --quiet --lib --crate-type staticlib");
    let library = rig::profile_dir().join("libhello.a");
    let mut generate = Command::new(format!("{ROOT}/scripts/swift-package"));
    generate.arg("Cargo.toml").arg(library).arg("AppHooks").current_dir(&project);
    assert!(generate.status().unwrap().success());
    for file in ["Package.swift", "Sources/AppHooksBinding/AppHooksBinding.swift"] {
        assert!(project.join("AppHooks").join(file).exists(), "{file}");
    }
}
