use apphooks::{
    Activation, ActivationKind, App, Delegate, Hooks, LaunchReason, Notification, Phase,
    QuitReason, Simulator, Subscription,
};

use crate::{Log, NOTHING, logged, notes, seconds};

fn urls(subscription: &mut Subscription<Activation>) -> Vec<String> {
    let targets = subscription.try_iter().flat_map(|activation| activation.targets().to_vec());
    targets.map(|target| target.to_url().into_owned()).collect()
}

#[test]
fn the_link_that_starts_the_app_waits_for_a_late_subscriber() {
    let mut device = Simulator::new(notes);
    let app = device.open("notes://note/1");
    device.open("notes://note/2");
    device.advance(seconds(2));

    let activations: Vec<_> = app.hooks().activation().subscribe().try_iter().collect();
    let seen: Vec<_> = activations.iter().map(|a| (a.targets()[0].to_url(), a.is_cold())).collect();
    assert_eq!(seen, [("notes://note/1".into(), true), ("notes://note/2".into(), false)]);
    assert_eq!(app.launch_info().reason(), LaunchReason::Open);
}

#[test]
fn a_link_is_not_opened_again_by_a_second_window_or_a_restart_but_is_by_a_second_click() {
    let mut device = Simulator::new(notes);
    let app = device.open("notes://note/1");
    let mut first_window = app.hooks().activation().subscribe();
    assert_eq!(urls(&mut first_window), ["notes://note/1"]);
    assert_eq!(urls(&mut app.hooks().activation().subscribe()), NOTHING);

    app.restart();
    device.settle();
    let mut restarted = device.app().hooks().activation().subscribe();
    assert_eq!(urls(&mut restarted), NOTHING);
    device.open("notes://note/1");
    assert_eq!(urls(&mut restarted), ["notes://note/1"]);
}

#[test]
fn a_link_brings_a_hidden_app_back() {
    let mut device = Simulator::new(notes);
    let app = device.launch();
    device.background();
    assert_eq!(app.phase(), Phase::Background);
    device.open("notes://note/1");
    assert_eq!(app.phase(), Phase::Active);
}

#[test]
fn a_tap_after_a_kill_starts_the_app_and_reaches_a_late_subscriber() {
    let mut device = Simulator::new(notes);
    device.launch().notifications().post(Notification::new("note-7", "Milk").with_link("/note/7"));
    device.kill();
    let app = device.tap_notification("note-7");
    device.advance(seconds(2));

    assert_eq!(app.launch_info().reason(), LaunchReason::Notification);
    let response = app.hooks().notification_response().subscribe().try_recv().unwrap();
    assert_eq!((response.id(), response.notification().link()), ("note-7", Some("/note/7")));
    assert!(device.notifications().is_empty());
}

#[test]
fn only_a_plain_launch_of_a_running_app_is_a_reopen() {
    let (mut device, log) = logged(|log| notes().on(Hooks::reopen, log.on("reopen")));
    device.launch();
    device.open("notes://note/1");
    assert_eq!(log.take(), NOTHING);
    device.launch();
    assert_eq!(log.take(), ["reopen"]);
}

#[test]
fn a_start_in_the_background_has_no_activation_and_no_window() {
    let mut device = Simulator::new(notes);
    let app = device.launch_in_background();
    assert_eq!(
        (app.launch_info().reason(), app.phase()),
        (LaunchReason::Background, Phase::Background)
    );
    assert!(app.hooks().activation().subscribe().try_recv().is_err());
}

#[test]
fn delegates_are_called_in_order_past_a_panic_and_take_nothing_from_the_ui() {
    struct Named(&'static str, Log);
    impl Delegate for Named {
        fn activation(&mut self, _: &App, activation: &Activation) {
            assert!(matches!(activation.kind(), ActivationKind::Open(_)));
            self.1.push(self.0);
            assert_ne!(self.0, "first");
        }
    }
    let (mut device, log) = logged(|log| {
        notes().delegate(Named("first", log.clone())).delegate(Named("second", log.clone()))
    });
    let app = device.open("notes://note/1");
    assert_eq!(log.take(), ["first", "second"]);
    assert_eq!(urls(&mut app.hooks().activation().subscribe()), ["notes://note/1"]);
}

#[test]
fn a_link_to_an_exiting_app_goes_to_the_next_run() {
    let mut device = Simulator::new(notes);
    let old = device.launch();
    let _saving = old.begin_background_task("saving", seconds(5));
    device.quit(QuitReason::Signal);
    let new = device.open("notes://note/1");
    assert_eq!(urls(&mut old.hooks().activation().subscribe()), NOTHING);
    assert_eq!(urls(&mut new.hooks().activation().subscribe()), ["notes://note/1"]);
}

#[test]
fn two_simulators_share_nothing() {
    let (mut one, mut other) = (Simulator::new(notes), Simulator::new(notes));
    let (first, second) = (one.open("notes://one"), other.open("notes://other"));
    assert_ne!(first.data_folder().unwrap(), second.data_folder().unwrap());
    one.kill();
    assert!(other.is_running());
    assert_eq!(urls(&mut second.hooks().activation().subscribe()), ["notes://other"]);
}
