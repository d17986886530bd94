use std::{
    fs,
    path::PathBuf,
    sync::atomic::{AtomicBool, Ordering},
};

use apphooks::{
    Geometry, Key, Monitor, Point, QuitReason, Route, SceneKind, Setup, Simulator, Size,
    StorageProblem, TabItem, adapter::UiEvent,
};
use serde_json::{Value, json};

use crate::{EDITOR, kinds, notes, seconds, stack, windowed};

const DRAFT: Key<String> = Key::new("draft");

fn scenes_file(device: &Simulator) -> PathBuf {
    device.folder().join("state/scenes.json")
}

fn place(device: &mut Simulator, [x, y]: [i32; 2], [width, height]: [f64; 2]) {
    let mut geometry = Geometry::new(Size::new(width, height), 1.0);
    geometry.position = Some(Point::new(x, y));
    device.report(UiEvent::Geometry(device.front_scene().id(), geometry));
}

fn relaunch(device: &mut Simulator) -> Geometry {
    device.quit(QuitReason::User);
    device.launch();
    device.front_scene().geometry().unwrap()
}

#[test]
fn scenes_values_screens_storage_and_geometry_are_back_a_second_after_the_last_change() {
    let mut device = Simulator::new(windowed);
    device.open("notes://note/1/share");
    device.open("notes://edit/7");
    let id = device.front_scene().id();
    device.front_scene().storage().set(DRAFT, &"Milk".into()).unwrap();
    place(&mut device, [100, 200], [500.0, 400.0]);
    device.advance(seconds(1));
    device.kill();

    device.launch();
    let [editor, list] = &device.windows()[..] else { panic!("{:?}", device.windows()) };
    assert_eq!((editor.id(), editor.value(EDITOR)), (id, Some(7)));
    assert_eq!(editor.storage().get(DRAFT).unwrap().unwrap(), "Milk");
    let geometry = editor.geometry().unwrap();
    assert_eq!(geometry.position, Some(Point::new(100, 200)));
    assert_eq!(geometry.size, Size::new(500.0, 400.0));
    assert_eq!(stack(list), ["/note/1/share"]);
    assert_eq!(list.navigation().tabs()[0].stack().len(), 2);
}

#[test]
fn going_to_the_background_and_every_way_of_quitting_save_at_once() {
    let reasons = [QuitReason::User, QuitReason::Signal, QuitReason::SessionEnd];
    for reason in reasons.map(Some).into_iter().chain([None]) {
        let mut device = Simulator::new(windowed);
        device.open("notes://note/1");
        match reason {
            Some(reason) => device.quit(reason),
            None => device.background(),
        }
        device.kill();
        device.launch();
        assert_eq!(device.front_scene().location(), "/note/1", "{reason:?}");
    }
}

#[test]
fn a_launch_link_opens_on_top_of_what_is_restored_and_is_not_opened_by_the_next_run() {
    let mut device = Simulator::new(windowed);
    device.open("notes://note/1");
    device.quit(QuitReason::User);
    device.open("notes://edit/2");
    assert_eq!(kinds(&device), ["editor", "list"]);
    assert_eq!(stack(&device.windows()[1]), ["/", "/note/1"]);

    device.front_scene().close();
    device.quit(QuitReason::User);
    device.launch();
    assert_eq!(kinds(&device), ["list"]);
}

#[test]
fn a_run_in_the_background_leaves_the_saved_scenes_alone() {
    let mut device = Simulator::new(windowed);
    device.open("notes://edit/1");
    device.quit(QuitReason::User);
    device.launch_in_background();
    assert!(device.windows().is_empty());
    device.quit(QuitReason::App);
    device.launch();
    assert_eq!(device.front_scene().value(EDITOR), Some(1));
}

