//! Whatever a stored file holds, the app starts, shows a link, and quits.
#![no_main]

use std::{fs, time::Duration};

use apphooks::{
    App, AppBuilder, FetchResult, Key, QuitReason, Route, SceneKind, Simulator, router::Style,
};
use apphooks_core::packaging::short_key;

const LOG: &str = "state/deliveries-0.log";
const FILES: [&str; 5] = [
    "state/scenes.json",
    "state/notifications.json",
    "state/pushes.json",
    "config/settings.json",
    LOG,
];

/// The fuzzer would never find a line's checksum by itself.
fn with_checksums(lines: &[u8]) -> Vec<u8> {
    let line = |json| [short_key(json).as_bytes(), b" ", json, b"\n"].concat();
    lines.split(|byte| *byte == b'\n').flat_map(line).collect()
}

fn notes() -> AppBuilder {
    let note = Route::new("note", "note/:id")
        .public()
        .child(Route::new("share", "share").style(Style::Sheet));
    App::builder("org.example.Notes")
        .scheme("notes")
        .route(Route::new("list", "/").child(note))
        .scene(SceneKind::<()>::new("list").root("/"))
        .scene(SceneKind::<u64>::new("editor"))
        .on_push(|_, _| FetchResult::NoData)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, content)) = bytes.split_first() else { return };
    let mut device = Simulator::new(notes);
    let path = device.folder().join(FILES[usize::from(*choice) % FILES.len()]);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let has_checksums = path.ends_with(LOG) && *choice < 128;
    fs::write(&path, if has_checksums { with_checksums(content) } else { content.into() }).unwrap();

    device.open("notes://note/1").settings();
    assert_eq!(device.front_scene().location(), "/note/1");
    if path.ends_with("settings.json") {
        // An edit while the app runs.
        fs::write(&path, &content[content.len() / 2..]).unwrap();
        device.app().settings().set(Key::new("own"), &1).unwrap();
    }
    device.advance(Duration::from_secs(2));
    device.quit(QuitReason::App);
});
