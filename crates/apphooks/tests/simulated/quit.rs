use std::time::Duration;

use apphooks::{App, DeferredQuit, Hooks, QuitReason, Simulator};

use crate::{NOTHING, logged, notes, seconds};

/// Asks a running app to quit, and defers the answer.
fn defer(device: &mut Simulator, limit: Duration) -> DeferredQuit {
    let mut requests = device.app().hooks().quit_requested().subscribe();
    device.quit(QuitReason::User);
    requests.try_recv().unwrap().defer(limit)
}

#[test]
fn every_way_to_quit_takes_one_path() {
    for reason in [QuitReason::User, QuitReason::App, QuitReason::Signal, QuitReason::SessionEnd] {
        let (mut device, log) = logged(|log| {
            let log = log.clone();
            notes().on(Hooks::will_terminate, move |_, event| {
                log.push(format!("{:?}", event.reason()));
            })
        });
        let app = device.launch();
        device.quit(reason);
        assert_eq!(log.take(), [format!("{reason:?}")]);
        assert!(!device.is_running() && app.hooks().activation().is_closed());
    }
}

#[test]
fn only_a_users_quit_can_be_vetoed() {
    for reason in [QuitReason::App, QuitReason::Signal, QuitReason::SessionEnd] {
        let (mut device, log) = logged(|log| {
            notes()
                .on(Hooks::quit_requested, |_, _consents| {})
                .on(Hooks::quit_requested, |_, request| request.veto())
                .on(Hooks::will_terminate, log.on("terminate"))
        });
        device.launch().request_quit();
        device.advance(seconds(60));
        assert_eq!(log.take(), NOTHING);
        device.quit(reason);
        assert_eq!(log.take(), ["terminate"]);
    }
}

#[test]
fn a_deferred_quit_waits_for_its_answer() {
    let mut device = Simulator::new(notes);
    device.launch();
    let dialog = defer(&mut device, Duration::MAX);
    device.advance(seconds(3600));
    dialog.veto();
    device.advance(seconds(3600));
    assert!(device.is_running());

    defer(&mut device, Duration::MAX).allow();
    device.settle();
    assert!(!device.is_running());
}

#[test]
fn no_answer_by_the_deadline_counts_as_consent() {
    let mut device = Simulator::new(notes);
    device.launch();
    let _forgotten = defer(&mut device, seconds(30));
    device.advance(seconds(29));
    assert!(device.is_running());
    device.advance(seconds(1));
    assert!(!device.is_running());

    let _unread = device.launch().hooks().quit_requested().subscribe();
    device.quit(QuitReason::User);
    device.advance(seconds(4));
    assert!(device.is_running());
    device.advance(seconds(1));
    assert!(!device.is_running());
}

#[test]
fn a_logout_does_not_wait_for_a_deferred_answer() {
    let mut device = Simulator::new(notes);
    device.launch();
    let _dialog = defer(&mut device, Duration::MAX);
    device.quit(QuitReason::SessionEnd);
    assert!(!device.is_running());
}

#[test]
fn the_answer_to_an_old_request_does_not_count_for_a_new_one() {
    let mut device = Simulator::new(notes);
    let mut requests = device.launch().hooks().quit_requested().subscribe();
    device.quit(QuitReason::User);
    let old = requests.try_recv().unwrap();
    old.veto();
    device.quit(QuitReason::User);
    old.veto();
    drop(requests);
    device.settle();
    assert!(!device.is_running());
}

#[test]
fn a_task_begun_while_terminating_holds_off_exit() {
    let (mut device, log) = logged(|log| {
        let log = log.clone();
        notes().on(Hooks::will_terminate, move |app: &App, _| {
            let task = app.begin_background_task("saving", seconds(30));
            let (saving, log) = (app.sleep(seconds(10)), log.clone());
            app.spawn(async move {
                saving.await;
                log.push("saved");
                drop(task);
            });
        })
    });
    device.launch();
    device.quit(QuitReason::Signal);
    device.advance(seconds(9));
    assert!(device.is_running());
    device.advance(seconds(1));
    assert_eq!((log.take(), device.is_running()), (vec!["saved".into()], false));
}

#[test]
fn a_task_that_is_never_dropped_holds_off_exit_only_until_its_deadline() {
    let mut device = Simulator::new(notes);
    let _stuck = device.launch().begin_background_task("upload", seconds(10));
    device.advance(seconds(4));
    device.quit(QuitReason::Signal);
    device.advance(seconds(5));
    assert!(device.is_running());
    device.advance(seconds(1));
    assert!(!device.is_running());
}

#[test]
fn exit_waits_for_a_subscriber_that_polls() {
    let mut device = Simulator::new(notes);
    let mut terminating = device.launch().hooks().will_terminate().subscribe();
    device.quit(QuitReason::Signal);
    assert!(device.is_running());
    assert_eq!(terminating.try_recv().unwrap().reason(), QuitReason::Signal);
    device.settle();
    assert!(!device.is_running());
}

#[test]
fn a_link_waits_for_a_quick_answer_and_not_for_a_dialog() {
    for (limit, is_cold) in [(seconds(2), true), (Duration::MAX, false)] {
        let mut device = Simulator::new(notes);
        device.launch();
        let _unanswered = defer(&mut device, limit);
        let mut activations = device.open("notes://a").hooks().activation().subscribe();
        let link = activations.try_iter().last().unwrap();
        assert_eq!((link.targets().len(), link.is_cold()), (1, is_cold));
    }
}
