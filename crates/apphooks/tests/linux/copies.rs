//! Several copies of an app, and people with an editor, on the same files.

use std::{
    env, fs,
    io::{self, Write},
    os::unix::fs::symlink,
    process::Stdio,
    thread,
    time::Duration,
};

use apphooks::{App, Hooks, Key, Notification, StorageProblem, Trigger, adapter::Request};
use rig::{Process, Session, Signal, wait_until};
use serde_json::{Value, json};

const SETTINGS: &str = "home/.config/org.apphooks.Copies/settings.json";

/// Prints each change of the settings, and obeys the lines of its input.
fn be_a_copy() -> ! {
    let builder = App::builder("org.apphooks.Copies").multiple_instances();
    let runner =
        builder.on(Hooks::storage_problem, |_, problem| panic!("{problem}")).launch().unwrap();
    let (app, settings) = (runner.app().clone(), runner.app().settings());
    let print_change = |app: &App, key: std::sync::Arc<str>| {
        let value = app.settings().get::<u32>(Key::named(&*key)).unwrap();
        println!("{}", json!({"event": format!("{key}={value:?}")}));
    };
    app.on(settings.changed(), print_change).detach();
    println!("\n{}", json!({"event": "launched"}));
    thread::spawn(move || {
        for line in io::stdin().lines().map(Result::unwrap) {
            match Vec::from_iter(line.split(' '))[..] {
                ["set", key, value] => {
                    settings.set(Key::named(key), &value.parse::<u32>().unwrap()).unwrap()
                }
                ["remind", id, seconds] => {
                    let after = Trigger::after(Duration::from_secs(seconds.parse().unwrap()));
                    app.notifications().schedule(Notification::new(id, id), after).unwrap();
                }
                ["pending"] => {
                    println!(
                        "{}",
                        json!({"event": "pending", "count": app.notifications().pending().len()})
                    );
                }
                _ => panic!("{line}"),
            }
        }
    });
    runner.run().unwrap();
    std::process::exit(0)
}

struct Copy(Process, io::PipeWriter);

impl Copy {
    fn start(session: &Session) -> Self {
        let (input, commands) = io::pipe().unwrap();
        let mut command = session.command(env::current_exe().unwrap());
        command
            .args(["copies::a_copy", "--exact", "--nocapture", "--ignored"])
            .stdin(Stdio::from(input));
        let process = Process::spawn(&mut command);
        process.skip_to("launched");
        Self(process, commands)
    }

    fn tell(&self, line: &str) {
        writeln!(&self.1, "{line}").unwrap();
    }

    fn set(&self, key: &str, value: u32) {
        self.tell(&format!("set {key} {value}"));
        self.expect(key, value);
    }

    #[track_caller]
    fn expect(&self, key: &str, value: u32) {
        self.0.skip_to(&format!("{key}=Some({value})"));
    }

    fn wait_for_pending(&self, count: usize) {
        wait_until("the pending reminders", || {
            self.tell("pending");
            self.0.skip_to("pending")["count"] == count
        });
    }

    fn quit(mut self) {
        self.0.signal(Signal::TERM);
        assert!(self.0.wait().success());
    }
}

fn saved(session: &Session) -> Value {
    fs::read_to_string(session.path(SETTINGS)).unwrap().parse::<Value>().unwrap_or_default()["values"].clone()
}

/// Beside a large value, each copy keeps its small changes out of the file until it quits.
fn write_large_settings(session: &Session) {
    fs::create_dir_all(session.path(SETTINGS).parent().unwrap()).unwrap();
    let large = json!({"version": 1, "values": {"large": "x".repeat(1 << 17)}});
    fs::write(session.path(SETTINGS), large.to_string()).unwrap();
}

#[test]
#[ignore = "the other tests here start it as their app"]
fn a_copy() {
    be_a_copy();
}

