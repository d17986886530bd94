//! Whatever a stored file holds, the app starts, shows a link, and quits.
#![no_main]

use std::{fs, time::Duration};

use apphooks::{
    App, AppBuilder, FetchResult, QuitReason, Route, SceneKind, Simulator, router::Style,
};

const FILES: [&str; 4] =
    ["state/scenes.json", "state/notifications.json", "state/pushes.json", "config/settings.json"];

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
    fs::write(path, content).unwrap();

    device.open("notes://note/1").settings();
    assert_eq!(device.front_scene().location(), "/note/1");
    device.advance(Duration::from_secs(2));
    device.quit(QuitReason::App);
});
