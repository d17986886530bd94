//! Any push is read without a panic, and its alert can be stored.
#![no_main]

use apphooks::PushMessage;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let push = PushMessage::new("id".into(), bytes.into());
    assert_eq!(serde_json::from_value::<PushMessage>(serde_json::json!(push)).unwrap(), push);
    if let Some(alert) = push.notification() {
        assert!(push.text().is_some());
        assert_eq!(serde_json::json!(alert)["title"], alert.title());
    }
});