#[test]
fn an_edit_reaches_the_running_app_however_the_editor_saves() {
    let session = Session::new();
    let (app, path) = (Copy::start(&session), session.path(SETTINGS));
    let (draft, dotfile) = (path.with_extension("swp"), session.path("home/dotfile.json"));
    let text =
        |size: u32| format!("{{\"version\": 1, \"values\": {{\"size\": {size},}}}} // mine\r\n");
    fs::create_dir_all(path.parent().unwrap()).unwrap();

    for size in [1, 2] {
        fs::write(&path, text(size)).unwrap();
        app.expect("size", size);
    }
    fs::write(&draft, text(3)).unwrap();
    fs::rename(&draft, &path).unwrap();
    app.expect("size", 3);

    fs::write(&dotfile, text(4)).unwrap();
    symlink(&dotfile, &draft).unwrap();
    fs::rename(&draft, &path).unwrap();
    app.expect("size", 4);
    fs::write(&dotfile, text(5)).unwrap();
    app.expect("size", 5);

    let folder = path.parent().unwrap();
    fs::rename(folder, session.path("home/backup")).unwrap();
    fs::create_dir_all(folder).and_then(|()| symlink(&dotfile, &path)).unwrap();
    app.set("own", 1);
    wait_until("the save", || saved(&session)["own"] == 1);
    fs::write(&draft, text(5)).unwrap();
    fs::rename(&draft, &path).unwrap();
    app.0.skip_to("own=None");
    symlink(&dotfile, &draft).and_then(|()| fs::rename(&draft, &path)).unwrap();
    app.expect("own", 1);

    app.set("own", 6);
    app.quit();
    assert_eq!((saved(&session), path.is_symlink()), (json!({"size": 5, "own": 6}), true));
}

#[test]
fn copies_keep_and_see_each_others_keys() {
    let session = Session::new();
    let [first, second] = [(); 2].map(|()| Copy::start(&session));
    first.set("a", 1);
    second.set("b", 2);
    first.expect("b", 2);
    first.set("b", 3);
    second.expect("b", 3);
    second.quit();
    first.quit();
    assert_eq!(saved(&session), json!({"a": 1, "b": 3}));
}

#[test]
fn the_last_write_of_a_key_wins_whichever_copy_saves_last() {
    for is_reversed in [false, true] {
        let session = Session::new();
        write_large_settings(&session);
        let mut copies = [(); 2].map(|()| Copy::start(&session));
        copies[0].set("size", 1);
        copies[1].set("size", 2);
        copies.rotate_left(is_reversed.into());
        copies.into_iter().for_each(Copy::quit);
        assert_eq!(saved(&session)["size"], 2);
    }
}

#[test]
fn the_last_write_wins_also_if_its_copy_was_killed_before_it_saved() {
    let session = Session::new();
    write_large_settings(&session);
    let [first, mut second] = [(); 2].map(|()| Copy::start(&session));
    first.set("size", 1);
    second.set("size", 2);
    let log = session.path("home/.local/state/apphooks/org.apphooks.Copies/deliveries-1.log");
    wait_until("the change to be logged", || {
        fs::read_to_string(&log).is_ok_and(|it| it.ends_with("}\n"))
    });
    second.0.signal(Signal::KILL);
    second.0.wait();
    first.quit();
    Copy::start(&session).quit();
    assert_eq!(saved(&session)["size"], 2);
}

#[test]
fn each_reminder_is_shown_once_also_if_the_copy_that_set_it_has_gone() {
    let (session, _bus) = crate::notifications::desktop();
    let [first, second, third] = [(); 3].map(|()| Copy::start(&session));
    first.tell("remind later 3600");
    second.wait_for_pending(1);
    second.tell("remind a 2");
    first.tell("remind b 2");
    third.tell("remind c 2");
    third.wait_for_pending(4);
    third.quit();
    for copy in [first, second] {
        copy.wait_for_pending(1);
        copy.quit();
    }
    session.wait_for_notifications(3);
    let mut shown =
        Vec::from_iter(session.close_notifications().into_iter().map(|(title, _)| title));
    shown.sort();
    assert_eq!(shown, ["a", "b", "c"]);
    Copy::start(&session).wait_for_pending(1);
}

#[test]
fn copies_that_restore_at_the_same_time_are_no_crash_loop() {
    const TEST: &str = "copies::copies_that_restore_at_the_same_time_are_no_crash_loop";
    if env::var_os("AS_APP").is_some() {
        // It opens its window, and never draws it.
        let mut runner = App::builder("org.apphooks.Slow").multiple_instances().launch().unwrap();
        assert!(runner.run_until_ui().is_continue());
        let has_window = matches!(
            runner.poll(std::task::Waker::noop()),
            std::task::Poll::Ready(Request::Open { .. })
        );
        let problem = runner.app().hooks().storage_problem().subscribe().try_recv().ok();
        runner.app().save().unwrap();
        println!(
            "launched\n{}",
            has_window && !matches!(problem, Some(StorageProblem::CrashLoop { .. }))
        );
        return thread::park();
    }
    let session = Session::new();
    let copies = [(); 6].map(|()| crate::as_app(&session, TEST));
    assert!(copies.iter().all(|copy| copy.line().unwrap() == "true"));
}
