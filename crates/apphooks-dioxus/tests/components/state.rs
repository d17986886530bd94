use std::{sync::Arc, time::Duration};

use apphooks::{
    BoxError, Monitor, Permission, Point, QuitReason, SceneKind, SceneRole, Setup, Simulator, Size,
};
use apphooks_dioxus::*;
use dioxus::prelude::*;

use crate::{Stage, log, logged, notes};

fn counters() -> Element {
    let mut own = use_scene_storage("own", || 0);
    let mut shared = use_setting("shared", || 0);
    use_open_url(move |_| {
        own += 1;
        shared += 1;
    });
    rsx! { "{own} of {shared}" }
}

#[test]
fn a_setting_shows_in_all_windows_and_scene_storage_in_one() {
    let mut stage = Stage::launched(notes, counters);
    stage.open_window();
    stage.act(|device| device.open("notes://a"));
    stage.expect(0, "0 of 1");
    stage.expect(1, "1 of 1");
}

#[test]
fn both_come_back_after_a_kill_and_after_a_quit() {
    let mut stage = Stage::launched(notes, counters);
    stage.act(|device| device.open("notes://a"));
    stage.act(|device| device.advance(Duration::from_secs(1)));
    stage.act(Simulator::kill);
    stage.act(|device| device.open("notes://a"));
    stage.act(|device| device.quit(QuitReason::User));
    stage.act(Simulator::launch);
    stage.expect(0, "2 of 2");
}

#[test]
fn the_signals_follow_the_device() {
    let declare = || notes().scene(SceneKind::<()>::new("slides").role(SceneRole::ExternalDisplay));
    let mut stage = Stage::launched(declare, || {
        let (app, own) = (use_app_phase()(), use_scene_phase()());
        let (permission, monitors) = (use_notification_permission()(), use_monitors()().len());
        let width = use_geometry()().map(|geometry| geometry.size.width);
        let (scenes, is_presenting) = (use_scenes()().len(), use_external_display()().is_some());
        let has_progress = use_startup_progress()().is_some();
        rsx! { "{app:?} {own:?} {permission:?} {monitors} {width:?} {scenes} {is_presenting} {has_progress}" }
    });
    stage.expect(0, "Active Active Granted 1 Some(800.0) 1 false true");
    stage.open_window();
    stage.act(|device| {
        device.set_permission(Permission::Denied);
        let (origin, size) = (Point::new(1920, 0), Size::new(800.0, 600.0));
        device.connect_monitor(Monitor::new("projector", origin, size, 1.0));
        device.windows().last().unwrap().request_size(Size::new(500.0, 400.0));
    });
    stage.expect(0, "Active Inactive Denied 2 Some(500.0) 3 true true");
}

#[test]
fn a_change_renders_only_its_readers() {
    #[component]
    fn Child(name: &'static str, reads: bool) -> Element {
        let phase = use_app_phase();
        log(name);
        rsx! { if reads { "{phase:?}" } }
    }
    let mut stage = Stage::launched(notes, || {
        rsx! { Child { name: "reader", reads: true } Child { name: "other", reads: false } }
    });
    assert_eq!(logged(), ["reader", "other"]);
    stage.act(Simulator::lose_focus);
    assert_eq!(logged(), ["reader"]);
}

#[test]
fn a_component_gets_a_service_and_a_missing_one_is_an_error() {
    fn greeter(setup: &mut Setup) -> Result<(), BoxError> {
        Ok(setup.provide(Arc::new(String::from("hello")))?)
    }
    let stage = Stage::launched(
        || notes().module(greeter),
        || {
            let (greeting, missing) = (use_service::<String>()?, use_service::<u8>().is_err());
            rsx! { "{greeting} {missing}" }
        },
    );
    stage.expect(0, "hello true");
}
