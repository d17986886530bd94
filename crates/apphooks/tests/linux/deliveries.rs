//! Deliveries through the quits, crashes and kills of real processes.

use std::{collections::BTreeSet, env, fs, io::Read, process, time::Duration};

use apphooks::{Activation, App, BoxError, Delegate, Hooks, Notification, Route, Setup, Trigger};
use rig::{Process, Session, Signal, wait_until};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::{
    ID, as_app, as_app_with, echo, finish,
    socket::{connect, frame},
    start,
};

/// Sends a link as a second launch does, and returns the app's last answer.
fn send(session: &Session, link: &str) -> u8 {
    last_answer(connect(session, &frame(&[link])))
}

fn last_answer(mut stream: impl Read) -> u8 {
    let mut answers = Vec::new();
    stream.read_to_end(&mut answers).unwrap();
    answers.pop().unwrap()
}

/// Starts an `echo` that never subscribes, so that its links wait.
fn start_deaf(session: &Session, link: &str) -> Process {
    let mut command = session.command(echo());
    let deaf = Process::spawn(command.arg(link).env("ECHO_SUBSCRIBE_AFTER_MS", "600000"));
    let log = session.path(format!("home/.local/state/apphooks/{ID}/deliveries-0.log"));
    wait_until("the link", || fs::read_to_string(&log).is_ok_and(|log| log.contains(link)));
    deaf
}

#[test]
fn links_that_wait_for_a_subscriber_outlast_a_kill() {
    let session = Session::new();
    let deaf = start_deaf(&session, "echo://cold");
    session.run(echo(), &["echo://warm"]);
    drop(deaf);

    let next = session.spawn(echo(), &["echo://own"]);
    next.expect("launched");
    for (link, is_cold) in [("echo://cold", false), ("echo://warm", false), ("echo://own", true)] {
        let opened = next.expect("open");
        assert_eq!((&opened["url"], &opened["cold"]), (&link.into(), &is_cold.into()));
    }
    finish(next);
    finish(start(&session));
}

/// An app whose module starts until there is a file named `fail`, and then fails.
fn run_failing_app() {
    let module = |setup: &mut Setup| -> Result<(), BoxError> {
        let asked = || wait_until("the request", || fs::exists("fail").unwrap());
        let asked = setup.app().spawn_blocking(asked);
        setup.on_start(async { Err(format!("{:?}", asked.await).into()) });
        Ok(())
    };
    let app = App::builder(ID).scheme("echo").module(module);
    let app = app.on(Hooks::will_finish_launching, |_, _| println!("launched"));
    assert!(app.launch().unwrap().run().is_err());
}

#[test]
fn a_link_over_the_bus_outlasts_a_module_that_fails() {
    if env::var_os("AS_APP").is_some() {
        return run_failing_app();
    }
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let mut failing =
        as_app(&session, "deliveries::a_link_over_the_bus_outlasts_a_module_that_fails");
    wait_until("the name", || session.owner_of(ID).is_some());
    let application = ["--session", ID, "/org/apphooks/Echo"];
    session.call(application, "org.freedesktop.Application.Open", &["['echo://a']", "{}"]).unwrap();
    fs::write(session.path("home/fail"), "").unwrap();
    assert!(failing.wait().success());

    assert_eq!(start(&session).expect("open")["url"], "echo://a");
}

#[test]
fn a_launch_that_cannot_be_written_hears_no_yes_before_the_modules_have_started() {
    if env::var_os("AS_APP").is_some() {
        return run_failing_app();
    }
    let session = Session::new();
    let test =
        "deliveries::a_launch_that_cannot_be_written_hears_no_yes_before_the_modules_have_started";
    let _failing = as_app(&session, test);
    let plain = connect(&session, &frame(&["--new-note"]));
    assert_eq!(send(&session, "echo://written"), b'A');
    fs::write(session.path("home/fail"), "").unwrap();
    assert_eq!(last_answer(plain), b'E');
}

