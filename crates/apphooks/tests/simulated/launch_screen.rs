use std::{cell::Cell, rc::Rc};

use apphooks::{
    AfterLastWindow, AppBuilder, Command, Hooks, ModuleStatus, Setup, Simulator,
    adapter::LaunchScreen,
};

use crate::{EDITOR, NOTHING, logged, seconds, stack, windowed};

/// An app whose one module takes two seconds to start, and then fails while `fails` is set.
fn slow(fails: &Rc<Cell<bool>>) -> AppBuilder {
    let fails = fails.get();
    windowed().launch_screen().module(move |setup: &mut Setup| {
        let wait = setup.app().sleep(seconds(2));
        setup.on_start(async move {
            wait.await;
            if fails { Err("no database".into()) } else { Ok(()) }
        });
        Ok(())
    })
}

fn failing(amend: fn(AppBuilder) -> AppBuilder) -> (Simulator, Rc<Cell<bool>>) {
    let fails = Rc::new(Cell::new(true));
    let shared = Rc::clone(&fails);
    (Simulator::new(move || amend(slow(&shared))), fails)
}

fn screen(device: &Simulator) -> Option<LaunchScreen> {
    device.app().hooks().launch_screen().current().flatten()
}

#[test]
fn it_shows_progress_and_holds_back_screens_commands_and_deferred_modules() {
    let (mut device, log) = logged(|log| {
        let deferred = |_: &mut Setup| Ok(());
        slow(&Rc::default())
            .module_with(deferred, apphooks::Plan::deferred)
            .on(Hooks::screen_event, log.on("screen"))
    });
    let app = device.launch();
    assert!(
        matches!(screen(&device), Some(LaunchScreen::Starting(it)) if (it.finished, it.total) == (0, 1))
    );
    assert_eq!((device.windows().len(), app.modules()[1].status), (1, ModuleStatus::Waiting));
    assert_eq!(log.take(), NOTHING);

    device.advance(seconds(2));
    assert_eq!((screen(&device), app.modules()[1].status), (None, ModuleStatus::Started));
    assert_eq!(log.take(), ["screen"]);
}

#[test]
fn there_is_none_unless_the_app_asks_and_a_module_has_a_start() {
    let (mut device, log) = logged(|log| {
        let log = log.clone();
        let quick = windowed().launch_screen().module(|_: &mut Setup| Ok(()));
        quick.on(Hooks::launch_screen, move |_, screen| log.push(format!("{screen:?}")))
    });
    device.launch();
    assert_eq!(log.take(), ["None"]);
}

#[test]
fn a_failure_stays_until_the_restart_which_opens_the_links_that_waited() {
    let (mut device, fails) = failing(|app| app);
    device.open("notes://note/1");
    device.advance(seconds(600));
    let Some(LaunchScreen::Failed(message)) = screen(&device) else {
        panic!("{:?}", screen(&device))
    };
    assert!(message.ends_with("failed: no database"), "{message}");
    let app = device.open("notes://note/1/share");

    fails.set(false);
    app.restart();
    device.advance(seconds(2));
    assert_eq!(
        (screen(&device), stack(&device.front_scene())),
        (None, vec!["/note/1/share".into()])
    );
}

#[test]
fn closing_one_window_quits_with_the_error_and_keeps_every_session() {
    let (mut device, fails) = failing(|app| app.after_last_window(AfterLastWindow::KeepRunning));
    fails.set(false);
    let app = device.launch();
    device.advance(seconds(2));
    app.scenes().open(EDITOR, 1).unwrap();
    device.advance(seconds(1));
    device.kill();

    fails.set(true);
    for _ in 0..4 {
        device.launch();
        device.advance(seconds(2));
        device.kill();
    }
    device.launch();
    device.advance(seconds(2));
    assert!(!device.front_scene().is_enabled(Command::UNDO));
    device.front_scene().request_close();
    device.settle();
    assert!(!device.is_running() && device.take_error().is_some());
    device.launch();
    assert_eq!(device.windows().len(), 2);
}

#[test]
fn without_a_window_a_failure_ends_the_app() {
    let (mut device, _) = failing(|app| app);
    device.launch_in_background();
    device.advance(seconds(2));
    assert!(!device.is_running() && device.take_error().is_some());
}

#[test]
fn a_start_that_fails_at_once_still_gets_its_window() {
    let broken = |setup: &mut Setup| {
        setup.on_start(async { Err("no database".into()) });
        Ok(())
    };
    for form_factor in [apphooks::FormFactor::Desktop, apphooks::FormFactor::Phone] {
        let app = move || windowed().launch_screen().module(broken);
        let mut device = Simulator::new(app).with_form_factor(form_factor);
        device.open("notes://note/1");
        device.advance(seconds(1));
        assert!(matches!(screen(&device), Some(LaunchScreen::Failed(_))));
        assert_eq!(device.windows().len(), 1);
    }
}
