use std::{fs, future};

use apphooks::{
    App, DeviceToken, FetchResult, FormFactor, Hooks, LaunchReason, Permission, PushError,
    PushOptions, PushState, QuitReason, Simulator, WebPushSubscription,
};
use serde_json::json;

use crate::{NOTHING, logged, notes, seconds, shown, windowed};

/// Lets the app register, and closes it.
fn register(device: &mut Simulator) {
    device.launch().push().register(PushOptions::new());
    device.quit(QuitReason::User);
}

fn texts(app: &App) -> Vec<String> {
    app.hooks().push().subscribe().try_iter().map(|push| push.text().unwrap()).collect()
}

#[test]
fn a_late_subscriber_gets_the_token_and_then_its_loss() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    app.push().register(PushOptions::new());
    device.settle();
    let mut states = app.hooks().push_state().subscribe();
    assert!(matches!(states.try_recv(), Ok(PushState::Registered(_))));
    device.set_push_state(PushState::Failed(PushError::Revoked));
    assert_eq!(states.try_recv(), Ok(PushState::Failed(PushError::Revoked)));

    app.push().register(PushOptions::new().with_vapid_key("short"));
    device.settle();
    assert_eq!(app.push().state(), PushState::Failed(PushError::VapidKey));
}

#[test]
fn tokens_serialize_as_servers_expect_them() {
    let web = DeviceToken::WebPush(WebPushSubscription::new("e".into(), "p".into(), "a".into()));
    let browsers =
        json!({"endpoint": "e", "expirationTime": null, "keys": {"p256dh": "p", "auth": "a"}});
    assert_eq!(json!([web, DeviceToken::Apns(vec![1, 0xfe])]), json!([browsers, "01fe"]));
}

#[test]
fn a_push_starts_the_closed_app_without_a_window_and_it_exits_when_its_handler_is_done() {
    let (mut device, log) = logged(|log| {
        let log = log.clone();
        windowed().on_push(move |app, push| {
            let (log, work) = (log.clone(), app.sleep(seconds(20)));
            async move {
                work.await;
                log.push(push.text().unwrap());
                FetchResult::NewData
            }
        })
    });
    register(&mut device);
    assert_eq!(device.push("1", "Hello").launch_info().reason(), LaunchReason::Background);
    device.advance(seconds(19));
    assert!(device.is_running() && device.windows().is_empty());
    device.advance(seconds(11));
    assert_eq!((log.take(), device.is_running()), (vec!["Hello".into()], false));
}

#[test]
fn pushes_without_a_handler_wait_in_order_across_runs_and_come_once() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    device.push("1", "One");
    device.kill();
    device.push("2", "Two");
    device.push("1", "One");
    device.advance(seconds(60));
    assert!(!device.is_running());

    assert_eq!(texts(&device.launch()), ["One", "Two"]);
    device.kill();
    assert_eq!(texts(&device.push("2", "Two")), NOTHING);
}

#[test]
fn a_push_whose_handler_is_cut_short_comes_again() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    let app = device.push("1", "One");
    let _never_done = app.on_push(|_, _| future::pending());
    device.quit(QuitReason::Signal);
    device.advance(seconds(30));
    assert_eq!(texts(&device.launch()), ["One"]);
}

#[test]
fn the_system_gets_one_answer_for_all_handlers_within_its_deadline() {
    let mut device = Simulator::new(|| {
        windowed().on_push(|_, _| FetchResult::NoData).on_push(|_, push| async move {
            match push.bytes() {
                b"new" => FetchResult::NewData,
                b"none" => FetchResult::NoData,
                b"panic" => panic!("in a handler"),
                _ => future::pending().await,
            }
        })
    })
    .with_form_factor(FormFactor::Phone);
    register(&mut device);
    for text in ["new", "none", "panic", "late"] {
        device.push(text, text);
    }
    assert_eq!(
        device.fetch_results(),
        [FetchResult::NewData, FetchResult::NoData, FetchResult::Failed]
    );
    device.advance(seconds(25));
    assert_eq!(device.fetch_results()[3..], [FetchResult::Failed]);
}

