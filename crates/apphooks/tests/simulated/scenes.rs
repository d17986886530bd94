use std::sync::Arc;

use apphooks::{
    AfterLastWindow, FormFactor, Geometry, Hooks, Monitor, Orientation, Phase, Point, SceneError,
    SceneKind, Simulator, Size, adapter::UiEvent,
};

use crate::{EDITOR, NOTHING, PRESENTER, SETTINGS, kinds, logged, seconds, stack, windowed};

fn projector() -> Monitor {
    Monitor::new("projector", Point::new(1920, 0), Size::new(1280.0, 720.0), 1.0)
}

#[test]
fn opening_a_value_again_raises_its_scene_unless_a_new_one_is_asked_for() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    let first = app.scenes().open(EDITOR, 1).unwrap();
    app.scenes().open(EDITOR, 2).unwrap();
    assert_eq!(app.scenes().open(EDITOR, 1).unwrap(), first);
    device.settle();
    assert_eq!((device.front_scene(), first.phase()), (first.clone(), Phase::Active));
    assert_ne!(app.scenes().open_new(EDITOR, 1).unwrap(), first);
    assert_eq!(app.scenes().open_new(SETTINGS, ()), app.scenes().open_new(SETTINGS, ()));
}

#[test]
fn a_kind_that_is_not_declared_is_named() {
    let app = Simulator::new(windowed).launch();
    let error = app.scenes().open(SceneKind::new("inspector"), ()).unwrap_err();
    assert_eq!(error, SceneError::Undeclared("inspector"));
}

#[test]
fn a_scene_goes_through_its_life_in_order() {
    let (mut device, log) = logged(|log| {
        let log = log.clone();
        windowed().on(Hooks::scene_event, move |_, (scene, event)| {
            if scene.kind().name == "editor" {
                log.push(format!("{event:?}"));
            }
        })
    });
    let editor = device.launch().scenes().open(EDITOR, 1).unwrap();
    device.settle();
    device.report(UiEvent::Disconnected(editor.id()));
    let once = ["Connect", "Foreground", "Active", "Inactive", "Background", "Disconnect"];
    assert_eq!(log.take(), once);
    assert_eq!(device.app().scenes().get(editor.id()), Some(editor.clone()));

    editor.show();
    device.settle();
    assert!(editor.hooks().connect().current().unwrap().is_restored);
    editor.close();
    device.settle();
    assert_eq!(log.take(), [&once[..], &["Discard"]].concat());
    assert_eq!(device.app().scenes().get(editor.id()), None);
}

#[test]
fn the_app_stays_active_while_the_focus_moves_among_its_windows() {
    let (mut device, log) = logged(|log| windowed().on(Hooks::will_resign_active, log.on("left")));
    let app = device.launch();
    let list = device.front_scene();
    device.open("notes://edit/1");
    device.focus(&list);
    assert_eq!((log.take(), app.phase()), (NOTHING.map(String::from).into(), Phase::Active));
}

#[test]
fn closing_the_first_window_leaves_the_others_and_closing_the_last_quits() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let list = device.front_scene();
    device.open("notes://edit/1");
    device.report(UiEvent::CloseRequested(list.id()));
    assert_eq!(kinds(&device), ["editor"]);

    device.report(UiEvent::CloseRequested(device.front_scene().id()));
    assert!(!device.is_running());
    device.launch();
    assert_eq!(kinds(&device), ["editor"]);
}

#[test]
fn a_veto_keeps_the_last_window() {
    let mut device =
        Simulator::new(|| windowed().on(Hooks::quit_requested, |_, request| request.veto()));
    device.launch();
    device.front_scene().close();
    device.settle();
    device.open("notes://note/1");
    assert_eq!(kinds(&device), ["list"]);
}

