//! Reads the notification in a push: APNs's `aps`, or Declarative Web Push.
//!
//! A key whose value has the wrong type is treated as absent.

use serde_json::{Map, Value};

use super::Localizer;
use crate::{
    json,
    notification::{Notification, Sound, Urgency},
};

/// The keys that Apple defines in `aps`. Any other key is the app's own.
const APPLE_KEYS: [&str; 11] = [
    "alert",
    "badge",
    "category",
    "content-available",
    "filter-criteria",
    "interruption-level",
    "mutable-content",
    "relevance-score",
    "sound",
    "target-content-id",
    "thread-id",
];

pub(super) fn read(id: &str, payload: Value, localizer: &Localizer) -> Option<Notification> {
    let Value::Object(mut fields) = payload else { return None };
    let mut notification = match fields.remove("aps").filter(Value::is_object) {
        Some(aps) => from_apns(id, aps, fields, localizer),
        None => from_web_push(id, &fields.into())?,
    };
    notification.remote = true;
    Some(notification)
}

fn from_apns(
    id: &str,
    aps: Value,
    mut own: Map<String, Value>,
    localizer: &Localizer,
) -> Notification {
    let (alert, sound) = (&aps["alert"], &aps["sound"]);
    let text = |plain: Option<&str>, prefix: &str| {
        let key = alert[format!("{prefix}loc-key")].as_str();
        localizer.text(key, &alert[format!("{prefix}loc-args")], plain)
    };
    let is_critical = sound["critical"] == 1 || sound["critical"] == true;
    let mut notification = Notification::new(id, text(alert["title"].as_str(), "title-"))
        .with_subtitle(text(alert["subtitle"].as_str(), "subtitle-"))
        .with_body(text(alert.as_str().or(alert["body"].as_str()), ""))
        .with_sound(match sound.as_str().or(sound["name"].as_str()) {
            None if !is_critical => Sound::Silent,
            None | Some("default") => Sound::Default,
            Some(name) => Sound::Named(name.into()),
        })
        .with_urgency(match aps["interruption-level"].as_str() {
            level if is_critical || level == Some("critical") => Urgency::Critical,
            Some("passive") => Urgency::Low,
            Some("time-sensitive") => Urgency::High,
            _ => Urgency::Normal,
        });
    if let Some(count) = aps["badge"].as_u64() {
        notification = with_badge(notification, count);
    }
    if let Some(thread) = aps["thread-id"].as_str() {
        notification = notification.with_thread(thread);
    }
    if let Some(category) = aps["category"].as_str() {
        notification = notification.with_category(category);
    }

    if let Value::Object(inside) = aps {
        for (key, value) in inside.into_iter().filter(|(key, _)| !APPLE_KEYS.contains(&&**key)) {
            own.entry(key).or_insert(value);
        }
    }
    if let Some(link) = own.get("link").and_then(Value::as_str) {
        notification = notification.with_link(link);
    }
    own.retain(|key, value| is_kept(key, value));
    notification.payload = own.into();
    notification
}

fn from_web_push(id: &str, message: &Value) -> Option<Notification> {
    let content = Some(&message["notification"]).filter(|_| message["web_push"] == 8030.0)?;
    // In Web Push, a notification replaces an earlier one with the same tag, as an id does here.
    let id = content["tag"].as_str().filter(|tag| !tag.is_empty()).unwrap_or(id);
    let mut notification = Notification::new(id, content["title"].as_str()?)
        .with_body(content["body"].as_str().unwrap_or_default())
        .with_sound(if content["silent"] == true { Sound::Silent } else { Sound::Default });
    if let Some(link) = content["navigate"].as_str() {
        notification = notification.with_link(link);
    }
    // Servers put the badge in either place, and some write it as a string.
    let count = |badge: &Value| badge.as_u64().or_else(|| badge.as_str()?.parse().ok());
    if let Some(count) = count(&message["app_badge"]).or_else(|| count(&content["app_badge"])) {
        notification = with_badge(notification, count);
    }
    if is_kept("data", &content["data"]) {
        notification.payload = content["data"].clone();
    }
    Some(notification)
}

fn with_badge(notification: Notification, count: u64) -> Notification {
    notification.with_badge(count.try_into().unwrap_or(u32::MAX))
}

fn is_kept(key: &str, value: &Value) -> bool {
    let is_kept = json::is_storable(value);
    if !is_kept {
        tracing::warn!(
            key,
            "left a key out of the notification in a push: it is nested too deeply"
        );
    }
    is_kept
}
