use std::{collections::BTreeSet, env, ffi::OsStr, fs, os::unix::ffi::OsStrExt, time::Duration};

use apphooks::{App, Hooks};
use rig::{Process, Session, Signal, wait_until};
use serde_json::json;

use crate::{as_app, echo, finish, start};

#[test]
fn a_second_launch_hands_over_its_arguments_folder_and_token() {
    let session = Session::new();
    let first = start(&session);
    let folder = session.path("elsewhere");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("a.txt"), "").unwrap();

    let mut second = session.command(echo());
    second.args(["--path", "a.txt", "--n=1", "--show", "1", ""]).arg(OsStr::from_bytes(b"-\xff"));
    let output = second.current_dir(&folder).env("XDG_ACTIVATION_TOKEN", "t1").output().unwrap();
    assert!(output.status.success() && output.stdout.is_empty());

    let event = first.expect("reopen");
    assert_eq!(event["args"], json!(["--path", "a.txt", "--n=1", "--show", "1", "", "-\\xff"]));
    assert_eq!((&event["folder"], &event["token"]), (&json!(folder), &json!("t1")));
    finish(first);
}

#[test]
fn links_and_files_that_are_not_utf8_survive() {
    let session = Session::new();
    let first = start(&session);
    let args = [b"echo://caf\xe9".as_slice(), b"/tmp/caf\xe9", b"file:///tmp/caf%e9"]
        .map(OsStr::from_bytes);
    assert!(session.command(echo()).args(args).status().unwrap().success());
    for url in ["echo://caf%E9", "file:///tmp/caf%E9", "file:///tmp/caf%E9"] {
        assert_eq!(first.expect("open")["url"], url);
    }
}

