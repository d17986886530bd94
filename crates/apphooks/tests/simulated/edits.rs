//! Settings that people edit, and large ones.

use std::{fs, path::PathBuf};

use apphooks::{App, Key, QuitReason, Simulator, StorageError, StorageProblem};
use serde_json::{Value, json};

use crate::{notes, seconds};

const THEME: Key<String> = Key::new("theme");
const SIZE: Key<u32> = Key::new("size");
const LARGE: Key<String> = Key::new("large");
const CLEAN: &str = r#"{"version": 1, "values": {"theme": "dark", "size": 12}}"#;

fn with_settings(text: &str) -> (Simulator, PathBuf) {
    let device = Simulator::new(notes);
    let path = device.folder().join("config/settings.json");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, text).unwrap();
    (device, path)
}

fn read(path: &PathBuf) -> Value {
    fs::read_to_string(path).unwrap().parse().unwrap()
}

fn values(app: &App) -> (String, u32) {
    (app.settings().get_or(THEME, String::new()), app.settings().get_or(SIZE, 0))
}

fn problems(app: &App) -> Vec<StorageProblem> {
    app.hooks().storage_problem().subscribe().try_iter().collect()
}

/// Launches with a large value in the file, so that small changes stay in the log.
fn with_large_settings() -> (Simulator, App, PathBuf) {
    let (mut device, path) = with_settings(CLEAN);
    let app = device.launch();
    app.settings().set(LARGE, &"x".repeat(1 << 20)).unwrap();
    device.advance(seconds(5));
    (device, app, path)
}

