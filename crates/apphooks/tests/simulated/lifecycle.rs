use apphooks::{
    App, Delegate, Emitter, Hooks, Launch, MemoryPressure, Phase, PreviousRun, QuitReason,
    ScreenLock, Simulator, SystemEvent, TimeChange, WillSleep,
};

use crate::{Log, NOTHING, logged, notes, seconds};

fn traced() -> (Simulator, Log) {
    logged(|log| {
        notes()
            .on(Hooks::will_terminate, log.on("terminate"))
            .on(Hooks::did_enter_background, log.on("background"))
            .on(Hooks::will_resign_active, log.on("inactive"))
            .on(Hooks::did_become_active, log.on("active"))
            .on(Hooks::will_enter_foreground, log.on("foreground"))
            .on(Hooks::activation, log.on("activation"))
            .on(Hooks::did_finish_launching, log.on("did launch"))
            .on(Hooks::will_finish_launching, log.on("will launch"))
    })
}

#[test]
fn a_run_sends_its_hooks_in_order() {
    let (mut device, log) = traced();
    device.launch();
    assert_eq!(log.take(), ["will launch", "did launch", "activation", "foreground", "active"]);
    device.quit(QuitReason::User);
    assert_eq!(log.take(), ["inactive", "background", "terminate"]);
}

#[test]
fn control_center_makes_the_app_inactive_but_never_background() {
    let (mut device, log) = traced();
    device.launch();
    log.take();
    device.lose_focus();
    device.lose_focus();
    device.foreground();
    assert_eq!(log.take(), ["inactive", "active"]);
}

#[test]
fn a_launch_knows_how_the_last_run_ended() {
    let mut device = Simulator::new(notes);
    assert!(device.launch().launch_info().is_first_run());
    device.quit(QuitReason::User);
    assert_eq!(device.launch().launch_info().previous_run(), PreviousRun::Clean);
    device.kill();
    assert_eq!(device.launch().launch_info().previous_run(), PreviousRun::Unclean);
}

#[test]
fn a_late_subscriber_catches_up_on_states_and_gets_no_history() {
    let mut device = Simulator::new(notes);
    device.send(SystemEvent::ScreenLock(ScreenLock::Locked));
    let app = device.launch();
    device.background();
    device.lose_focus();
    let hooks = app.hooks();
    assert_eq!(Vec::from_iter(hooks.phase().subscribe().try_iter()), [Phase::Inactive]);
    assert_eq!(hooks.screen_lock().current(), Some(ScreenLock::Locked));
    assert_eq!(hooks.did_finish_launching().current(), Some(app.launch_info()));
    assert!(hooks.did_enter_background().subscribe().try_recv().is_err());
}

#[test]
fn a_delegate_hears_the_systems_news() {
    struct Listening(Log);
    impl Delegate for Listening {
        fn did_finish_launching(&mut self, _: &App, launch: &Launch) {
            self.0.push(format!("{:?}", launch.reason()));
        }
        fn memory_warning(&mut self, _: &App, pressure: &MemoryPressure) {
            self.0.push(format!("{pressure:?}"));
        }
        fn significant_time_change(&mut self, _: &App, change: &TimeChange) {
            self.0.push(format!("{change:?}"));
        }
        fn will_sleep(&mut self, _: &App, _: &WillSleep) {
            self.0.push("sleep");
        }
        fn did_wake(&mut self, _: &App) {
            self.0.push("wake");
        }
        fn screen_lock(&mut self, _: &App, lock: &ScreenLock) {
            self.0.push(format!("{lock:?}"));
        }
    }
    let (mut device, log) = logged(|log| notes().delegate(Listening(log.clone())));
    device.launch();
    for event in [
        SystemEvent::MemoryWarning(MemoryPressure::Critical),
        SystemEvent::TimeChange(TimeChange::Zone),
        SystemEvent::ScreenLock(ScreenLock::Locked),
        SystemEvent::ScreenLock(ScreenLock::Locked),
        SystemEvent::WillSleep,
        SystemEvent::DidWake,
        SystemEvent::ScreenLock(ScreenLock::Unlocked),
    ] {
        device.send(event);
    }
    assert_eq!(log.take(), ["User", "Critical", "Zone", "Locked", "sleep", "wake", "Unlocked"]);
}

#[test]
fn a_background_task_holds_off_sleep_until_it_is_dropped_or_overdue() {
    let mut device = Simulator::new(notes);
    let app = device.launch();
    let task = app.begin_background_task("upload", seconds(4));
    device.send(SystemEvent::WillSleep);
    assert!(!device.is_asleep());
    drop(task);
    device.settle();
    assert!(device.is_asleep());

    device.send(SystemEvent::DidWake);
    let _stuck = app.begin_background_task("upload", seconds(4));
    device.send(SystemEvent::WillSleep);
    device.advance(seconds(3));
    assert!(!device.is_asleep());
    device.advance(seconds(1));
    assert!(device.is_asleep());
}

#[test]
fn an_apps_own_hook_calls_back_on_the_main_thread_from_any_thread() {
    let (mut device, log) = (Simulator::new(notes), Log::default());
    let app = device.launch();
    let saved = Emitter::new();
    let (main, seen) = (std::thread::current().id(), log.clone());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            saved.send("first").unwrap();
            let on_saved = move |_: &App, name| {
                assert_eq!(std::thread::current().id(), main);
                seen.push(name);
            };
            app.on(saved.hook(), on_saved).detach();
            saved.send("second").unwrap();
        });
    });
    assert_eq!(log.take(), NOTHING);
    device.settle();
    assert_eq!(log.take(), ["first", "second"]);
}

#[test]
fn tasks_sleep_on_the_virtual_clock_and_one_that_panics_stops_no_other() {
    let (mut device, log) = (Simulator::new(notes), Log::default());
    let app = device.launch();
    app.spawn(async { panic!("on purpose") });
    let (clock, seen) = (app.clone(), log.clone());
    app.spawn(async move {
        for _ in 0..2 {
            clock.sleep(seconds(60)).await;
            seen.push(clock.spawn_blocking(|| "minute").await.unwrap());
        }
    });
    device.advance(seconds(119));
    assert_eq!(log.take(), ["minute"]);
    device.advance(seconds(1));
    assert_eq!(log.take(), ["minute"]);
}
