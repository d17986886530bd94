use serde_json::Value;

use super::{Notification, Sound, Urgency};
use crate::json;

impl Notification {
    /// Reads an APNs payload. A key of the wrong type is as if it were absent.
    pub(crate) fn from_apns(id: &str, payload: Value) -> Option<Self> {
        let Value::Object(mut custom) = payload else { return None };
        let aps = custom.remove("aps").filter(Value::is_object)?;
        let (alert, sound) = (&aps["alert"], &aps["sound"]);
        let mut notification = Self::new(id, alert["title"].as_str().unwrap_or_default())
            .with_subtitle(alert["subtitle"].as_str().unwrap_or_default())
            .with_body(alert.as_str().or(alert["body"].as_str()).unwrap_or_default())
            .with_sound(match sound.as_str().or(sound["name"].as_str()) {
                None => Sound::Silent,
                Some("default") => Sound::Default,
                Some(name) => Sound::Named(name.into()),
            })
            .with_urgency(match aps["interruption-level"].as_str() {
                Some("passive") => Urgency::Low,
                Some("time-sensitive") => Urgency::High,
                Some("critical") => Urgency::Critical,
                _ => Urgency::Normal,
            });
        if let Some(count) = aps["badge"].as_u64() {
            notification = notification.with_badge(count.try_into().unwrap_or(u32::MAX));
        }
        if let Some(thread) = aps["thread-id"].as_str() {
            notification = notification.with_thread(thread);
        }
        if let Some(category) = aps["category"].as_str() {
            notification = notification.with_category(category);
        }
        if let Some(link) = custom.get("link").and_then(Value::as_str) {
            notification = notification.with_link(link);
        }
        custom.retain(|key, value| {
            let is_kept = json::is_storable(value);
            if !is_kept {
                tracing::warn!(key, "left a key out of a push's alert: it is nested too deeply");
            }
            is_kept
        });
        (notification.payload, notification.remote) = (custom.into(), true);
        Some(notification)
    }
}
