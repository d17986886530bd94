use std::{env, fs, thread, time::Duration};

use apphooks::{App, Key, StorageProblem};
use rig::{Session, Signal, wait_until};

use crate::as_app;

const FIRST: Key<Vec<u64>> = Key::new("first");
const LAST: Key<u64> = Key::new("last");

/// Saves one generation after the other, without a pause, until it is killed.
fn keep_saving() -> ! {
    let runner = App::builder("org.apphooks.Saver").multiple_instances().launch().unwrap();
    let settings = runner.app().settings();
    // A kill can cut a line of the log so early that it might have been about a delivery.
    for problem in runner.app().hooks().storage_problem().subscribe().try_iter() {
        assert!(matches!(problem, StorageProblem::DamagedLog { lines: 1, .. }), "{problem}");
    }
    let mut generation = settings.get_or(LAST, 0);
    println!("launched");
    loop {
        generation += 1;
        settings.set(FIRST, &vec![generation; 2000]).unwrap();
        settings.set(LAST, &generation).unwrap();
        runner.app().save().unwrap();
    }
}

#[test]
fn a_thousand_kills_while_saving_never_leave_a_broken_or_mixed_file() {
    if env::var_os("AS_APP").is_some() {
        keep_saving();
    }
    let session = Session::new();
    let path = session.path("home/.config/org.apphooks.Saver/settings.json");
    let (mut generation, mut interrupted) = (0, 0);
    for kill in 0..1000_u64 {
        let mut app = as_app(
            &session,
            "store::a_thousand_kills_while_saving_never_leave_a_broken_or_mixed_file",
        );
        // However slow the disk is, some kills come after a save has begun.
        if kill % 100 == 0 {
            let before = fs::read(&path).ok();
            wait_until("a save", || fs::read(&path).ok() != before);
        }
        // This picks the moment of the kill, and waits for nothing.
        thread::sleep(Duration::from_micros(kill * 7919 % 8000));
        app.signal(Signal::KILL);
        app.wait();

        interrupted += u32::from(path.with_added_extension("new").exists());
        let Ok(bytes) = fs::read(&path) else {
            assert_eq!(generation, 0, "the file has gone");
            continue;
        };
        let saved: serde_json::Value = serde_json::from_slice(&bytes).unwrap();
        let last = saved["values"]["last"].as_u64().unwrap();
        assert!(last >= generation);
        assert_eq!(saved["values"]["first"], serde_json::json!(vec![last; 2000]));
        generation = last;
    }
    assert!(generation > 0 && interrupted > 0, "no kill hit a save");
}