#[test]
fn a_link_that_crashes_its_handler_has_three_attempts_with_one_id() {
    const TEST: &str = "deliveries::a_link_that_crashes_its_handler_has_three_attempts_with_one_id";
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(ID)
            .scheme("echo")
            .on(Hooks::did_finish_launching, |_, _| println!("launched"))
            .on(Hooks::undelivered, |_, lost| println!("{} {:?}", lost.delivery.id(), lost.reason))
            .on(Hooks::activation, |_, activation| {
                if let Some(delivery) = activation.delivery() {
                    println!("{} {}", delivery.id(), delivery.attempt());
                    process::exit(1);
                }
            });
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    drop(start_deaf(&session, "echo://poison"));
    let lines = [(); 4].map(|()| as_app(&session, TEST).line().unwrap());
    let (ids, attempts): (BTreeSet<_>, Vec<_>) =
        lines.iter().map(|line| line.split_once(' ').unwrap()).unzip();
    assert_eq!((ids.len(), attempts), (1, vec!["1", "2", "3", "GivenUp"]));
}

#[test]
fn a_link_that_crashes_the_choice_of_its_scene_is_given_up_too() {
    const TEST: &str = "deliveries::a_link_that_crashes_the_choice_of_its_scene_is_given_up_too";
    struct Crashes;

    impl Delegate for Crashes {
        fn scene_kind(&mut self, _: &App, activation: &Activation) -> Option<&'static str> {
            println!("{}", activation.delivery()?.attempt());
            process::exit(1)
        }
    }

    if env::var_os("AS_APP").is_some() {
        println!("launched");
        let app = App::builder(ID).scheme("echo").delegate(Crashes);
        let app = app.on(Hooks::undelivered, |_, lost| println!("{:?}", lost.reason));
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    drop(start_deaf(&session, "echo://poison"));
    assert_eq!(
        [(); 4].map(|()| as_app(&session, TEST).line().unwrap()),
        ["1", "2", "3", "GivenUp"]
    );
}

#[test]
fn the_sender_of_the_4097th_waiting_link_gets_an_error_and_the_others_are_kept() {
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).scheme("echo").route(Route::new("any", "/:number").public());
        let app = app.on(Hooks::did_finish_launching, |app, _| {
            std::mem::forget(app.router().suspend());
            println!("launched");
        });
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let test =
        "deliveries::the_sender_of_the_4097th_waiting_link_gets_an_error_and_the_others_are_kept";
    let locked = as_app(&session, test);
    let links = Vec::from_iter((0..4096).map(|number| format!("echo://{number}")));
    assert!(links.iter().all(|link| send(&session, link) == b'A'));
    assert!(session.try_run(echo(), &["echo://4096"]).unwrap_err().contains("4096 activations"));
    drop(locked);

    let next = start(&session);
    for link in links {
        assert_eq!(next.expect("open")["url"], link);
    }
    finish(next);
}

#[test]
fn eleven_hundred_launches_at_once_leave_the_app_its_file_descriptors() {
    let limit = getrlimit(Resource::Nofile);
    if env::var_os("AS_APP").is_some() {
        setrlimit(Resource::Nofile, Rlimit { current: Some(256), ..limit }).unwrap();
        let app = App::builder(ID).scheme("echo").on(Hooks::did_finish_launching, |_, _| {
            println!("launched");
            // The launches pile up behind a busy main thread.
            wait_until("the launches", || fs::exists("all-sent").unwrap());
        });
        let app = app.on(Hooks::activation, |_, activation| {
            for target in activation.targets() {
                println!(
                    "{}",
                    fs::File::open("all-sent")
                        .map_or_else(|it| it.to_string(), |_| target.to_url().into())
                );
            }
        });
        return app.launch().unwrap().run().unwrap();
    }
    setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).unwrap();
    let session = Session::new();
    let test = "deliveries::eleven_hundred_launches_at_once_leave_the_app_its_file_descriptors";
    let app = as_app(&session, test);
    let links = BTreeSet::from_iter((0..1100).map(|number| format!("echo://{number}")));
    let launches = Vec::from_iter(links.iter().map(|link| connect(&session, &frame(&[link]))));
    fs::write(session.path("home/all-sent"), "").unwrap();

    assert!(launches.into_iter().all(|launch| last_answer(launch) == b'A'));
    assert_eq!(BTreeSet::from_iter(links.iter().map(|_| app.line().unwrap())), links);
}