#[test]
fn an_app_that_keeps_running_gets_its_last_window_back_as_it_was() {
    let mut device = Simulator::new(|| windowed().after_last_window(AfterLastWindow::KeepRunning));
    let app = device.open("notes://note/1");
    device.front_scene().close();
    device.settle();
    assert_eq!((kinds(&device).len(), app.phase()), (0, Phase::Background));
    device.launch();
    assert_eq!(stack(&device.front_scene()), ["/", "/note/1"]);
}

#[test]
fn a_scenes_services_fall_back_to_the_apps() {
    let mut device = Simulator::new(|| {
        windowed().module(|setup: &mut apphooks::Setup| Ok(setup.provide(Arc::new("app"))?))
    });
    let editor = device.launch().scenes().open(EDITOR, 1).unwrap();
    let list = device.front_scene();
    editor.provide(Arc::new("editor"));
    assert_eq!(*editor.service::<&str>().unwrap(), "editor");
    assert_eq!(*list.service::<&str>().unwrap(), "app");
}

#[test]
fn a_drag_is_one_resize_with_a_start_and_an_end() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let scene = device.front_scene();
    let mut starts = scene.hooks().resize_start().subscribe();
    let mut ends = scene.hooks().resize_end().subscribe();
    for width in [700.0, 710.0, 720.0] {
        device.report(UiEvent::Geometry(scene.id(), Geometry::new(Size::new(width, 500.0), 1.0)));
    }
    assert_eq!((starts.try_iter().count(), ends.try_iter().count()), (1, 0));
    device.advance(seconds(1));
    assert_eq!(ends.try_iter().count(), 1);
    assert_eq!(scene.geometry().unwrap().size, Size::new(720.0, 500.0));
}

#[test]
fn an_external_display_fills_a_new_monitor_and_goes_with_it() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    assert_eq!(app.scenes().open(PRESENTER, ()), Err(SceneError::NoMonitor));
    let mut connected = app.hooks().monitor_connected().subscribe();
    let mut disconnected = app.hooks().monitor_disconnected().subscribe();

    device.connect_monitor(projector());
    assert_eq!(connected.try_recv(), Ok(projector()));
    assert_eq!(device.windows()[0].placement().full_screen, Some(projector()));
    assert_eq!(device.front_scene().kind().name, "list");

    device.disconnect_monitor("projector");
    assert_eq!(disconnected.try_recv(), Ok(projector()));
    assert_eq!(kinds(&device), ["list"]);
}

#[test]
fn a_phone_shows_every_link_in_its_one_scene_and_can_lock_it() {
    let mut device = Simulator::new(windowed).with_form_factor(FormFactor::Phone);
    let app = device.launch();
    device.open("notes://edit/1");
    let scene = device.front_scene();
    assert!(!app.scenes().supports_multiple());
    assert_eq!(stack(&scene), ["/", "/edit/1"]);
    assert!(matches!(app.scenes().open(EDITOR, 2), Err(SceneError::Unsupported(_))));

    scene.lock_orientation(Some(Orientation::Portrait)).unwrap();
    device.settle();
    assert_eq!(device.orientation_lock(&scene), Some(Orientation::Portrait));
}

#[test]
fn a_desktop_says_that_it_has_no_orientation_lock() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let locked = device.front_scene().lock_orientation(Some(Orientation::Portrait));
    assert!(matches!(locked, Err(SceneError::Unsupported(_))));
}

#[test]
fn a_response_that_a_closing_scene_leaves_unread_goes_to_the_next() {
    let mut device = Simulator::new(windowed);
    let app = device.launch();
    let mut behind = device.front_scene().hooks().notification_response().subscribe();
    let editor = app.scenes().open(EDITOR, 1).unwrap();
    let in_front = editor.hooks().notification_response().subscribe();
    app.notifications().post(apphooks::Notification::new("due", "Due"));
    device.tap_notification("due");
    assert!(behind.try_recv().is_err());
    drop(in_front);
    editor.close();
    device.settle();
    assert_eq!(behind.try_iter().map(|tap| tap.id().to_owned()).collect::<Vec<_>>(), ["due"]);
}
