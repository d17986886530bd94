//! What waits when a run ends, and what the next run does with it.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks::{
    App, AppBuilder, BoxError, Delivery, DeliveryContent, FetchResult, FormFactor, Hooks, Key,
    Notification, PushOptions, QuitReason, Route, SceneKind, Setup, Simulator, UndeliveredReason,
    router::{Match, Suspension, Verdict},
};
use futures_lite::future;

use crate::{Log, NOTHING, kinds, logged, seconds, windowed};

/// Each way in which a run can end.
const ENDINGS: [fn(&mut Simulator); 4] = [
    |device| device.quit(QuitReason::User),
    |device| device.quit(QuitReason::Signal),
    |device| {
        device.app().restart();
        device.settle();
    },
    Simulator::kill,
];

/// Logs each screen that opens, and each loss.
pub(crate) fn watched(app: AppBuilder, log: &Log) -> AppBuilder {
    let (opened, lost) = (log.clone(), log.clone());
    let app = app.module(move |setup: &mut Setup| {
        let did_open = setup.app().router().did_open().clone();
        setup.on(did_open, move |_, found| opened.push(found.location().to_string()));
        Ok(())
    });
    app.on(Hooks::undelivered, move |_, undelivered| lost.push(format!("{:?}", undelivered.reason)))
}

/// An app that starts behind its lock screen.
pub(crate) fn locked(app: AppBuilder) -> AppBuilder {
    app.module(|setup: &mut Setup| {
        let suspension = setup.app().router().suspend();
        Ok(setup.provide(Arc::new(Mutex::new(Some(suspension))))?)
    })
}

pub(crate) fn unlock(device: &mut Simulator) {
    let lock = device.launch().service::<Mutex<Option<Suspension>>>().unwrap();
    lock.lock().unwrap().take();
    device.settle();
}

pub(crate) fn locked_notes() -> (Simulator, Log) {
    logged(|log| watched(locked(windowed()), log))
}

/// A guard that allows each link after so many seconds.
fn slow_guard(app: &App, delay: u64) -> impl Fn(Match) -> future::Boxed<Verdict> + use<> {
    let app = app.clone();
    move |_| {
        let answer = app.sleep(seconds(delay));
        Box::pin(async {
            answer.await;
            Verdict::Allow
        })
    }
}

fn slow_route(setup: &mut Setup) -> Result<(), BoxError> {
    let guard = slow_guard(setup.app(), 60);
    Ok(setup.route(Route::new("slow", "/slow").public().guard_async(guard))?)
}

/// An action that takes five seconds.
fn with_exchange(app: AppBuilder, log: &Log, route: fn(Route) -> Route) -> AppBuilder {
    let log = log.clone();
    app.module(move |setup: &mut Setup| {
        let app = setup.app().clone();
        let exchange = Route::new("exchange", "/exchange").public().action_async(move |found| {
            let (log, pause) = (log.clone(), app.sleep(seconds(5)));
            log.push(format!("begin {}", found.extra::<Delivery>().unwrap().attempt()));
            async move {
                pause.await;
                log.push("end");
            }
        });
        Ok(setup.route(route(exchange))?)
    })
}

#[test]
fn a_link_and_a_tap_behind_the_lock_open_once_after_any_ending() {
    for form_factor in [FormFactor::Desktop, FormFactor::Phone] {
        for end in ENDINGS {
            let (device, log) = locked_notes();
            let mut device = device.with_form_factor(form_factor);
            let reminder = Notification::new("a", "Milk").with_link("/note/3");
            device.open("notes://note/2").notifications().post(reminder);
            device.tap_notification("a");
            end(&mut device);
            assert_eq!(log.take(), NOTHING);

            unlock(&mut device);
            assert_eq!(log.take(), ["/note/2", "/note/3"]);
            end(&mut device);
            unlock(&mut device);
            assert_eq!(log.take(), NOTHING);
        }
    }
}

#[test]
fn the_next_run_opens_its_own_link_last_and_only_that_one_is_cold() {
    let (mut device, log) = logged(|log| {
        let announced = log.clone();
        watched(locked(windowed()), log).on(Hooks::activation, move |_, activation| {
            let cold = if activation.is_cold() { "cold" } else { "warm" };
            activation
                .targets()
                .iter()
                .for_each(|it| announced.push(format!("{cold} {}", it.to_url())));
        })
    });
    device.open("notes://note/1");
    device.kill();
    device.open("notes://note/2");
    unlock(&mut device);
    // The hook has had the first link already, so only the router gets it again.
    assert_eq!(log.take(), ["cold notes://note/1", "cold notes://note/2", "/note/1", "/note/2"]);
    assert_eq!(device.front_scene().location(), "/note/2");
}