#[test]
fn thirty_due_reminders_all_show_although_the_server_is_slow_and_the_app_ends() {
    const TEST: &str =
        "deliveries::thirty_due_reminders_all_show_although_the_server_is_slow_and_the_app_ends";
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).on(Hooks::did_finish_launching, |app, _| {
            for number in 0..30 {
                let reminder = Notification::new(number.to_string(), number.to_string());
                let soon = Trigger::after(Duration::from_millis(100 + number));
                app.notifications().schedule(reminder, soon).unwrap();
            }
            println!("launched");
        });
        return app.launch().unwrap().run().unwrap();
    }
    for signal in [Signal::TERM, Signal::KILL] {
        let mut session = Session::new();
        let _bus = session.start_session_bus();
        let server = session.start_stand_in(&["slow"]);
        let next_title = || server.expect("notify")["title"].as_str().unwrap().parse().unwrap();
        let mut first = as_app(&session, TEST);
        let mut shown: Vec<u32> = vec![next_title(), next_title()];
        first.signal(signal);
        first.wait();

        let _next = start(&session);
        while shown.last() != Some(&29) {
            shown.push(next_title());
        }
        // A kill hides the server's answer for the one that was on its way.
        let repeats = usize::from(signal == Signal::KILL);
        assert!(shown.len() <= 30 + repeats, "{shown:?}");
        shown.dedup();
        assert_eq!(shown, Vec::from_iter(0..30));
    }
}

#[test]
fn where_nothing_can_be_written_links_are_still_delivered_and_the_app_is_told() {
    const TEST: &str =
        "deliveries::where_nothing_can_be_written_links_are_still_delivered_and_the_app_is_told";
    if env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).scheme("echo").on(Hooks::did_finish_launching, |app, _| {
            println!("launched");
            let (app, mut problems) = (app.clone(), app.hooks().storage_problem().subscribe());
            app.clone().spawn(async move {
                while !problems.recv().await.unwrap().to_string().contains("deliveries-0.log") {}
                let waiting = Vec::from_iter(app.hooks().activation().subscribe().try_iter());
                println!("{}", waiting.last().unwrap().targets()[0].to_url());
            });
        });
        return app.launch().unwrap().run().unwrap();
    }
    let mut session = Session::new();
    // Not even root can make a folder there.
    session.set("XDG_STATE_HOME", "/proc/self/state");
    let app = as_app(&session, TEST);
    session.run(echo(), &["echo://a"]);
    assert_eq!(app.line().unwrap(), "echo://a");
}

#[test]
fn one_of_several_copies_takes_over_the_links_of_another_only_after_its_death() {
    const TEST: &str =
        "deliveries::one_of_several_copies_takes_over_the_links_of_another_only_after_its_death";
    if env::var_os("AS_APP").is_some() {
        let runner = App::builder(ID).scheme("echo").multiple_instances().launch().unwrap();
        let is_deaf = env::args().any(|arg| arg.starts_with("echo:"));
        let count_targets = |_: &App, it: Activation| println!("{}", it.targets().len());
        let _listener = (!is_deaf).then(|| runner.app().on(Hooks::activation, count_targets));
        println!("launched");
        return runner.run().unwrap();
    }
    let session = Session::new();
    let deaf = as_app_with(&session, TEST, &["echo://a"]);
    assert_eq!(as_app(&session, TEST).line().unwrap(), "0");

    drop(deaf);
    let next = as_app(&session, TEST);
    assert_eq!([next.line(), next.line()].map(Option::unwrap), ["1", "0"]);
    assert_eq!(as_app(&session, TEST).line().unwrap(), "0");
}
