//! The pushes and clicks that the service worker has stored, and the choice of the leading tab.
//!
//! A worker cannot write to the store's log. So each of its deliveries stays in `IndexedDB` until
//! the app is done with it.

use std::{cell::Cell, sync::Arc};

use jiff::Timestamp;
use js_sys::Function;
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::{Page, callback, notifications};
use crate::{
    Activation, ActivationKind, DeliveryId, Manifest, Notification, NotificationAction,
    NotificationResponse, PushMessage,
    port::{Answer, Incoming, PageEvent, Payload, PlatformEvent, Push, Stored, describe},
};

#[wasm_bindgen(module = "/src/platform/web/inbox.js")]
extern "C" {
    #[wasm_bindgen(js_name = openInbox)]
    fn open_inbox(
        scope: &str,
        tab: &str,
        settings: &str,
        on_items: &Function,
        on_lead: &Function,
        on_error: &Function,
    );
    #[wasm_bindgen(js_name = removeItem)]
    fn remove_item(key: u32);
    #[wasm_bindgen(js_name = closeInbox)]
    pub(super) fn close();
}

/// `Item` in `inbox.js` has the same shape.
#[derive(Deserialize)]
struct Item {
    key: u32,
    id: DeliveryId,
    at: i64,
    content: Content,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Content {
    Push { bytes: Vec<u8>, is_alert_shown: bool },
    Response { shown: Shown, action: NotificationAction },
}

/// What a notification of the browser stands for.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Shown {
    /// The app has shown the notification that has this JSON.
    Notification(String),
    /// The worker has shown the notification in the push with this id.
    Alert { id: DeliveryId, bytes: Vec<u8> },
}

/// Opens the inbox. `on_start` receives the deliveries that have waited for this tab, even if there
/// are none.
pub(super) fn open(page: &Arc<Page>, on_start: fn(&Page, Vec<Incoming>)) {
    let (taker, leader, handler) = (Arc::clone(page), Arc::clone(page), Cell::new(on_start));
    let on_items = callback(Box::new(move |items| {
        let items = items.unchecked_into::<js_sys::Array>();
        let read = items.iter().filter_map(|item| read(&taker, &item.as_string()?));
        handler.replace(Page::deliver)(&taker, read.collect());
    }));
    let on_lead = callback(Box::new(move |leads| leader.send(PageEvent::Leads(leads.is_truthy()))));
    let on_error = callback(Box::new(|error| {
        tracing::error!(
            "cannot use the browser's store of pushes and clicks: {}",
            describe(&error)
        );
    }));
    let settings = notifications::worker_settings(&page.manifest);
    open_inbox(&page.addresses.base, &page.tab.id(), &settings, &on_items, &on_lead, &on_error);
}

pub(super) fn is_foreground(incoming: &Incoming, manifest: &Manifest) -> bool {
    matches!(&incoming.payload, Payload::Activation(it) if it.is_foreground(manifest))
}

/// Parses an item. An unreadable item stays in the inbox, for the release that wrote it.
fn read(page: &Page, json: &str) -> Option<Incoming> {
    let item = serde_json::from_str(json);
    let Item { key, id, at, content } =
        item.inspect_err(|error| tracing::error!("cannot read a push or a click: {error}")).ok()?;
    let on_done = Answer::optional(move |done| done.into_iter().for_each(|()| remove_item(key)));
    let payload = match content {
        Content::Push { bytes, is_alert_shown } => {
            Payload::Push(Push { id: Some(push_id(id)), bytes, is_alert_shown })
        }
        Content::Response { shown, action } => {
            let Some(notification) = notification_of(page, shown) else {
                tracing::warn!("dropped a response to a notification that is not ours");
                on_done.give(());
                return None;
            };
            page.mailbox.send(PlatformEvent::NotificationGone(notification.id().into()));
            let response = NotificationResponse::new(notification, action);
            Payload::Activation(Activation::new(ActivationKind::Notification(response)))
        }
    };
    let at = Timestamp::from_millisecond(at).unwrap_or_default();
    Some(Incoming { stored: Some(Stored { id, at, on_done }), ..payload.into() })
}

fn notification_of(page: &Page, shown: Shown) -> Option<Notification> {
    let notification = match shown {
        Shown::Notification(json) => serde_json::from_str(&json).ok()?,
        Shown::Alert { id, bytes } => {
            PushMessage::new(push_id(id), bytes).localized(&page.manifest).notification()?
        }
    };
    // Declarative Web Push names a whole URL, and the router knows nothing of the app's base.
    let link = notification.link().and_then(|url| page.addresses.link_of(url));
    Some(link.into_iter().fold(notification, Notification::with_link))
}

/// Returns a push's id. The worker uses the same text as the tag of the push's notification.
fn push_id(id: DeliveryId) -> String {
    format!("apphooks-push-{}", id.get())
}
