use std::{sync::mpsc, thread, time::Duration};

use apphooks::{
    ActivationKind, BoxError, FormFactor, Hooks, Key, LaunchReason, Phase, PreviousRun, QuitReason,
    ScreenLock, Setup, SystemEvent,
    host::{Launching, SystemScene},
};

use crate::{Device, link, notes, show};

#[test]
fn a_cold_link_on_ios_comes_with_the_scene() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.start(notes());
    assert_eq!(device.app().launch_info().reason(), LaunchReason::Undetermined);
    host.send(SystemEvent::ScreenLock(ScreenLock::Locked));
    host.did_finish_launching(Launching::ProbablyInBackground);
    let mut connection = SystemScene::new("a");
    connection.activations.push(link("notes://note/7"));
    show(&host, connection);

    device.until(|app| app.scenes().front().is_some_and(|it| it.location() == "/note/7"));
    assert_eq!(device.log(), ["launch Open", "window main", "cold"]);
    let cause = device.front().hooks().connect().current().unwrap().activation.unwrap();
    assert_eq!((cause.kind(), cause.is_cold()), (&link("notes://note/7"), true));
    assert_eq!(device.app().hooks().screen_lock().current(), Some(ScreenLock::Locked));
}

#[test]
fn a_cold_link_on_macos_comes_before_the_launch_finishes() {
    let mut device = Device::new(FormFactor::Desktop);
    let host = device.start(notes());
    // A launch that takes long shows its window first.
    device.until(|app| app.notifications().permission() == apphooks::Permission::Granted);
    host.activate(link("notes://note/7"));
    host.did_finish_launching(Launching::ProbablyByUser);
    assert_eq!(device.through("window main"), ["launch Open", "cold", "window main"]);
    host.activate(ActivationKind::Launch);
    assert_eq!(device.through("warm"), ["warm"]);
}

#[test]
fn with_no_callback_the_shells_guess_stands() {
    let mut device = Device::new(FormFactor::Desktop);
    for launching in [Launching::ByUser, Launching::ProbablyByUser] {
        device.start(notes()).did_finish_launching(launching);
        assert_eq!(device.through("cold"), ["launch User", "window main", "cold"]);
    }
}

#[test]
fn a_launch_without_a_window_still_starts_its_deferred_modules() {
    let mut device = Device::new(FormFactor::Phone);
    let system = device.system.clone();
    let later = move |setup: &mut Setup| -> Result<(), BoxError> {
        setup.on_start(async move {
            system.log("deferred");
            Ok(())
        });
        Ok(())
    };
    let host = device.start(notes().module_with(later, apphooks::Plan::deferred));
    host.did_finish_launching(Launching::ProbablyInBackground);
    assert_eq!(device.through("deferred"), ["launch Background", "deferred"]);
    show(&host, SystemScene::new("a"));
    assert_eq!(device.through("window main"), ["warm", "window main"]);
}

#[test]
fn control_center_takes_the_focus_and_never_hides_the_app() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    let system = device.system.clone();
    let _listener = device.app().on(Hooks::phase, move |_, phase| system.log(format!("{phase:?}")));
    host.set_scene_phase("a", Phase::Inactive);
    host.set_scene_phase("a", Phase::Active);
    assert_eq!(device.through("Inactive"), ["Active", "Inactive", "Active"]);
}

const DRAFT: Key<String> = Key::new("draft");

#[test]
fn the_end_of_a_session_saves_before_it_returns() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    device.app().settings().set(DRAFT, &"unsaved".into()).unwrap();
    host.will_terminate(Duration::ZERO);
    let saved = std::fs::read_to_string(device.folder.path().join("config/settings.json"));
    assert!(saved.unwrap().contains("unsaved"));
}

#[test]
fn from_another_thread_it_waits_for_the_quit() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    let ending = thread::spawn(move || host.will_terminate(Duration::MAX));
    device.until(|_| false);
    ending.join().unwrap();
    device.start(notes());
    assert_eq!(device.app().launch_info().previous_run(), PreviousRun::Clean);
}

#[test]
fn no_module_starts_before_the_reason_of_the_launch_is_known() {
    let (mut device, (sender, reasons)) = (Device::new(FormFactor::Desktop), mpsc::channel());
    let host = device.start(notes().module(move |setup: &mut Setup| {
        let app = setup.app().clone();
        setup.on_start(async move { Ok(sender.send(app.launch_info().reason())?) });
        Ok(())
    }));
    device.until(|_| true);
    host.did_finish_launching(Launching::ByUser);
    device.through("cold");
    assert_eq!(reasons.try_recv(), Ok(LaunchReason::User));
}

#[test]
fn a_link_waits_for_the_answer_to_a_quit() {
    let mut device = Device::new(FormFactor::Desktop);
    let host = device.start(notes());
    host.did_finish_launching(Launching::ByUser);
    device.through("cold");
    let mut requests = device.app().hooks().quit_requested().subscribe();
    device.app().request_quit();
    host.activate(link("notes://note/7"));
    device.until(|_| true);
    assert!(device.log().is_empty());
    requests.try_recv().unwrap().veto();
    assert_eq!(device.through("warm"), ["warm"]);
}

#[test]
fn a_link_and_a_push_that_come_during_a_quit_wait_for_the_next_run() {
    let mut device = Device::new(FormFactor::Desktop);
    let host = device.start(notes());
    host.did_finish_launching(Launching::ByUser);
    device.through("cold");
    let mut terminating = device.app().hooks().will_terminate().subscribe();
    let upload = device.app().begin_background_task("an upload", Duration::MAX);
    host.quit(QuitReason::User);
    device.until(|_| terminating.try_recv().is_ok());
    host.activate(link("notes://note/7"));
    host.push(Some("1".into()), "Milk".into(), drop);
    drop((upload, terminating));
    device.until(|_| false);

    device.start(notes()).did_finish_launching(Launching::ByUser);
    device.until(|app| app.scenes().front().is_some_and(|it| it.location() == "/note/7"));
    let push = device.app().hooks().push().subscribe().try_recv().unwrap();
    assert_eq!(push.text().as_deref(), Some("Milk"));
}