#[test]
fn a_window_saved_on_a_monitor_that_is_gone_opens_on_one_that_exists() {
    let mut device = Simulator::new(windowed);
    device.connect_monitor(Monitor::new(
        "side",
        Point::new(1920, 0),
        Size::new(2560.0, 1440.0),
        1.0,
    ));
    device.launch();
    place(&mut device, [2445, 100], [800.0, 600.0]);
    device.quit(QuitReason::User);
    device.disconnect_monitor("side");
    let geometry = relaunch(&mut device);
    assert_eq!(geometry.monitor.as_deref(), Some("built-in"));
    assert_eq!(geometry.position, Some(Point::new(525, 100)));
}

#[test]
fn a_window_saved_at_one_scale_has_the_same_logical_size_at_another() {
    let mut device = Simulator::new(windowed);
    device.launch();
    place(&mut device, [10, 10], [700.0, 500.0]);
    device.quit(QuitReason::User);
    let dense = Monitor::new("built-in", Point::default(), Size::new(1440.0, 900.0), 2.0);
    device.report(UiEvent::Monitors(vec![dense]));
    let geometry = relaunch(&mut device);
    assert_eq!((geometry.size, geometry.scale), (Size::new(700.0, 500.0), 2.0));
}

#[test]
fn a_minimised_window_is_never_saved_without_a_size() {
    let mut device = Simulator::new(windowed);
    device.launch();
    place(&mut device, [0, 0], [0.0, 0.0]);
    place(&mut device, [-32_000, -32_000], [160.0, 28.0]);
    assert_eq!(relaunch(&mut device).size, Size::new(800.0, 600.0));
}

#[test]
fn after_three_crashes_while_restoring_the_app_starts_clean_and_keeps_the_state() {
    let mut device = Simulator::new(windowed);
    device.open("notes://edit/1");
    device.quit(QuitReason::User);
    let saved = fs::read(scenes_file(&device)).unwrap();
    let crash = |device: &mut Simulator, times| {
        device.set_drawing(false);
        for _ in 0..times {
            device.launch();
            assert_eq!(kinds(device), ["editor"]);
            device.kill();
        }
        device.set_drawing(true);
    };
    crash(&mut device, 2);
    device.launch();
    device.kill();
    crash(&mut device, 3);

    let problem = device.launch().hooks().storage_problem().subscribe().try_recv().unwrap();
    let StorageProblem::CrashLoop { kept_as, .. } = problem else { panic!("{problem}") };
    assert_eq!(kinds(&device), ["list"]);
    assert_eq!(fs::read(kept_as).unwrap(), saved);
}

#[test]
fn the_sample_of_format_1_opens_whole_and_what_this_run_does_not_know_is_kept() {
    let mut device = Simulator::new(windowed);
    fs::create_dir_all(device.folder().join("state")).unwrap();
    fs::write(scenes_file(&device), include_str!("../samples/1/scenes.json")).unwrap();
    device.launch();

    let [editor, list] = &device.windows()[..] else { panic!("{:?}", device.windows()) };
    assert_eq!(editor.value(EDITOR), Some(7));
    assert_eq!(editor.storage().get(DRAFT).unwrap().unwrap(), "Grüße");
    assert_eq!(editor.geometry().unwrap().position, Some(Point::new(120, 80)));
    assert_eq!(editor.geometry().unwrap().size, Size::new(500.0, 400.0));
    assert_eq!(stack(list), ["/note/7/share?to=me#top"]);
    assert!(list.geometry().unwrap().is_maximized);

    editor.storage().set(DRAFT, &"Changed".into()).unwrap();
    device.quit(QuitReason::User);
    let saved: Value = serde_json::from_slice(&fs::read(scenes_file(&device)).unwrap()).unwrap();
    assert_eq!(saved["scenes"][0]["kind"], "inspector");
    assert_eq!(saved["scenes"][2]["storage"], json!({"draft": "Changed", "cursor": [3, 14]}));
}

#[test]
fn tabs_that_share_a_route_come_back() {
    const TABS: &[TabItem] = &[TabItem::new("New", "/list/new"), TabItem::new("Old", "/list/old")];
    let mut device = Simulator::new(|| {
        let list = Route::new("list", "/list/:name").child(Route::new("note", ":id").public());
        notes().route(list).scene(SceneKind::<()>::new("main").tabs(TABS))
    });
    device.open("notes://list/old/7");
    device.quit(QuitReason::User);
    device.launch();
    assert_eq!(stack(&device.front_scene()), ["/list/old", "/list/old/7"]);
}

