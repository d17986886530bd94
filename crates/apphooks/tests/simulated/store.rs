use std::{fs, io::ErrorKind, path::PathBuf};

use apphooks::{App, Key, QuitReason, Simulator, StorageError, StorageProblem};

use crate::{notes, seconds};

const AUTHOR: Key<String> = Key::new("author");
const SAMPLE: &str = include_str!("../samples/1/settings.json");
const LIMIT: usize = 16 * 1024 * 1024;

/// A device on which the settings are `bytes`.
fn with_settings(bytes: impl AsRef<[u8]>) -> (Simulator, PathBuf) {
    let device = Simulator::new(notes);
    let path = device.folder().join("config/settings.json");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    (device, path)
}

fn author(app: &App) -> Option<String> {
    app.settings().get(AUTHOR).unwrap()
}

fn problem(app: &App) -> StorageProblem {
    app.hooks().storage_problem().subscribe().try_recv().unwrap()
}

#[test]
fn a_value_that_this_run_never_read_is_saved_digit_for_digit() {
    let (mut device, path) = with_settings(SAMPLE);
    device.launch().settings().set(AUTHOR, &"Ada".into()).unwrap();
    device.quit(QuitReason::User);
    assert_eq!(fs::read_to_string(path).unwrap(), SAMPLE.replace("Zoë", "Ada"));
}

#[test]
fn a_file_as_editors_save_it_loads_like_a_clean_one() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SAMPLE, u16::to_le_bytes),
    ] {
        let (mut device, _) = with_settings(bytes);
        assert_eq!(author(&device.launch()).as_deref(), Some("Zoë"));
    }
}

#[test]
fn a_corrupt_or_oversized_file_is_set_aside_with_the_cause_and_the_app_starts() {
    let oversized = SAMPLE.to_owned() + &" ".repeat(LIMIT);
    for (text, expected) in [(&SAMPLE[..40], "line 4"), ("", "EOF"), (&oversized, "16 MiB")] {
        let (mut device, _) = with_settings(text);
        let app = device.launch();
        assert_eq!(author(&app), None);
        let StorageProblem::Corrupt { kept_as, cause, .. } = problem(&app) else { panic!() };
        assert!(cause.contains(expected), "{cause}");
        assert!(fs::read_to_string(kept_as).unwrap() == text);
    }
}

#[test]
fn a_file_from_a_newer_release_is_never_overwritten() {
    let newer = r#"{"version": 2, "values": ["of another shape"]}"#;
    let (mut device, path) = with_settings(newer);
    let app = device.launch();
    app.settings().set(AUTHOR, &"Ada".into()).unwrap();
    assert!(matches!(problem(&app), StorageProblem::Newer { version: 2, .. }));
    device.advance(seconds(5));
    device.quit(QuitReason::User);
    assert_eq!(fs::read_to_string(path).unwrap(), newer);
}

#[test]
fn a_full_disk_is_reported_and_leaves_the_old_state_until_there_is_room() {
    let (mut device, path) = with_settings(SAMPLE);
    let app = device.launch();
    device.advance(seconds(1));
    device.set_disk_full(true);
    app.settings().set(AUTHOR, &"Ada".into()).unwrap();
    device.advance(seconds(1));
    assert!(matches!(problem(&app), StorageProblem::NotSaved { kind: ErrorKind::StorageFull, .. }));
    assert_eq!(fs::read_to_string(path).unwrap(), SAMPLE);

    device.set_disk_full(false);
    device.quit(QuitReason::User);
    assert_eq!(author(&device.launch()).as_deref(), Some("Ada"));
}

#[test]
fn a_value_over_the_limit_is_refused_and_the_old_one_stays() {
    let (mut device, _) = with_settings(SAMPLE);
    let app = device.launch();
    let refused = app.settings().set(AUTHOR, &"x".repeat(LIMIT));
    assert!(matches!(refused, Err(StorageError::TooLarge(key)) if key == "author"));
    assert_eq!(author(&app).as_deref(), Some("Zoë"));
}

#[test]
fn a_value_of_another_type_is_an_error_that_names_its_key() {
    let (mut device, _) = with_settings(SAMPLE);
    let error = device.launch().settings().get(Key::<u8>::new("author")).unwrap_err();
    assert!(error.to_string().starts_with("the value of `author` does not fit"), "{error}");
}

#[cfg(unix)]
#[test]
fn files_are_private_to_the_user() {
    use std::os::unix::fs::PermissionsExt;

    let mut device = Simulator::new(notes);
    device.launch().storage("Diary/2").set(AUTHOR, &"Ada".into()).unwrap();
    device.quit(QuitReason::User);
    let mode =
        |path| fs::metadata(device.folder().join(path)).unwrap().permissions().mode() & 0o777;
    assert_eq!(
        ["data", "data/%44iary%2f2.json", "state/scenes.json"].map(mode),
        [0o700, 0o600, 0o600]
    );
}

#[test]
fn a_save_that_cannot_be_made_is_an_error() {
    let (mut device, _) = with_settings(r#"{"version": 2}"#);
    let app = device.launch();
    app.settings().set(AUTHOR, &"Ada".into()).unwrap();
    assert!(matches!(app.save(), Err(StorageProblem::NotSaved { .. })));
}

#[test]
fn a_save_after_the_exit_leaves_the_scenes_as_they_were() {
    let mut device = Simulator::new(crate::windowed);
    let app = device.open("notes://note/7");
    let scene = device.front_scene();
    device.quit(QuitReason::User);
    assert_eq!(app.save(), Ok(()));
    scene.storage().set(AUTHOR, &"Ada".into()).unwrap();
    assert!(app.save().unwrap_err().to_string().contains("the app has exited"));
    device.launch();
    assert_eq!(device.front_scene().location(), "/note/7");
}

#[test]
fn a_value_that_could_not_be_read_back_is_refused_and_the_old_one_stays() {
    const DRAFT: Key<(String, f64)> = Key::new("draft");
    let settings = Simulator::new(notes).launch().settings();
    settings.set(DRAFT, &("Milk".into(), 1.0)).unwrap();
    let refused = settings.set(DRAFT, &("Milk".into(), f64::NAN));
    assert!(matches!(refused, Err(StorageError::Type { .. })));
    assert_eq!(settings.get(DRAFT).unwrap(), Some(("Milk".into(), 1.0)));
}
