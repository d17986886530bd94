//! Windows that the app opens by itself.

use std::time::Duration;

use apphooks::{
    AfterLastWindow, Alert, AlertError, Geometry, Hooks, Key, Phase, Point, QuitReason, SceneKind,
    Simulator, Size, adapter::UiEvent,
};
use futures_lite::future::block_on;

use crate::{NOTHING, logged, notes, seconds};

fn names(device: &Simulator) -> Vec<String> {
    device.windows().iter().map(apphooks::Scene::window_name).collect()
}

fn at(x: i32, y: i32) -> Geometry {
    let mut geometry = Geometry::new(Size::new(500.0, 400.0), 1.0);
    geometry.position = Some(Point::new(x, y));
    geometry
}

#[test]
fn the_main_window_has_the_scene_that_the_launch_asked_for() {
    let mut device = Simulator::new(notes);
    device.launch();
    let asked_for = device.front_scene();
    assert_eq!(device.attach("main"), asked_for);
    assert_eq!(device.app().scenes().list(), [asked_for]);
}

#[test]
fn a_named_window_keeps_its_session_and_only_the_app_opens_it() {
    const ZOOM: Key<u8> = Key::new("zoom");
    let mut device = Simulator::new(notes);
    device.launch();
    device.attach("main");
    let tools = device.attach("tools");
    tools.storage().set(ZOOM, &3).unwrap();
    device.report(UiEvent::Geometry(tools.id(), at(70, 80)));
    tools.request_close();
    device.advance(seconds(2));
    device.launch();
    assert_eq!(names(&device), ["main"]);

    device.kill();
    device.launch();
    assert_eq!(names(&device), ["main"]);
    let tools = device.app().scenes().window("tools").unwrap();
    assert_eq!(tools.storage().get(ZOOM).unwrap(), Some(3));
    assert_eq!(tools.saved_placement().unwrap().position, Some(Point::new(70, 80)));
}

#[test]
fn a_first_geometry_counts_only_until_one_is_saved() {
    let mut device = Simulator::new(notes);
    let tools = device.launch().scenes().window("tools").unwrap();
    assert_eq!(tools.saved_placement(), None);
    let mut first = at(300, 200);
    first.is_maximized = true;
    tools.set_first_geometry(first);
    let placement = tools.saved_placement().unwrap();
    assert_eq!((placement.position, placement.is_maximized), (Some(Point::new(300, 200)), true));

    device.attach("tools");
    device.report(UiEvent::Geometry(tools.id(), at(10, 20)));
    device.quit(QuitReason::App);
    let tools = device.launch().scenes().window("tools").unwrap();
    tools.set_first_geometry(at(300, 200));
    assert_eq!(tools.saved_placement().unwrap().position, Some(Point::new(10, 20)));
}

#[test]
fn only_the_last_window_asks_to_quit_and_it_asks_once() {
    let (mut device, log) = logged(|log| {
        let ending = log.clone();
        notes().on(Hooks::quit_requested, log.on("asked")).on(
            Hooks::will_terminate,
            move |_, it| {
                ending.push(format!("{:?}", it.reason()));
            },
        )
    });
    device.launch();
    let (main, tools) = (device.attach("main"), device.attach("tools"));
    tools.request_close();
    device.settle();
    assert_eq!(log.take(), NOTHING);
    main.request_close();
    device.settle();
    assert_eq!(log.take(), ["asked", "User"]);
    assert!(!device.is_running());
}

#[test]
fn the_last_window_stays_while_the_answer_is_open_and_after_a_veto() {
    let mut device = Simulator::new(notes);
    let mut requests = device.launch().hooks().quit_requested().subscribe();
    let main = device.attach("main");
    main.request_close();
    device.settle();
    let answer = requests.try_recv().unwrap().defer(Duration::MAX);
    main.request_close();
    device.advance(seconds(60));
    assert!(requests.try_recv().is_err(), "it has asked twice");
    answer.veto();
    device.settle();
    assert_eq!(names(&device), ["main"]);

    // It still takes what comes.
    let mut links = main.hooks().open().subscribe();
    device.open("notes://a");
    assert_eq!(links.try_recv().unwrap().to_url(), "notes://a");
}

#[test]
fn a_resident_app_hides_its_last_window_and_a_launch_shows_it() {
    let mut device = Simulator::new(|| notes().after_last_window(AfterLastWindow::KeepRunning));
    device.launch();
    let main = device.attach("main");
    main.request_close();
    device.settle();
    assert_eq!((main.is_connected(), main.phase()), (true, Phase::Background));
    device.launch();
    assert_eq!(main.phase(), Phase::Active);
}

#[test]
fn an_alert_that_nobody_draws_is_refused() {
    let mut device = Simulator::new(notes);
    device.launch();
    let answer = device.attach("main").show_alert(Alert::confirmation("Sure?", "Yes"));
    assert_eq!(block_on(answer), Err(AlertError::NoUi));
}

#[test]
fn each_link_of_a_launch_waits_for_the_hook_through_a_kill() {
    let mut device = Simulator::new(notes);
    device.launch_with_args(["notes://a", "notes://b"], "/");
    device.kill();
    let mut links = device.launch().hooks().open().subscribe();
    assert!(links.try_iter().map(|it| it.to_url().into_owned()).eq(["notes://a", "notes://b"]));
    device.settle();
    device.kill();
    assert!(device.launch().hooks().open().subscribe().try_recv().is_err());
}

#[test]
fn a_kind_that_starts_hidden_opens_only_when_it_is_wanted() {
    const PALETTE: SceneKind = SceneKind::new("palette").starts_hidden();
    let mut device = Simulator::new(|| notes().scene(PALETTE));
    for _ in 0..2 {
        device.launch();
        device.advance(seconds(60));
        assert!(device.is_running() && device.windows().is_empty());
        device.launch();
        assert_eq!(device.app().scenes().list(), device.windows());
        assert_eq!(names(&device), ["palette"]);
        device.quit(QuitReason::App);
    }
    device.open("notes://a");
    assert_eq!(names(&device), ["palette"]);
}

#[test]
fn a_link_that_comes_while_the_last_window_closes_goes_to_the_next_run() {
    let (mut device, log) = logged(|log| {
        let opened = log.clone();
        let app = notes().on(Hooks::open, move |app, _| {
            opened.push(format!("{:?}", app.launch_info().previous_run()));
        });
        app.on(Hooks::quit_requested, |app, request| {
            let (answer, saving) = (request.defer(Duration::MAX), app.sleep(seconds(2)));
            app.spawn(async move {
                saving.await;
                answer.allow();
            });
        })
    });
    device.launch();
    device.attach("main").request_close();
    device.open("notes://late");
    assert_eq!(log.take(), ["Clean"]);
}

#[test]
fn a_window_that_the_app_has_hidden_does_not_keep_it_from_quitting() {
    let mut device = Simulator::new(notes);
    device.launch();
    let (main, palette) = (device.attach("main"), device.attach("palette"));
    device.report(UiEvent::Hidden(palette.id()));
    main.request_close();
    device.settle();
    assert!(!device.is_running());
}