#[test]
fn an_edit_while_the_app_runs_is_merged_by_key_and_announced() {
    let (mut device, path) = with_settings(CLEAN);
    let app = device.launch();
    let mut changed = app.settings().changed().subscribe();
    app.settings().set(SIZE, &14).unwrap();
    fs::write(&path, CLEAN.replace("dark", "pale")).unwrap();
    device.settle();
    assert_eq!(values(&app), ("pale".into(), 14));
    assert_eq!(Vec::from_iter(changed.try_iter()), ["size".into(), "theme".into()]);

    device.advance(seconds(1));
    assert_eq!(read(&path)["values"], json!({"theme": "pale", "size": 14}));
    fs::write(&path, r#"{"version": 1, "values": {"size":   14, "new": [1]}}"#).unwrap();
    device.settle();
    assert_eq!(values(&app), (String::new(), 14));
    assert_eq!(Vec::from_iter(changed.try_iter()), ["new".into(), "theme".into()]);
}

#[test]
fn an_edit_that_the_app_has_not_heard_of_survives_its_save() {
    let (mut device, path) = with_settings(CLEAN);
    let app = device.launch();
    app.settings().set(SIZE, &14).unwrap();
    fs::write(&path, CLEAN.replace("dark", "pale")).unwrap();
    app.save().unwrap();
    assert_eq!(read(&path)["values"], json!({"theme": "pale", "size": 14}));
    assert_eq!(values(&app), ("pale".into(), 14));
}

#[test]
fn keys_beside_the_values_stay() {
    let (mut device, path) =
        with_settings(r#"{"$schema": "a.json", "version": 1, "changed_at": 7}"#);
    device.launch().settings().set(SIZE, &14).unwrap();
    device.quit(QuitReason::User);
    let expected =
        json!({"$schema": "a.json", "version": 1, "changed_at": 7, "values": {"size": 14}});
    assert_eq!(read(&path), expected);
}

#[test]
fn comments_and_trailing_commas_load_and_a_copy_keeps_the_comments() {
    let text = "// mine\n{\"version\": 1, /* é */ \"values\": {\"theme\": \"a,}//b\", \"size\": 12, # big\n},}";
    let (mut device, path) = with_settings(text);
    let app = device.launch();
    assert_eq!((values(&app), problems(&app)), (("a,}//b".into(), 12), vec![]));
    app.settings().set(SIZE, &14).unwrap();
    device.quit(QuitReason::User);
    assert_eq!(read(&path)["values"], json!({"theme": "a,}//b", "size": 14}));
    assert_eq!(fs::read_to_string(path.with_added_extension("with-comments-1")).unwrap(), text);
}

#[test]
fn after_damage_the_last_good_content_is_used_also_after_a_kill() {
    let (mut device, path) = with_settings(CLEAN);
    device.launch().settings().set(SIZE, &14).unwrap();
    device.quit(QuitReason::User);
    fs::write(&path, "/* a\nb */ {\"version\": 1,\n oops").unwrap();
    for _ in 0..2 {
        let app = device.launch();
        assert_eq!(values(&app), ("dark".into(), 14));
        let [StorageProblem::Corrupt { kept_as, cause, .. }] = &problems(&app)[..] else {
            panic!()
        };
        assert!(cause.contains("line 3") && fs::read_to_string(kept_as).unwrap().ends_with("oops"));
        device.kill();
    }
    device.launch().settings();
    device.advance(seconds(1));
    assert_eq!(read(&path)["values"], json!({"theme": "dark", "size": 14}));
}

#[test]
fn damage_while_the_app_runs_is_reported_once_and_the_user_can_mend_it() {
    let (mut device, path) = with_settings(CLEAN);
    let app = device.launch();
    app.settings();
    fs::write(&path, &CLEAN[..30]).unwrap();
    device.advance(seconds(5));
    assert_eq!((values(&app), problems(&app).len()), (("dark".into(), 12), 1));
    assert_eq!(fs::read_to_string(&path).unwrap(), CLEAN[..30]);
    fs::write(&path, CLEAN.replace("12", "13")).unwrap();
    device.settle();
    assert_eq!(values(&app), ("dark".into(), 13));

    fs::write(&path, "").unwrap();
    device.quit(QuitReason::User);
    assert_eq!(read(&path)["values"], json!({"theme": "dark", "size": 13}));
}

#[test]
fn removing_the_file_resets_the_settings_for_good() {
    let (mut device, path) = with_settings(CLEAN);
    for _ in 0..2 {
        device.launch().settings();
        device.quit(QuitReason::User);
        fs::remove_file(&path).ok();
    }
    fs::write(&path, "oops").unwrap();
    assert_eq!(values(&device.launch()), (String::new(), 0));
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_whether_its_target_is_damaged_or_missing() {
    for content in [Some("oops"), None] {
        let (mut device, path) = with_settings("");
        let target = device.folder().join("dotfiles.json");
        content.inspect(|text| fs::write(&target, text).unwrap());
        fs::remove_file(&path).unwrap();
        std::os::unix::fs::symlink("../dotfiles.json", &path).unwrap();
        device.launch().settings().set(SIZE, &14).unwrap();
        device.quit(QuitReason::User);
        assert!(path.is_symlink());
        assert_eq!(read(&target)["values"], json!({"size": 14}));
    }
}

#[test]
fn small_changes_beside_a_large_value_outlast_a_kill_without_a_new_file() {
    let (mut device, app, path) = with_large_settings();
    for size in 1..=40 {
        app.settings().set(SIZE, &size).unwrap();
        device.advance(seconds(1));
        device.background();
        device.foreground();
    }
    assert_eq!(read(&path)["values"]["size"], 12);
    assert!(fs::metadata(device.folder().join("state/deliveries-0.log")).unwrap().len() < 1 << 16);
    device.kill();
    assert_eq!(values(&device.launch()).1, 40);
    device.quit(QuitReason::User);
    assert_eq!(read(&path)["values"]["size"], 40);
}

#[test]
fn a_logged_change_that_an_edit_has_overridden_does_not_come_back() {
    let (mut device, app, path) = with_large_settings();
    let text = fs::read_to_string(&path).unwrap();
    app.settings().set(SIZE, &14).unwrap();
    device.advance(seconds(1));
    for edited in [text.replace("12", "13"), text] {
        fs::write(&path, edited).unwrap();
        device.advance(seconds(1));
    }
    device.kill();
    assert_eq!(values(&device.launch()).1, 12);
}

#[test]
fn a_large_file_that_was_edited_by_hand_has_a_last_good_copy_too() {
    let (mut device, path) = with_settings(&CLEAN.replace("dark", &"x".repeat(1 << 20)));
    device.launch().settings();
    device.quit(QuitReason::User);
    fs::write(&path, "oops").unwrap();
    assert_eq!(values(&device.launch()).1, 12);
}

#[test]
fn what_is_accepted_is_saved_however_its_keys_must_be_escaped() {
    let mut device = Simulator::new(crate::windowed);
    let app = device.launch();
    for storage in [app.settings(), device.front_scene().storage().clone()] {
        let key = |number: usize| Key::named(format!("{number}{}", "\\\u{1}".repeat(1 << 18)));
        let accepted = (0..64).take_while(|number| storage.set(key(*number), &0).is_ok()).count();
        assert!((1..64).contains(&accepted));
        assert_eq!((app.save(), storage.get(key(0)).unwrap()), (Ok(()), Some(0)));
    }
}

#[test]
fn a_number_that_json_cannot_hold_is_refused_at_any_depth() {
    let settings = Simulator::new(notes).launch().settings();
    let refusals = [
        settings.set(Key::new("a"), &Some(f64::NAN)),
        settings.set(Key::new("a"), &vec![(1, Some(f32::INFINITY))]),
        settings.set(
            Key::new("a"),
            &std::collections::BTreeMap::from([(1, Ok::<_, ()>(Some(f64::NAN)))]),
        ),
    ];
    for refusal in refusals {
        assert!(
            matches!(refusal, Err(StorageError::Type { cause, .. }) if cause.contains("cannot hold"))
        );
    }
    settings.set(Key::new("a"), &(None::<f64>, Some(1.5), u128::MAX)).unwrap();
}

#[test]
fn a_key_can_be_made_at_run_time() {
    let mut device = Simulator::new(notes);
    let name = format!("draft {}", 7);
    let key = Key::<u8>::named(&name);
    device.launch().settings().set(key, &1).unwrap();
    device.quit(QuitReason::User);
    let settings = device.launch().settings();
    assert_eq!(settings.get::<u8>("draft 7".into()).unwrap(), Some(1));
    settings.remove(key);
    assert_eq!(settings.get(key).unwrap(), None);
}

#[test]
fn a_file_that_cannot_be_used_for_a_while_is_left_alone_and_no_change_is_lost() {
    let spoilers: [fn(&PathBuf); 2] = [
        |path| fs::write(path, CLEAN.replace("1,", "11,")).unwrap(),
        |path| fs::remove_file(path).and_then(|()| fs::create_dir(path)).unwrap(),
    ];
    for spoil in spoilers {
        let (mut device, path) = with_settings(CLEAN);
        let app = device.launch();
        app.settings();
        spoil(&path);
        device.settle();
        app.settings().set(SIZE, &14).unwrap();
        assert!(app.save().is_err());
        assert_eq!(problems(&app).len(), 2);

        fs::remove_dir(&path).ok();
        fs::write(&path, CLEAN).unwrap();
        device.quit(QuitReason::User);
        assert_eq!(read(&path)["values"]["size"], 14);
    }
}

#[test]
fn a_second_damage_does_not_overwrite_the_only_copy_of_the_first() {
    let (mut device, path) = with_settings(CLEAN);
    let app = device.launch();
    app.settings();
    for text in ["first", "second"] {
        fs::write(&path, text).unwrap();
        device.settle();
        app.save().unwrap();
    }
    let kept = |name| fs::read_to_string(path.with_added_extension(name)).unwrap();
    assert_eq!(["corrupt-1", "corrupt-2"].map(kept), ["first", "second"]);
}