#[test]
fn an_apns_alert_is_shown_and_its_link_reaches_public_routes_only() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    for (link, expected) in [("/secret", "/"), ("/note/7", "/note/7")] {
        let alert = json!({"title": "Milk", "body": "Two litres"});
        let payload = json!({"aps": {"alert": alert, "badge": 2}, "link": link, "note": 7});
        device.background();
        device.push(link, payload.to_string());
        let notification = &device.notifications()[0];
        assert_eq!((notification.body(), device.badge()), ("Two litres", 2));
        assert_eq!(notification.payload::<serde_json::Value>().unwrap()["note"], 7);
        device.tap_notification(link);
        assert_eq!(device.front_scene().location(), expected);
    }
    device.push("silent", r#"{"aps": {"content-available": 1}}"#);
    assert_eq!(shown(&device), NOTHING);
}

#[test]
fn an_oversized_push_and_one_past_the_limit_are_not_taken() {
    let mut device = Simulator::new(windowed);
    fs::create_dir_all(device.folder().join("state")).unwrap();
    let waiting =
        Vec::from_iter((1..4096).map(|id| json!({"id": id.to_string(), "bytes": "eA=="})));
    fs::write(
        device.folder().join("state/pushes.json"),
        json!({"version": 1, "waiting": waiting}).to_string(),
    )
    .unwrap();
    register(&mut device);
    device.push("large", [b'x'; 4097]);
    device.push("last", "Last");
    let stored = texts(&device.push("over", "Over"));
    assert_eq!((stored.len(), &*stored[4095]), (4096, "Last"));
}

#[test]
fn the_sample_of_format_1_opens_whole() {
    let mut device = Simulator::new(windowed);
    fs::create_dir_all(device.folder().join("state")).unwrap();
    fs::write(device.folder().join("state/pushes.json"), include_str!("../samples/1/pushes.json"))
        .unwrap();
    register(&mut device);
    assert_eq!(texts(&device.push("a", "Again")), ["Hello"]);
}

#[test]
fn a_push_is_stored_while_the_modules_still_start() {
    let mut device = Simulator::new(|| {
        windowed().module(|setup: &mut apphooks::Setup| {
            let pause = setup.app().sleep(seconds(5));
            setup.on_start(async {
                pause.await;
                Ok(())
            });
            Ok(())
        })
    });
    register(&mut device);
    assert_eq!(texts(&device.push("1", "early")), NOTHING);
    device.kill();
    let app = device.launch();
    device.advance(seconds(5));
    assert_eq!(texts(&app), ["early"]);
}

#[test]
fn a_deeply_nested_push_does_not_cost_the_stored_notifications() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    let deep = format!("{}{}", "[".repeat(125), "]".repeat(125));
    device.push("1", format!(r#"{{"aps":{{"alert":"Deep"}},"flat":1,"deep":{deep}}}"#));
    device.kill();
    let delivered = device.launch().notifications().delivered();
    assert_eq!(delivered[0].payload::<serde_json::Value>().unwrap(), json!({"flat": 1}));
}

#[test]
fn an_alert_that_comes_before_the_notification_server_is_shown_once_that_runs() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    device.set_permission(Permission::Unavailable);
    device.push("1", r#"{"aps": {"alert": {"title": "Milk"}, "badge": 1}}"#);
    let app = device.push("2", r#"{"aps": {"alert": {"title": "Read by now"}}}"#);
    app.notifications().remove_delivered("2");
    app.notifications().set_badge(0);
    device.set_permission(Permission::Granted);
    assert_eq!((shown(&device), device.badge()), (vec!["Milk".into()], 0));
}

#[test]
fn a_push_that_makes_its_handler_panic_does_not_come_again() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    let _handler = device.push("1", "One").on_push(|_, _| async { panic!("in a handler") });
    device.quit(QuitReason::User);
    assert_eq!(texts(&device.launch()), NOTHING);
}

#[test]
fn a_push_whose_work_is_always_dropped_is_given_up_after_three_runs() {
    let mut device = Simulator::new(windowed);
    register(&mut device);
    device.push("1", "One");
    let tries = [(); 4].map(|()| {
        device.quit(QuitReason::User);
        let mut pushes = device.launch().hooks().push().subscribe();
        let never_run =
            Vec::from_iter(pushes.try_iter().map(|push| push.handle(FetchResult::NewData)));
        never_run.len()
    });
    assert_eq!(tries, [1, 1, 1, 0]);
}

#[test]
fn a_push_that_cannot_be_written_is_handled_from_memory() {
    let (mut device, log) = logged(|log| notes().on(Hooks::push, log.on("push")));
    register(&mut device);
    device.launch();
    device.set_disk_full(true);
    device.push("1", "hello");
    assert_eq!(log.take(), ["push"]);
}
