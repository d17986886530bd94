//! The notifications in pushes, as servers really write them.

use apphooks::{Notification, PushOptions, QuitReason, Simulator, Sound, Urgency};
use serde_json::{Value, json};

use crate::windowed;

/// Pushes `payload` to the closed app, and returns what is shown.
fn push(payload: &Value) -> (Simulator, Notification) {
    let mut device = Simulator::new(|| {
        windowed().web_host("example.com").localize_pushes(|key| match key {
            "INVITE" => Some("%2$@ and %1$@ are 100%% ready, %@ (5% off)".into()),
            "GAME" => Some("Chess".into()),
            "BROKEN" => panic!("on purpose"),
            _ => None,
        })
    });
    device.launch().push().register(PushOptions::new());
    device.quit(QuitReason::User);
    device.push("1", payload.to_string());
    let shown = device.notifications().pop().expect("nothing is shown");
    (device, shown)
}

#[test]
fn an_alert_with_keys_gets_the_apps_texts_and_its_arguments_stay_text() {
    let alert =
        json!({"title-loc-key": "GAME", "title": "-", "loc-key": "INVITE", "loc-args": ["%@", 7]});
    let (device, shown) = push(&json!({"aps": {"alert": alert}}));
    assert_eq!((shown.title(), shown.body()), ("Chess", "7 and %@ are 100% ready, %@ (5% off)"));
    let message = device.app().hooks().push().subscribe().try_recv().unwrap();
    assert_eq!(message.notification().unwrap().title(), "Chess");
}

#[test]
fn without_a_text_for_its_key_it_shows_the_plain_text_or_else_the_key() {
    for (alert, body) in [
        (json!({"loc-key": "OTHER", "body": "Plain"}), "Plain"),
        (json!({"loc-key": "BROKEN"}), "BROKEN"),
        (json!({"loc-key": "%@ wrote%9$@", "loc-args": ["Ann"]}), "Ann wrote"),
    ] {
        assert_eq!(push(&json!({"aps": {"alert": alert}})).1.body(), body);
    }
}

#[test]
fn a_critical_sound_is_critical() {
    for (critical, urgency) in [(1, Urgency::Critical), (0, Urgency::Normal)] {
        let sound = json!({"critical": critical, "name": "alarm", "volume": 1.0});
        let (_, shown) = push(&json!({"aps": {"alert": "Smoke", "sound": sound}}));
        assert_eq!((shown.urgency(), shown.sound()), (urgency, &Sound::Named("alarm".into())));
    }
}

#[test]
fn the_apps_own_keys_inside_aps_reach_the_tap() {
    let aps = json!({"alert": "Milk", "badge": 1, "note": 7, "both": "inside", "link": "/note/7"});
    let (mut device, _) = push(&json!({"aps": aps, "both": "beside"}));
    device.tap_notification("1");
    let tap = device.app().hooks().notification_response().subscribe().try_recv().unwrap();
    assert_eq!(
        tap.payload::<Value>().unwrap(),
        json!({"note": 7, "both": "beside", "link": "/note/7"})
    );
    assert_eq!(device.front_scene().location(), "/note/7");
}

#[test]
fn declarative_web_push_is_shown_and_its_link_reaches_public_routes_only() {
    for (path, location) in [("note/7", "/note/7"), ("secret", "/")] {
        let content = json!({
            "title": "Milk", "body": "Two litres", "navigate": format!("https://example.com/{path}"),
            "tag": "list", "silent": true, "app_badge": "3", "data": {"n": 1},
        });
        let (mut device, shown) = push(&json!({"web_push": 8030, "notification": content}));
        assert_eq!(
            (shown.title(), shown.body(), shown.sound()),
            ("Milk", "Two litres", &Sound::Silent)
        );
        assert_eq!((device.badge(), shown.payload::<Value>().unwrap()), (3, json!({"n": 1})));
        device.tap_notification("list");
        assert_eq!(device.front_scene().location(), location);
    }
}

#[test]
fn without_the_marker_a_notification_key_is_the_apps_own() {
    let message =
        apphooks::PushMessage::new("1".into(), br#"{"notification": {"title": "A"}}"#.into());
    assert_eq!(message.notification(), None);
}
