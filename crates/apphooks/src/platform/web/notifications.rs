//! Notifications, their permission, and the badge.

use std::sync::Arc;

use serde_json::{Map, Value, json};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{Page, property, services};
use crate::{
    Button, Capabilities, Manifest, Notification, NotifyError, Permission, Sound, Urgency,
    port::{Lifetime, Mailbox, NotificationCall, PlatformEvent, describe, window},
};

const INTERFACE: &str = "Notification";
const UNSUPPORTED: NotifyError = NotifyError::Unsupported(
    "this page cannot show notifications; serve it over HTTPS, and on an iPhone add it to the Home Screen",
);

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = Notification, js_name = requestPermission)]
    async fn ask_user() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_namespace = navigator, js_name = setAppBadge)]
    async fn set_app_badge(count: u32) -> Result<(), JsValue>;
}

pub(super) fn serve(page: &Arc<Page>, call: NotificationCall) {
    let page = Arc::clone(page);
    spawn_local(async move {
        match call {
            NotificationCall::Show(notification, answer) => answer.give(show(&page, &notification).await),
            NotificationCall::Withdraw(_, answer) if !services::has(INTERFACE) => answer.give(Ok(())),
            NotificationCall::Withdraw(id, answer) => {
                answer.give(services::withdraw(&page.addresses.base, &id).await.map_err(|it| refused(&it)));
            }
            NotificationCall::SetBadge(count, answer) => answer.give(set_badge(count).await),
            NotificationCall::ReadPermission => report_permission(&page.mailbox),
            NotificationCall::RequestPermission(answer) => {
                answer.give(request_permission(&page.mailbox).await);
            }
            NotificationCall::OpenSettings(answer) => answer.give(Err(NotifyError::Unsupported(
                "a page cannot open the browser's settings; point the user to the icon beside the address",
            ))),
            NotificationCall::Capabilities(answer) => answer.give(capabilities()),
        }
    });
}

pub(super) fn report_permission(mailbox: &Mailbox) {
    mailbox.send(PlatformEvent::Permission(permission()));
}

fn permission() -> Permission {
    match property(&property(&window(), INTERFACE), "permission").as_string().as_deref() {
        Some("granted") => Permission::Granted,
        Some("default") => Permission::Undetermined,
        _ => Permission::Denied,
    }
}

async fn request_permission(mailbox: &Mailbox) -> Result<Permission, NotifyError> {
    services::has(INTERFACE).then_some(()).ok_or(UNSUPPORTED)?;
    ask_user().await.map_err(|error| refused(&error))?;
    report_permission(mailbox);
    Ok(permission())
}

async fn show(page: &Page, notification: &Notification) -> Result<Lifetime, NotifyError> {
    services::has(INTERFACE).then_some(()).ok_or(UNSUPPORTED)?;
    if permission() != Permission::Granted {
        return Err(NotifyError::Denied);
    }
    let worker = services::worker(&page.addresses.base).await.map_err(NotifyError::Unavailable)?;
    let (app, id) = (&page.manifest, notification.id());
    let lines =
        [notification.subtitle(), notification.body()].into_iter().filter(|it| !it.is_empty());
    let (actions, foreground) = describe_buttons(notification.buttons(app));
    let options = json!({
        "tag": id,
        "renotify": !id.is_empty(),
        "body": Vec::from_iter(lines).join("\n"),
        "icon": icon_url(notification.icon().or(app.icon())),
        "silent": *notification.sound() == Sound::Silent,
        "requireInteraction": notification.urgency() == Urgency::Critical,
        "actions": actions,
        // As text, because JavaScript would round a large number in the payload.
        "data": {"apphooks": {"shown": {"notification": serde_json::to_string(notification).ok()}, "foreground": foreground}},
    });
    let title = Some(notification.title()).filter(|it| !it.is_empty()).unwrap_or(app.name());
    services::show(&worker, title, &options.to_string()).await.map_err(|error| refused(&error))?;
    Ok(Lifetime::Lasting)
}

/// Returns what the worker needs to show the notification in a push by itself. This is `Settings`
/// in `worker.js`.
pub(super) fn worker_settings(app: &Manifest) -> String {
    let categories = Map::from_iter(app.categories().iter().map(|category| {
        let (actions, foreground) = describe_buttons(category.buttons());
        (category.id().into(), json!({"actions": actions, "foreground": foreground}))
    }));
    json!({"name": app.name(), "icon": icon_url(app.icon()), "categories": categories}).to_string()
}

/// The browser's actions, and the ids of those that bring the app to the front.
fn describe_buttons(buttons: &[Button]) -> (Value, Value) {
    let action = |button: &Button| match button.reply_placeholder() {
        None => json!({"action": button.id(), "title": button.title()}),
        Some(hint) => {
            json!({"action": button.id(), "title": button.title(), "type": "text", "placeholder": hint})
        }
    };
    let foreground = buttons.iter().filter(|button| button.is_foreground()).map(Button::id);
    (buttons.iter().map(action).collect(), foreground.collect())
}

/// Returns the icon if it is a path on the site. A name from a desktop's theme is useless here.
fn icon_url(icon: Option<&str>) -> &str {
    icon.filter(|icon| icon.contains('/')).unwrap_or_default()
}

fn has_badge() -> bool {
    property(&window().navigator(), "setAppBadge").is_function()
}

async fn set_badge(count: u32) -> Result<(), NotifyError> {
    has_badge().then_some(()).ok_or(NotifyError::Unsupported("this browser has no badges"))?;
    set_app_badge(count).await.map_err(|error| refused(&error))
}

fn capabilities() -> Capabilities {
    let notifies = services::has(INTERFACE) && permission() != Permission::Denied;
    let buttons = property(&property(&window(), INTERFACE), "maxActions").as_f64();
    let mut all = Capabilities::empty();
    all.set(
        Capabilities::NOTIFICATIONS
            | Capabilities::DISMISSALS
            | Capabilities::RESPONSES_WHILE_CLOSED,
        notifies,
    );
    all.set(Capabilities::BUTTONS, notifies && buttons.is_some_and(|count| count > 0.0));
    all.set(Capabilities::BADGE, has_badge());
    all.set(Capabilities::PUSH, services::has(super::push::INTERFACE));
    all
}

fn refused(error: &JsValue) -> NotifyError {
    NotifyError::Refused(describe(error))
}