#[test]
fn a_link_behind_an_async_guard_opens_in_the_next_run() {
    for end in ENDINGS {
        let (mut device, log) = logged(|log| watched(windowed(), log).module(slow_route));
        device.open("notes://slow");
        device.open("notes://note/1");
        end(&mut device);
        device.launch();
        device.advance(seconds(60));
        assert_eq!(log.take(), ["/slow", "/note/1"]);
    }
}

#[test]
fn a_link_for_a_late_subscriber_keeps_its_id_and_time_in_the_next_run() {
    for end in ENDINGS {
        let mut device = Simulator::new(crate::notes);
        let received_at = device.open("notes://a").now().timestamp();
        device.advance(seconds(10));
        end(&mut device);

        let mut activations = device.launch().hooks().activation().subscribe();
        let inherited = activations.try_recv().unwrap();
        let delivery = inherited.delivery().unwrap();
        assert_eq!(inherited.targets()[0].to_url(), "notes://a");
        assert_eq!((delivery.received_at(), delivery.attempt()), (received_at, 1));
        assert!(!inherited.is_cold());
        assert_eq!(activations.try_recv().unwrap().delivery(), None, "a launch is no delivery");

        end(&mut device);
        let mut activations = device.launch().hooks().activation().subscribe();
        assert!(activations.try_iter().all(|activation| activation.targets().is_empty()));
    }
}

#[test]
fn a_quit_waits_for_a_running_action() {
    let (mut device, log) = logged(|log| with_exchange(watched(windowed(), log), log, |it| it));
    device.open("notes://exchange");
    device.quit(QuitReason::Signal);
    device.advance(seconds(5));
    assert!(!device.is_running());
    device.launch();
    assert_eq!(
        log.take().iter().filter(|it| *it != "/exchange").collect::<Vec<_>>(),
        ["begin 1", "end"]
    );
}

#[test]
fn a_quit_gives_up_on_an_action_after_ten_seconds_and_the_next_run_hears_of_it() {
    let (mut device, log) = logged(|log| {
        let hanging =
            Route::new("hang", "/hang").public().action_async(|_| future::pending::<()>());
        watched(windowed().route(hanging), log)
    });
    device.open("notes://hang");
    log.take();
    device.quit(QuitReason::Signal);
    device.advance(seconds(9));
    assert!(device.is_running());
    device.advance(seconds(1));
    assert!(!device.is_running());
    device.launch();
    assert_eq!(log.take(), ["Interrupted"]);
}

#[test]
fn an_action_that_a_kill_cuts_short_is_reported_and_not_repeated() {
    let (mut device, log) = logged(|log| with_exchange(windowed(), log, |it| it));
    device.open("notes://exchange");
    device.kill();
    let lost = device.launch().hooks().undelivered().subscribe().try_recv().unwrap();
    device.advance(seconds(5));
    assert_eq!(log.take(), ["begin 1"]);
    assert_eq!(lost.reason, UndeliveredReason::Interrupted);
    let Some(DeliveryContent::Activation(activation)) = lost.content else { panic!("{lost:?}") };
    assert_eq!(activation.targets()[0].to_url(), "notes://exchange");
}

#[test]
fn a_repeatable_action_has_three_attempts() {
    let (mut device, log) = logged(|log| with_exchange(windowed(), log, Route::repeatable));
    device.open("notes://exchange");
    for _ in 0..3 {
        device.kill();
        device.launch();
    }
    assert_eq!(log.take(), ["begin 1", "begin 2", "begin 3"]);
    let lost = device.app().hooks().undelivered().subscribe().try_recv().unwrap();
    assert_eq!(lost.reason, UndeliveredReason::GivenUp);
}

#[test]
fn an_action_that_quits_or_restarts_the_app_is_done() {
    for end in [App::quit, App::restart] {
        let (mut device, log) = logged(move |log| {
            let (ran, lost) = (log.clone(), log.on("lost"));
            windowed().on(Hooks::undelivered, lost).module(move |setup: &mut Setup| {
                let app = setup.app().clone();
                let action = move |_| {
                    ran.push("ran");
                    end(&app);
                    future::pending::<()>()
                };
                Ok(setup
                    .route(Route::new("end", "/end").public().repeatable().action_async(action))?)
            })
        });
        device.open("notes://end");
        device.advance(seconds(60));
        device.launch();
        assert_eq!(log.take(), ["ran"]);
    }
}

