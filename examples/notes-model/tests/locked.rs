//! What a locked Notes keeps to itself.

#![cfg(test)]

use apphooks::Simulator;
use notes_model::Passcode;

fn banners(device: &Simulator) -> usize {
    device.front_scene().hooks().banners().current().unwrap_or_default().len()
}

#[test]
fn no_banner_quotes_a_pushed_note_while_the_app_is_locked() {
    let mut device = Simulator::new(|| notes_model::app("org.example.Notes"));
    let passcode = device.launch().service::<Passcode>().unwrap();
    device.push("1", r#"{"title": "Before"}"#);
    assert_eq!(banners(&device), 1);

    passcode.set("1234");
    passcode.lock();
    device.push("2", r#"{"title": "Plain"}"#);
    device.push("3", r#"{"aps": {"alert": {"title": "Alert"}}}"#);
    assert_eq!((banners(&device), device.notifications().len()), (0, 0));
}
