use std::{future, time::Duration};

use apphooks::{
    App, AppBuilder, Capabilities, FetchResult, FormFactor, Hooks, LaunchReason, Plan, QuitReason,
    Refresh, Setup, Simulator,
};

use crate::{Log, NOTHING, logged, notes, seconds};

const HOUR: Duration = Duration::from_hours(1);
const SYNC: Refresh = Refresh::new("sync", HOUR);

/// An app that logs how each refresh ended, and when.
fn refreshing<F>(log: &Log, refresh: Refresh, work: impl FnMut(&App) -> F + 'static) -> AppBuilder
where
    F: IntoFuture<Output = FetchResult> + 'static,
{
    let log = log.clone();
    notes().module(move |setup: &mut Setup| Ok(setup.on_refresh(refresh, work)?)).on(
        Hooks::refreshed,
        move |app, (refresh, result)| {
            let name = refresh.name();
            log.push(format!("{} {name} {result:?}", app.now().strftime("%H:%M:%S")))
        },
    )
}

fn after(time: u64) -> impl FnMut(&App) -> std::pin::Pin<Box<dyn Future<Output = FetchResult>>> {
    move |app| {
        let wait = app.sleep(seconds(time));
        Box::pin(async move {
            wait.await;
            FetchResult::NewData
        })
    }
}

#[test]
fn it_runs_once_a_period_whether_the_app_is_open_or_closed() {
    let (mut device, log) = logged(|log| refreshing(log, SYNC, after(20)));
    let mut capabilities = device.launch().capabilities();
    assert!(capabilities.try_take().unwrap().unwrap().contains(Capabilities::REFRESH_WHILE_CLOSED));
    device.advance(HOUR + HOUR / 2);
    assert_eq!(log.take(), ["01:00:20 sync NewData"]);

    device.quit(QuitReason::User);
    device.advance(HOUR / 2 + seconds(15));
    assert_eq!(
        (device.app().launch_info().reason(), device.windows()),
        (LaunchReason::Background, vec![])
    );
    device.advance(seconds(15));
    assert!(!device.is_running(), "it exits once it is idle");
    device.advance(HOUR * 2);
    assert_eq!(
        log.take(),
        ["02:00:20 sync NewData", "03:00:20 sync NewData", "04:00:20 sync NewData"]
    );
}

#[test]
fn a_launch_does_not_move_it_and_missed_periods_make_one_run() {
    let (mut device, log) = logged(|log| refreshing(log, SYNC, |_| FetchResult::NoData));
    for _ in 0..3 {
        device.launch();
        device.advance(HOUR / 4);
        device.kill();
    }
    device.launch();
    device.advance(HOUR / 4);
    device.suspend(HOUR * 5 + HOUR / 2);
    assert_eq!(log.take(), ["01:00:00 sync NoData", "06:30:00 sync NoData"]);
}

#[test]
fn a_clock_that_is_set_back_costs_one_period_at_most() {
    let (mut device, log) = logged(|log| refreshing(log, SYNC, |_| FetchResult::NoData));
    device.launch();
    device.set_time("2020-01-01T12:00:00Z".parse().unwrap());
    device.advance(HOUR);
    assert_eq!(log.take(), ["13:00:00 sync NoData"]);
}

#[test]
fn work_that_is_late_or_panics_has_failed_and_waits_for_the_next_period() {
    let late = |log: &Log| refreshing(log, SYNC.timeout(seconds(5)), |_| future::pending());
    let panics = |log: &Log| refreshing(log, SYNC, |_| -> FetchResult { panic!("on purpose") });
    for ((mut device, log), second) in [(logged(late), "05"), (logged(panics), "00")] {
        device.launch();
        device.advance(HOUR * 2 + seconds(5));
        assert_eq!(log.take(), [1, 2].map(|hour| format!("0{hour}:00:{second} sync Failed")));
    }
}

#[test]
fn a_quit_does_not_wait_for_it_and_a_kill_does_not_repeat_it() {
    let (mut device, log) = logged(|log| refreshing(log, SYNC, after(20)));
    device.launch();
    device.advance(HOUR + seconds(1));
    device.quit(QuitReason::User);
    assert_eq!((device.is_running(), log.take()), (false, vec!["01:00:01 sync Failed".into()]));

    device.advance(seconds(3599));
    device.kill();
    device.launch();
    device.advance(seconds(60));
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn a_phone_hears_the_result_and_the_work_runs_once() {
    let (device, log) = logged(|log| refreshing(log, SYNC, after(3)));
    let mut device = device.with_form_factor(FormFactor::Phone);
    device.launch();
    device.kill();
    device.advance(HOUR * 2 + seconds(3));
    assert_eq!(log.take(), ["01:00:03 sync NewData", "02:00:03 sync NewData"]);
    assert_eq!(device.fetch_results(), [FetchResult::NewData; 2]);
}

#[test]
fn it_waits_for_its_module_and_a_launch_that_fails_keeps_the_timer() {
    let plain: fn(Plan) -> Plan = |plan| plan;
    for (declare, amend) in [
        (notes as fn() -> AppBuilder, plain),
        (|| notes().launch_screen(), plain),
        (notes, Plan::optional),
    ] {
        let (mut device, log) = logged(move |log| {
            let log = log.clone();
            let module = move |setup: &mut Setup| {
                let (hour, wait) = (setup.app().now().hour(), setup.app().sleep(seconds(2)));
                setup.on_start(async move {
                    wait.await;
                    if hour == 1 { Err("offline".into()) } else { Ok(()) }
                });
                Ok(setup.on_refresh(SYNC, move |app| {
                    log.push(app.now().strftime("%H:%M").to_string());
                    FetchResult::NoData
                })?)
            };
            declare().module_with(module, amend)
        });
        device.launch_in_background();
        device.advance(HOUR * 2 + seconds(10));
        assert_eq!(log.take(), ["02:00"]);
    }
}

#[test]
fn a_short_period_or_a_second_name_is_refused() {
    let short = Refresh::new("spin", seconds(59));
    for (second, cause) in
        [(short, "a period of under a minute"), (SYNC, "two refreshes are named `sync`")]
    {
        let module = move |setup: &mut Setup| {
            setup.on_refresh(SYNC, |_| FetchResult::NoData)?;
            Ok(setup.on_refresh(second, |_| FetchResult::NoData)?)
        };
        let error = Simulator::new(move || notes().module(module)).try_launch().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_times_of_format_1_open() {
    let (mut device, log) = logged(|log| refreshing(log, SYNC, |_| FetchResult::NoData));
    std::fs::create_dir_all(device.folder().join("state")).unwrap();
    let sample = include_str!("../samples/1/refreshes.json");
    std::fs::write(device.folder().join("state/refreshes.json"), sample).unwrap();
    device.launch();
    device.advance(HOUR / 2);
    assert_eq!(log.take(), ["00:10:00 sync NoData"]);
}
