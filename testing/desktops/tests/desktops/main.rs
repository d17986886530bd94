//! The probe on real desktops, which `scripts/desktops` installs.
//!
//! A desktop takes long to start, so one test goes through all steps on it.
#![cfg(test)]
#![cfg(target_os = "linux")]

mod desk;
mod flatpak;
mod gnome;
mod plasma;

use desk::Desk;
use rig::wait_until;

#[test]
#[ignore = "needs GNOME Shell; run scripts/desktops"]
fn on_gnome_shell() {
    let desk = gnome::start();
    // The shell has yet to read the entry, and refuses the first notification at first.
    desk.run(desk::PROBE, &["--install"]);
    a_click_starts_the_closed_app(&desk);
    links_arrive_and_raise_the_window(&desk);
    a_click_and_the_second_button_arrive(&desk);
}

#[test]
#[ignore = "needs Plasma; run scripts/desktops"]
fn on_plasma() {
    let desk = plasma::start();
    desk.run(desk::PROBE, &["--install"]);
    links_arrive_and_raise_the_window(&desk);
    assert!(!desk.capabilities().contains("RESPONSES_WHILE_CLOSED"));
    a_click_and_the_second_button_arrive(&desk);
    plasma::a_typed_reply_arrives(&desk);
    plasma::the_tray_raises_the_window(&desk);
    plasma::a_quit_takes_the_buttons_away(&desk);
}

#[test]
#[ignore = "needs Flatpak and GNOME Shell; run scripts/desktops"]
fn in_a_flatpak_on_gnome_shell() {
    let desk = gnome::start();
    desk.allow_services(&["org.freedesktop.impl.portal.desktop.gtk"]);
    flatpak::install(&desk);
    gnome::wait_until_it_knows_the_app(&desk);
    links_arrive_and_raise_the_window(&desk);
    flatpak::a_second_sandbox_hands_over_a_link_and_a_file(&desk);
    let capabilities = desk.capabilities();
    assert!(capabilities.contains("RESPONSES_WHILE_CLOSED"), "{capabilities}");
    assert!(!capabilities.contains("SCHEDULES_WHILE_CLOSED"), "{capabilities}");
    a_click_and_the_second_button_arrive(&desk);
    a_click_starts_the_closed_app(&desk);
}

#[test]
#[ignore = "needs Flatpak and Plasma; run scripts/desktops"]
fn in_a_flatpak_on_plasma() {
    let desk = plasma::start();
    flatpak::install(&desk);
    links_arrive_and_raise_the_window(&desk);
    assert!(!desk.capabilities().contains("RESPONSES_WHILE_CLOSED"));
    a_click_and_the_second_button_arrive(&desk);
    flatpak::the_app_opens_a_link_and_does_not_install_itself(&desk);
    flatpak::the_app_starts_at_login(&desk);
    desk.quit();
}

fn links_arrive_and_raise_the_window(desk: &Desk) {
    desk.quit();
    desk.open("cold");
    let window = desk.focused("probe://cold");
    desk.minimise(&window);
    desk.open("warm");
    assert_eq!(desk.focused("probe://warm").id, window.id);
}

fn a_click_and_the_second_button_arrive(desk: &Desk) {
    desk.minimise(&desk.notify("notify/first"));
    desk.click_banner();
    desk.focused("pressed it");
    // Each takes the place of the one before, also if it is the same.
    desk.notify("notify/second");
    desk.notify("twice");
    desk.press_second_button();
    desk.wait_for_window("pressed second");
    wait_until("the banner to go", || desk.banners().is_empty());
}

fn a_click_starts_the_closed_app(desk: &Desk) {
    desk.notify("notify");
    desk.quit();
    desk.click_banner();
    desk.focused("pressed it");
}
