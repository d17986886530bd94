use apphooks::{Notification, QuitReason, Scene, ScreenLock, Simulator, SystemEvent};

use crate::{NOTHING, seconds, windowed};

fn banners(scene: &Scene) -> Vec<String> {
    scene.hooks().banners().current().unwrap().iter().map(|banner| banner.title().into()).collect()
}

#[test]
fn a_banner_replaces_one_with_its_id_and_goes_when_its_time_is_up() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let scene = device.front_scene();
    scene.show_banner(Notification::new("a", "Saving"), seconds(1));
    scene.show_banner(Notification::new("a", "Saved"), seconds(3));
    device.advance(seconds(2));
    assert_eq!(banners(&scene), ["Saved"]);
    device.advance(seconds(1));
    assert_eq!(banners(&scene), NOTHING);
}

#[test]
fn a_tap_on_a_banner_opens_its_link() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let scene = device.front_scene();
    scene.show_banner(Notification::new("a", "Milk").with_link("/note/7"), seconds(3));
    scene.tap_banner("a");
    device.settle();
    assert_eq!(scene.location(), "/note/7");
    assert_eq!(banners(&scene), NOTHING);
}

#[test]
fn the_privacy_cover_shows_while_the_scene_is_inactive_or_the_screen_is_locked() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let scene = device.front_scene();
    let is_covered = || scene.hooks().covered().current().unwrap();
    device.lose_focus();
    assert!(!is_covered());
    scene.set_privacy_cover(true);
    assert!(is_covered());
    device.foreground();
    assert!(!is_covered());
    device.send(SystemEvent::ScreenLock(ScreenLock::Locked));
    assert!(is_covered());
}

#[test]
fn a_banner_that_waited_goes_to_the_front_of_the_restored_windows() {
    let mut device = Simulator::new(windowed);
    device.launch();
    device.open("notes://edit/1");
    device.quit(QuitReason::User);
    device.launch_in_background().scenes().show_banner(Notification::new("a", "Hi"), seconds(3));
    device.launch();
    assert_eq!(Vec::from_iter(device.windows().iter().map(banners)), [vec!["Hi"], vec![]]);
}
