use apphooks::{
    App, FormFactor, Geometry, Monitor, Phase, Point, SceneEvent, SceneRole, Size,
    adapter::UiEvent,
    host::{Host, SystemScene},
};

use crate::{Device, EDITOR, link, notes, show};

fn kinds(app: &App) -> Vec<&'static str> {
    app.scenes().list().iter().map(|scene| scene.kind().name).collect()
}

/// A tablet with the main scene in session `a`, and an editor in `b`.
fn two_windows() -> (Device, Host) {
    let mut device = Device::new(FormFactor::Tablet);
    let host = device.launch(notes(), "a");
    let editor = device.app().scenes().open(EDITOR, 7).unwrap();
    assert_eq!(device.through("ask for editor in None").len(), 1);
    let mut connection = SystemScene::new("b");
    connection.requested = Some(editor.id());
    show(&host, connection);
    assert_eq!(device.through("window editor"), ["window editor"]);
    (device, host)
}

#[test]
fn a_session_finds_its_scene_in_the_next_run_and_no_other_opens() {
    let (mut device, _) = two_windows();
    device.launch(notes(), "b");
    assert_eq!(device.front().value(EDITOR), Some(7));
    assert_eq!(device.app().scenes().list().iter().filter(|it| it.is_connected()).count(), 1);
}

#[test]
fn a_scene_that_was_discarded_while_the_app_was_closed_loses_its_session() {
    let (mut device, _) = two_windows();
    let host = device.launch(notes(), "a");
    let mut events = device.app().hooks().scene_event().subscribe();
    host.discard_scene("b");
    device.until(|app| kinds(app) == ["main"]);
    assert_eq!(Vec::from_iter(events.try_iter().map(|(_, event)| event)), [SceneEvent::Discard]);
    assert_eq!(device.log(), [""; 0]);
    device.launch(notes(), "a");
    assert_eq!(kinds(&device.app()), ["main"]);
}

#[test]
fn a_link_asks_for_the_session_of_its_scene() {
    let (mut device, host) = two_windows();
    host.set_scene_phase("b", Phase::Background);
    host.disconnect_scene("b");
    host.activate_scene("a", link("notes://edit/7"));
    assert_eq!(device.through(r#"ask for editor in Some("b")"#).len(), 2);
}

#[test]
fn closing_a_scene_destroys_its_session() {
    let (mut device, _) = two_windows();
    device.front().close();
    assert_eq!(device.through("destroy b"), ["destroy b"]);
}

#[test]
fn a_phone_keeps_its_screens_until_the_user_removes_the_app() {
    let mut device = Device::new(FormFactor::Phone);
    device.launch(notes(), "a").activate_scene("a", link("notes://note/7"));
    device.through("warm");
    device.launch(notes(), "a");
    assert_eq!(device.front().location().to_string(), "/note/7");
    device.launch(notes(), "b").discard_scene("a");
    device.until(|_| true);
    assert_eq!(
        (device.front().location().to_string(), kinds(&device.app()).len()),
        ("/".into(), 1)
    );
}

#[test]
fn an_external_display_comes_and_goes_with_its_session() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    let mut connection = SystemScene::new("wall");
    connection.role = SceneRole::ExternalDisplay;
    host.connect_scene(connection);
    assert_eq!(device.through("window slides"), ["window slides"]);
    host.disconnect_scene("wall");
    device.until(|app| kinds(app) == ["main"]);
}

#[test]
fn a_scene_that_is_opened_twice_before_it_connects_asks_for_one_session() {
    let mut device = Device::new(FormFactor::Tablet);
    device.launch(notes(), "a");
    for _ in 0..2 {
        device.app().scenes().open(EDITOR, 7).unwrap();
    }
    assert_eq!(device.through("ask for editor in None").len(), 1);
}

#[test]
fn a_scene_names_its_own_session_in_whatever_order_the_sessions_connect() {
    let (mut device, _) = two_windows();
    let host = device.launch(notes(), "b");
    show(&host, SystemScene::new("a"));
    device.through("window main");
    let sessions =
        device.app().scenes().list().into_iter().map(|it| (it.kind().name, it.system_session()));
    assert_eq!(
        Vec::from_iter(sessions),
        [("main", Some("a".into())), ("editor", Some("b".into()))]
    );
}

#[test]
fn on_a_tablet_a_window_gets_no_place_or_size_of_ours() {
    let (mut device, _) = two_windows();
    let (scene, screen) = (device.front(), Size::new(1024.0, 1366.0));
    let mut geometry = Geometry::new(Size::new(320.0, 700.0), 2.0);
    geometry.position = Some(Point::new(40, 40));
    let (runner, _) = device.run.as_mut().unwrap();
    runner.report(UiEvent::Monitors(vec![Monitor::new("Primary", Point::default(), screen, 2.0)]));
    runner.report(UiEvent::Geometry(scene.id(), geometry));
    let placement = scene.placement();
    assert_eq!((placement.position, placement.size, scene.saved_placement()), (None, screen, None));
}