#[test]
fn fifty_simultaneous_launches_give_one_instance_and_fifty_deliveries() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let links: BTreeSet<_> = (0..50).map(|n| format!("echo://link/{n}")).collect();
    // All wait on one pipe, and start when it closes.
    let (gate, open_gate) = std::io::pipe().unwrap();
    let launch = |link: &String| {
        let mut shell = session.command("sh");
        shell.args(["-c", r#"read -r _; exec "$0" "$1""#]).arg(echo()).arg(link);
        Process::spawn(shell.stdin(gate.try_clone().unwrap()))
    };
    let mut copies: Vec<_> = links.iter().map(launch).collect();
    drop(open_gate);

    wait_until("all but one to exit", || {
        copies
            .retain_mut(|copy| copy.status().inspect(|status| assert!(status.success())).is_none());
        copies.len() <= 1
    });
    let first = copies.pop().unwrap();
    first.expect("launched");
    let opened = (0..50).map(|_| first.expect("open")["url"].as_str().unwrap().to_owned());
    assert_eq!(BTreeSet::from_iter(opened), links);
    finish(first);
}

#[test]
fn links_wait_in_order_for_a_late_subscriber() {
    for (delay, ends_first) in [("1500", false), ("600000", true)] {
        let mut session = Session::new();
        session.set("ECHO_SUBSCRIBE_AFTER_MS", delay);
        let first = session.spawn(echo(), &["echo://0"]);
        wait_until("the socket", || crate::socket::path(&session).exists());
        for link in ["echo://1", "echo://2"] {
            session.run(echo(), &[link]);
        }
        if ends_first {
            first.signal(Signal::TERM);
        }
        assert_eq!(first.expect("launched")["reason"], "open");
        for link in ["echo://0", "echo://1", "echo://2"] {
            assert_eq!(first.expect("open")["url"], link);
        }
    }
}

#[test]
fn after_a_kill_the_next_launch_takes_over_and_knows() {
    let session = Session::new();
    let mut first = session.spawn(echo(), &[]);
    assert_eq!(first.expect("launched")["previous_run"], "none");
    first.signal(Signal::KILL);
    first.wait();

    let second = session.spawn(echo(), &["echo://a"]);
    assert_eq!(second.expect("launched")["previous_run"], "unclean");
    assert_eq!(second.expect("open")["url"], "echo://a");
    finish(second);
    assert_eq!(session.spawn(echo(), &[]).expect("launched")["previous_run"], "clean");
}

#[test]
fn a_hung_first_copy_fails_the_second_and_does_not_deliver_its_link_later() {
    let session = Session::new();
    let first = start(&session);
    first.signal(Signal::STOP);
    let errors = session.try_run(echo(), &["echo://given-up"]).unwrap_err();
    assert!(errors.contains("did not answer in 8 s"), "{errors}");

    first.signal(Signal::CONT);
    session.run(echo(), &["echo://again"]);
    assert_eq!(first.expect("open")["url"], "echo://again");
    finish(first);
}

#[test]
fn a_link_that_races_an_exit_is_delivered_exactly_once() {
    let session = Session::new();
    for round in 0..30 {
        let mut first = start(&session);
        let mut second = session.spawn(echo(), &["echo://raced"]);
        // Not a wait: it moves the signal across the second launch.
        std::thread::sleep(Duration::from_micros(round * 200));
        first.signal(Signal::TERM);
        assert!(first.wait().success());

        if std::iter::from_fn(|| first.line()).any(|line| line.contains("echo://raced")) {
            assert!(second.wait().success());
            assert_eq!(second.line(), None);
        } else {
            second.expect("launched");
            assert_eq!(second.expect("open")["url"], "echo://raced");
            finish(second);
        }
    }
}

#[test]
fn the_app_comes_back_from_ten_restarts_without_its_link() {
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let output = session.spawn(echo(), &["echo://first"]);
    let mut processes = BTreeSet::from([output.expect("launched")["pid"].as_u64()]);
    output.expect("open");
    for _ in 0..10 {
        session.run(echo(), &["echo://restart"]);
        assert_eq!(output.expect("open")["url"], "echo://restart");
        assert_eq!(output.expect("terminating")["reason"], "restart");
        let launched = output.expect("launched");
        assert_eq!(
            (&launched["reason"], &launched["previous_run"]),
            (&json!("user"), &json!("clean"))
        );
        processes.insert(launched["pid"].as_u64());
    }
    assert_eq!(processes.len(), 11);
    wait_until("the last copy to own the name", || session.owner_of(crate::ID).is_some());
}

#[test]
fn it_works_without_a_runtime_folder_and_with_a_very_long_one() {
    for folder in ["missing".to_owned(), "long".repeat(40)] {
        let mut session = Session::new();
        if folder != "missing" {
            fs::create_dir(session.path(&folder)).unwrap();
        }
        session.set("XDG_RUNTIME_DIR", session.path(&folder));
        let first = start(&session);
        session.run(echo(), &["echo://a"]);
        assert_eq!(first.expect("open")["url"], "echo://a");
    }
}

#[test]
fn a_launch_with_another_runtime_folder_finds_the_running_copy() {
    let mut session = Session::new();
    let first = start(&session);
    // A logout removes the folder, and the next login makes it anew.
    fs::remove_dir_all(session.path("run")).unwrap();
    fs::create_dir(session.path("run")).unwrap();
    session.run(echo(), &["echo://after-logout"]);
    session.set("XDG_RUNTIME_DIR", "");
    session.run(echo(), &["echo://from-cron"]);
    for link in ["echo://after-logout", "echo://from-cron"] {
        assert_eq!(first.expect("open")["url"], link);
    }
    finish(first);
}

#[test]
fn single_instance_can_be_turned_off() {
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(crate::ID).multiple_instances();
        let app = app.on(Hooks::did_finish_launching, |_, launch| {
            println!("launched\n{:?}", launch.previous_run());
        });
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let test = "instance::single_instance_can_be_turned_off";
    let (mut first, second) = (as_app(&session, test), as_app(&session, test));
    assert_eq!(second.line().unwrap(), "Clean", "a copy that still runs has not crashed");
    assert!(first.status().is_none());
}

/// `scripts/test` runs this with zbus's `tokio` feature too.
#[test]
fn the_app_runs_inside_tokio_and_its_modules_can_use_it() {
    if env::var_os("AS_APP").is_some() {
        return tokio::runtime::Runtime::new().unwrap().block_on(async {
            let app = App::builder(crate::ID).module(|setup: &mut apphooks::Setup| {
                setup.on_start(async {
                    tokio::time::sleep(Duration::from_millis(1)).await;
                    Ok(())
                });
                Ok(())
            });
            let runner =
                app.on(Hooks::did_finish_launching, |_, _| println!("launched")).launch().unwrap();
            let (app, mut reopened) =
                (runner.app().clone(), runner.app().hooks().reopen().subscribe());
            tokio::spawn(async move { reopened.recv().await.map(|_| app.quit()) });
            runner.await.unwrap();
        });
    }
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let mut app =
        as_app(&session, "instance::the_app_runs_inside_tokio_and_its_modules_can_use_it");
    // The app may exit before its reply is out.
    session.try_run("gapplication", &["launch", crate::ID]).ok();
    assert!(app.wait().success());
}

/// The second launch must not end with success while the first copy may still drop its link.
#[track_caller]
fn expect_takeover(mut first: rig::Process, second: rig::Process) {
    assert!(first.wait().success());
    second.expect("launched");
    assert_eq!(second.expect("open")["url"], "echo://kept");
    finish(second);
}

#[test]
fn a_link_that_comes_while_the_user_quits_goes_to_the_next_copy() {
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(crate::ID).scheme("echo");
        let app = app.on(Hooks::did_finish_launching, |app, _| app.request_quit());
        let app = app.on(Hooks::quit_requested, |_, request| {
            std::mem::forget(request.defer(Duration::from_secs(2)));
            println!("launched");
        });
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let test = "instance::a_link_that_comes_while_the_user_quits_goes_to_the_next_copy";
    expect_takeover(as_app(&session, test), session.spawn(echo(), &["echo://kept"]));
}

#[test]
fn a_link_that_a_launch_never_got_to_goes_to_the_next_copy() {
    struct QuitsAtALink;

    impl apphooks::Delegate for QuitsAtALink {
        fn will_finish_launching(&mut self, _: &App, _: &apphooks::Launch) {
            println!("launched");
        }

        fn scene_kind(&mut self, app: &App, it: &apphooks::Activation) -> Option<&'static str> {
            it.targets().iter().for_each(|_| app.quit());
            None
        }
    }

    if env::var_os("AS_APP").is_some() {
        let app = App::builder(crate::ID).scheme("echo").delegate(QuitsAtALink);
        let app = app.module(|setup: &mut apphooks::Setup| {
            setup.on_start(std::future::pending());
            Ok(())
        });
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let test = "instance::a_link_that_a_launch_never_got_to_goes_to_the_next_copy";
    expect_takeover(as_app(&session, test), session.spawn(echo(), &["echo://kept"]));
}