#[test]
fn links_of_an_earlier_run_expire_after_an_hour_and_taps_after_30_days() {
    let (hour, month) = (Duration::from_hours(1), Duration::from_hours(30 * 24));
    for (pause, expected) in [
        (hour.saturating_sub(seconds(1)), ["/note/2", "/note/3"]),
        (hour, ["Expired", "/note/3"]),
        (month, ["Expired", "Expired"]),
    ] {
        let (mut device, log) = locked_notes();
        let reminder = Notification::new("a", "Milk").with_link("/note/3");
        device.open("notes://note/2").notifications().post(reminder);
        device.tap_notification("a");
        device.kill();
        device.advance(pause);
        unlock(&mut device);
        assert_eq!(log.take(), expected);
    }
}

#[test]
fn the_app_chooses_both_lifetimes() {
    let (mut device, log) = logged(|log| {
        let app =
            windowed().links_expire_after(Duration::MAX).notifications_expire_after(seconds(5));
        watched(locked(app), log)
    });
    let reminder = Notification::new("a", "Milk").with_link("/note/3");
    device.open("notes://note/2").notifications().post(reminder);
    device.tap_notification("a");
    device.kill();
    device.advance(Duration::from_hours(24));
    unlock(&mut device);
    assert_eq!(log.take(), ["Expired", "/note/2"]);
}

#[test]
fn a_link_does_not_expire_within_its_own_run() {
    let (mut device, log) = locked_notes();
    device.open("notes://note/2");
    device.advance(Duration::from_hours(24));
    unlock(&mut device);
    assert_eq!(log.take(), ["/note/2"]);
}

#[test]
fn a_link_of_an_earlier_run_opens_no_window_in_a_background_launch() {
    let (mut device, log) = locked_notes();
    device.open("notes://note/2");
    device.kill();
    device.launch_in_background();
    device.advance(seconds(60));
    assert!(!device.is_running());
    unlock(&mut device);
    assert_eq!(log.take(), ["/note/2"]);
}

#[test]
fn what_a_push_handler_stores_survives_a_kill_together_with_its_mark() {
    const TEXTS: Key<Vec<String>> = Key::new("texts");

    let mut device = Simulator::new(|| {
        windowed().on_push(|app, push| {
            let mut texts = app.settings().get_or(TEXTS, Vec::new());
            texts.extend(push.text());
            app.settings().set(TEXTS, &texts).unwrap();
            FetchResult::NewData
        })
    });
    device.launch().push().register(PushOptions::new());
    device.push("1", "Milk");
    device.advance(Duration::from_millis(250));
    device.kill();
    assert_eq!(device.push("1", "Milk").settings().get_or(TEXTS, Vec::new()), ["Milk"]);
}

#[test]
fn an_action_that_a_guard_lets_begin_during_a_quit_is_waited_for() {
    let (mut device, log) = logged(|log| {
        with_exchange(windowed(), log, |it| it).module(|setup: &mut Setup| {
            let route = Route::new("go", "/go").public().guard_async(slow_guard(setup.app(), 1));
            Ok(setup.route(route.redirect_to("/exchange"))?)
        })
    });
    let _upload = device.open("notes://go").begin_background_task("an upload", seconds(2));
    device.quit(QuitReason::Signal);
    device.advance(seconds(6));
    assert_eq!((log.take(), device.is_running()), (vec!["begin 1".into(), "end".into()], false));
}

#[test]
fn a_link_behind_a_slow_guard_goes_to_the_window_of_its_route_and_to_no_other() {
    let mut device = Simulator::new(|| {
        windowed().scene(SceneKind::<()>::new("slow").routes(&["slow"])).module(slow_route)
    });
    device.launch();
    let mut heard_by_list = device.front_scene().hooks().open().subscribe();
    device.open("notes://slow");
    device.advance(seconds(60));

    assert_eq!(kinds(&device), ["slow", "list"]);
    let heard = device.front_scene().hooks().open().subscribe().try_recv().unwrap();
    assert_eq!(heard.to_url(), "notes://slow");
    assert!(heard_by_list.try_recv().is_err());
}

#[test]
fn the_first_window_is_caused_by_this_runs_link_and_not_by_an_older_one() {
    let mut device = Simulator::new(crate::notes);
    device.open("notes://old");
    device.quit(QuitReason::User);
    // A window that is restored has no cause.
    std::fs::remove_file(device.folder().join("state/scenes.json")).unwrap();
    device.open("notes://new");
    let cause = device.front_scene().hooks().connect().current().unwrap().activation.unwrap();
    assert_eq!(cause.targets()[0].to_url(), "notes://new");
}