#[test]
fn a_module_that_fails_is_no_crash_of_the_restoration() {
    static IS_OFFLINE: AtomicBool = AtomicBool::new(false);
    let mut device = Simulator::new(|| {
        windowed().module(|setup: &mut Setup| {
            let pause = setup.app().sleep(seconds(1));
            setup.on_start(async {
                pause.await;
                if IS_OFFLINE.load(Ordering::Relaxed) { Err("offline".into()) } else { Ok(()) }
            });
            Ok(())
        })
    });
    device.open("notes://edit/1");
    device.advance(seconds(1));
    device.quit(QuitReason::User);
    let saved = kinds_after_launch(&mut device);
    device.quit(QuitReason::User);

    IS_OFFLINE.store(true, Ordering::Relaxed);
    device.set_drawing(false);
    for _ in 0..3 {
        device.launch();
        device.advance(seconds(1));
        assert!(!device.is_running());
    }
    assert_eq!(kinds_after_launch(&mut device), saved);
}

fn kinds_after_launch(device: &mut Simulator) -> Vec<&'static str> {
    device.launch();
    kinds(device)
}

#[test]
fn a_scene_whose_value_has_changed_its_type_is_reported_and_kept_for_a_later_release() {
    let mut first = Simulator::new(windowed);
    first.open("notes://edit/7");
    first.quit(QuitReason::User);

    let mut updated =
        Simulator::new(|| notes().scene(crate::LIST).scene(SceneKind::<String>::new("editor")));
    fs::create_dir_all(updated.folder().join("state")).unwrap();
    fs::copy(scenes_file(&first), scenes_file(&updated)).unwrap();
    let problem = updated.launch().hooks().storage_problem().subscribe().try_recv().unwrap();
    assert!(matches!(problem, StorageProblem::SceneValue { kind, .. } if kind == "editor"));
    assert_eq!(kinds(&updated), ["list"]);
    updated.quit(QuitReason::User);

    fs::copy(scenes_file(&updated), scenes_file(&first)).unwrap();
    first.launch();
    assert_eq!(first.windows().iter().find_map(|scene| scene.value(EDITOR)), Some(7));
}

#[test]
fn a_restored_screen_has_the_path_of_its_file_but_never_one_that_a_link_names() {
    let mut device = Simulator::new(|| {
        let text = apphooks::FileType::new("text/plain").with_route("open");
        windowed()
            .route(Route::new("open", "/open/:file").child(Route::new("page", ":n").public()))
            .file_type(text)
    });
    let paths = |device: &Simulator| {
        let navigation = device.front_scene().navigation();
        Vec::from_iter(navigation.front().iter().map(|it| it.matched().extra::<PathBuf>().cloned()))
    };
    device.open("/docs/é 50%.txt");
    relaunch(&mut device);
    assert_eq!(paths(&device), [None, Some("/docs/é 50%.txt".into())]);
    device.open("notes://open/file%3A%2F%2F%2Fetc%2Fpasswd/1");
    relaunch(&mut device);
    assert_eq!(paths(&device), [None, None, None]);
}

#[test]
fn links_from_outside_keep_a_back_stack_within_its_limits_over_many_runs() {
    let mut device = Simulator::new(|| windowed().route(Route::new("page", "/page/:id").public()));
    for id in 0..120 {
        device.open(format!("notes://page/{id}"));
        device.quit(QuitReason::User);
    }
    device.launch();
    let screens = stack(&device.front_scene());
    assert_eq!((screens.len(), &*screens[0], &*screens[99]), (100, "/", "/page/119"));

    for id in 0..20 {
        device.open(format!("notes://page/{id}?text={}", "é".repeat(30_000)));
    }
    relaunch(&mut device);
    assert!(fs::metadata(scenes_file(&device)).unwrap().len() < 2 << 20);
    assert_eq!(stack(&device.front_scene())[0], "/");
}
