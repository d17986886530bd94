//! The log of deliveries as a file: what it holds, and what happens when it is damaged.

use std::{fs, io::ErrorKind, path::PathBuf};

use apphooks::{
    ActivationKind, App, Delivery, FetchResult, Hooks, Key, NotificationAction, PushOptions,
    QuitReason, Route, SceneKind, Shortcut, Simulator, StorageProblem, UndeliveredReason,
    UserActivity,
};

use crate::{
    deliveries::{locked, locked_notes, unlock, watched},
    logged, seconds, shown, windowed,
};

const SAMPLE: &str = include_str!("../samples/log-1/deliveries-0.log");
const AUTHOR: Key<String> = Key::new("author");

fn path(device: &Simulator) -> PathBuf {
    device.folder().join("state/deliveries-0.log")
}

/// The content of all of the app's files.
fn on_disk(device: &Simulator) -> String {
    let folders = ["config", "data", "state"].map(|name| device.folder().join(name));
    let files = folders.iter().flat_map(fs::read_dir).flatten();
    files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect()
}

fn problems(app: &App) -> Vec<StorageProblem> {
    app.hooks().storage_problem().subscribe().try_iter().collect()
}

/// A killed app in whose log three links wait, one on each line after the header.
fn three_waiting() -> (Simulator, crate::Log, Vec<String>) {
    let (mut device, log) = locked_notes();
    for number in 1..=3 {
        device.open(format!("notes://note/{number}"));
    }
    device.kill();
    let text = fs::read_to_string(path(&device)).unwrap();
    let is_wanted = |line: &&str| line.contains(r#""keep""#) || line.contains(r#""version""#);
    let lines = Vec::from_iter(text.split_inclusive('\n').filter(is_wanted).map(String::from));
    assert_eq!(lines.len(), 4, "{text}");
    (device, log, lines)
}

#[test]
fn a_link_that_is_handled_at_once_never_touches_the_disk() {
    let mut device = Simulator::new(|| crate::notes().on(Hooks::activation, |_, _| {}));
    device.launch();
    device.advance(seconds(5));
    device.open("notes://at-once");
    assert!(!path(&device).exists());
}

#[test]
fn what_is_done_leaves_the_disk_within_three_seconds() {
    let action = || Route::new("pay", "/pay/:code").public().action(|_| {});
    let mut device = Simulator::new(move || locked(windowed().route(action())));
    device.open("notes://pay/s3cr3t");
    assert!(on_disk(&device).contains("s3cr3t"));
    unlock(&mut device);
    device.advance(seconds(3));
    assert!(!on_disk(&device).contains("s3cr3t"));
}

#[cfg(unix)]
#[test]
fn the_log_is_private_also_after_it_has_been_rewritten() {
    use std::os::unix::fs::PermissionsExt;

    let (mut device, _) = locked_notes();
    let mode =
        |device: &Simulator| fs::metadata(path(device)).unwrap().permissions().mode() & 0o777;
    device.open("notes://note/1");
    assert_eq!(mode(&device), 0o600);
    device.quit(QuitReason::User);
    assert_eq!(mode(&device), 0o600);
}

#[test]
fn a_secret_link_is_never_written_and_its_loss_is_reported() {
    let (mut device, log) = logged(|log| {
        let signed_in = log.clone();
        let sign_in = Route::new("sign-in", "/sign-in").public().secret();
        locked(windowed().route(sign_in.action(move |_| signed_in.push("signed in"))))
    });
    // The first starts the app, and the second finds it running.
    for _ in 0..2 {
        device.open("notes://sign-in?code=s3cr3t");
        assert!(!on_disk(&device).contains("s3cr3t"));
    }
    device.quit(QuitReason::User);
    assert!(!on_disk(&device).contains("s3cr3t"));

    let mut losses = device.open("notes://sign-in?code=s3cr3t").hooks().undelivered().subscribe();
    let lost = Vec::from_iter(losses.try_iter().map(|lost| (lost.reason, lost.content)));
    assert_eq!(lost, [(UndeliveredReason::Secret, None), (UndeliveredReason::Secret, None)]);
    unlock(&mut device);
    assert_eq!(log.take(), ["signed in"]);
    assert!(!on_disk(&device).contains("s3cr3t"));
}

#[test]
fn a_window_whose_value_is_from_a_secret_link_is_not_saved() {
    let mut device = Simulator::new(|| {
        let reset = Route::new("reset", "/reset/:token").public().secret();
        windowed().route(reset).scene(SceneKind::<String>::new("reset").routes(&["reset"]))
    });
    device.open("notes://reset/s3cr3t");
    assert_eq!(device.front_scene().kind().name, "reset");
    assert!(!on_disk(&device).contains("s3cr3t"));
    device.quit(QuitReason::User);
    assert!(!on_disk(&device).contains("s3cr3t"));
}

#[test]
fn a_torn_or_damaged_log_keeps_every_whole_entry_and_is_reported() {
    type Damage = fn(&mut Vec<String>);
    let cases: [(Damage, &[&str]); 4] = [
        (|lines| lines[3].truncate(40), &["/note/1", "/note/2"]),
        (|lines| lines[2] = lines[2].replace("note/2", "note/9"), &["/note/1", "/note/3"]),
        (|lines| lines[1] = "\0".repeat(4096) + "\n", &["/note/2", "/note/3"]),
        (|lines| lines[0] = "garbage\n".into(), &["/note/1", "/note/2", "/note/3"]),
    ];
    for (damage, whole) in cases {
        let (mut device, log, mut lines) = three_waiting();
        damage(&mut lines);
        fs::write(path(&device), lines.concat()).unwrap();
        let found = problems(&device.launch());
        assert!(matches!(found[..], [StorageProblem::DamagedLog { lines: 1, .. }]), "{found:?}");

        device.kill();
        assert_eq!(problems(&device.launch()), []);
        unlock(&mut device);
        assert_eq!(log.take(), whole);
    }
}

#[test]
fn a_log_that_an_editor_has_saved_loads_like_a_clean_one() {
    let marked = |text: String| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let variants: [&dyn Fn(String) -> Vec<u8>; 3] = [
        &|text| marked(text).into(),
        &|text| marked(text).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| text.trim_end().into(),
    ];
    for save in variants {
        let (mut device, log, lines) = three_waiting();
        fs::write(path(&device), save(lines.concat())).unwrap();
        assert_eq!(problems(&device.open("notes://note/4")), []);
        device.kill();
        unlock(&mut device);
        assert_eq!(log.take(), ["/note/1", "/note/2", "/note/3", "/note/4"]);
    }
}

#[test]
fn the_log_of_a_later_release_is_left_alone_and_deliveries_are_still_kept() {
    let later = format!(
        "{} {{\"version\":2}}\nanything\n",
        apphooks_core::packaging::short_key(b"{\"version\":2}")
    );
    let (mut device, log) = locked_notes();
    fs::create_dir_all(device.folder().join("state")).unwrap();
    fs::write(path(&device), &later).unwrap();
    let found = problems(&device.open("notes://note/1"));
    assert!(matches!(found[..], [StorageProblem::Newer { version: 2, .. }]), "{found:?}");
    device.kill();
    unlock(&mut device);
    assert_eq!(log.take(), ["/note/1"]);
    assert_eq!(fs::read_to_string(path(&device)).unwrap(), later);
}

#[test]
fn with_a_full_disk_links_wait_in_memory_and_are_written_once_there_is_room() {
    for has_room_again in [false, true] {
        let (mut device, log) = locked_notes();
        device.launch();
        device.advance(seconds(5));
        device.set_disk_full(true);
        let found = problems(&device.open("notes://note/1"));
        let [StorageProblem::NotSaved { path: file, kind, .. }] = &found[..] else {
            panic!("{found:?}")
        };
        assert_eq!((file, *kind), (&path(&device), ErrorKind::StorageFull));

        device.set_disk_full(!has_room_again);
        device.open("notes://note/2");
        if has_room_again {
            device.kill();
        }
        unlock(&mut device);
        assert_eq!(log.take(), ["/note/1", "/note/2"]);
    }
}

#[test]
fn an_edit_by_hand_after_a_kill_wins_over_the_log_by_key() {
    const TITLE: Key<String> = Key::new("title");

    let mut device = Simulator::new(|| {
        windowed().on_push(|app, _| {
            for key in [AUTHOR, TITLE] {
                app.settings().set(key, &"pushed".into()).unwrap();
            }
            FetchResult::NewData
        })
    });
    device.launch().push().register(PushOptions::new());
    device.push("1", "");
    device.kill();
    let settings = device.folder().join("config/settings.json");
    assert!(!settings.exists(), "only the log has the values");
    fs::create_dir_all(settings.parent().unwrap()).unwrap();
    fs::write(settings, r#"{"version": 1, "values": {"author": "by hand"}}"#).unwrap();

    let settings = device.launch().settings();
    assert_eq!(
        [AUTHOR, TITLE].map(|key| settings.get(key).unwrap().unwrap()),
        ["by hand", "pushed"]
    );
}

#[test]
fn the_sample_of_format_1_opens_whole() {
    let (mut device, log) = logged(|log| {
        let (attempts, pushes) = (log.clone(), log.clone());
        let again = Route::new("again", "/again").public().action(move |found| {
            attempts.push(format!("attempt {}", found.extra::<Delivery>().unwrap().attempt()));
        });
        watched(windowed().route(again.repeatable()), log).on_push(move |_, push| {
            pushes.push(push.text().unwrap());
            FetchResult::NewData
        })
    });
    fs::create_dir_all(device.folder().join("state")).unwrap();
    fs::write(path(&device), SAMPLE).unwrap();
    let app = device.launch();
    app.push().register(PushOptions::new());
    device.push("handled", "A repeat");

    assert_eq!(problems(&app), []);
    let routed = ["attempt 2", "/again", "/note/2", "/note/4", "/note/3"];
    assert_eq!(log.take(), [&["Interrupted", "Secret", "Hello"][..], &routed].concat());
    assert_eq!(shown(&device), ["Due"]);
    assert_eq!(app.settings().get(AUTHOR).unwrap().unwrap(), "Zoë");
    let activations = Vec::from_iter(app.hooks().activation().subscribe().try_iter());
    let [_, link, file, shortcut, activity, ..] = &activations[..] else { panic!() };
    assert_eq!(link.command_line().unwrap().raw_args()[2], "notes://note/2");
    assert_eq!(file.targets()[0].to_url(), "file:///tmp/caf%E9.md");
    assert_eq!(*shortcut.kind(), ActivationKind::Shortcut(Shortcut::new("new", "New")));
    let viewing = UserActivity::new("view").with_info("id", "7");
    assert_eq!(*activity.kind(), ActivationKind::UserActivity(viewing));
    let reply = app.hooks().notification_response().subscribe().try_iter().last().unwrap();
    let text = "Yes".into();
    assert_eq!(*reply.action(), NotificationAction::Reply { button: "answer".into(), text });
}
