//! The commands for notifications. `types.ts` declares the same JSON shapes.

use apphooks::{App, Button, Notification, Permission, Sound, Urgency};
use serde::Deserialize;
use serde_json::{Value, json};
use tauri::{State, command};

use super::trigger::PageTrigger;
use crate::{Error, WithOption, categories::Categories};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct PageNotification {
    id: String,
    title: String,
    subtitle: Option<String>,
    body: Option<String>,
    icon: Option<String>,
    thread: Option<String>,
    category: Option<String>,
    sound: Option<String>,
    silent: Option<bool>,
    urgency: Option<Urgency>,
    badge: Option<u32>,
    buttons: Option<Vec<PageButton>>,
    #[serde(default)]
    payload: Value,
}

/// A button from a page. It has no link, because a link would let the page open private routes.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct PageButton {
    id: String,
    title: String,
    reply_placeholder: Option<String>,
    foreground: Option<bool>,
}

#[derive(Deserialize)]
pub(super) struct PageCategory {
    id: String,
    buttons: Vec<PageButton>,
}

impl From<PageButton> for Button {
    fn from(PageButton { id, title, reply_placeholder, foreground }: PageButton) -> Self {
        let button = Self::new(id, title).with(reply_placeholder, Self::with_reply);
        if foreground == Some(true) { button.with_foreground() } else { button }
    }
}

impl PageNotification {
    fn check(self, categories: &Categories) -> Result<Notification, Error> {
        let sound = if self.silent == Some(true) {
            Some(Sound::Silent)
        } else {
            self.sound.map(Sound::Named)
        };
        let notification = Notification::new(self.id, self.title)
            .with(self.subtitle, Notification::with_subtitle)
            .with(self.body, Notification::with_body)
            .with(self.icon, Notification::with_icon)
            .with(self.thread, Notification::with_thread)
            .with(self.category, Notification::with_category)
            .with(sound, Notification::with_sound)
            .with(self.urgency, Notification::with_urgency)
            .with(self.badge, Notification::with_badge)
            .with_buttons(self.buttons.into_iter().flatten().map(Button::from));
        Ok(categories
            .add_buttons(notification.with_payload(&self.payload).map_err(Error::invalid)?))
    }
}

pub(crate) fn describe_notification(notification: &Notification) -> Value {
    json!({
        "id": notification.id(),
        "title": notification.title(),
        "subtitle": notification.subtitle(),
        "body": notification.body(),
        "thread": notification.thread(),
        "category": notification.category(),
        "link": notification.link(),
        "payload": notification.payload::<Value>().ok(),
    })
}

fn permission_name(permission: Permission) -> &'static str {
    match permission {
        Permission::Granted => "granted",
        Permission::Denied => "denied",
        Permission::Unavailable => "unavailable",
        _ => "undetermined",
    }
}

#[command]
pub(super) async fn post_notification(
    app: State<'_, App>,
    categories: State<'_, Categories>,
    notification: PageNotification,
) -> Result<(), Error> {
    Ok(app.notifications().post(notification.check(&categories)?).await?)
}

/// Returns when the notification first fires, in milliseconds since the Unix epoch.
#[command]
pub(super) fn schedule_notification(
    app: State<'_, App>,
    categories: State<'_, Categories>,
    notification: PageNotification,
    trigger: PageTrigger,
) -> Result<i64, Error> {
    let first = app.notifications().schedule(notification.check(&categories)?, trigger.check()?)?;
    Ok(first.as_millisecond())
}

#[command]
pub(super) fn register_categories(
    known: State<'_, Categories>,
    categories: Vec<PageCategory>,
) -> Result<(), Error> {
    categories.into_iter().try_for_each(|PageCategory { id, buttons }| {
        known.register(id, buttons.into_iter().map(Button::from).collect())
    })
}

#[command]
pub(super) fn pending_notifications(app: State<'_, App>) -> Vec<Value> {
    let pending = app.notifications().pending().into_iter();
    pending
        .map(|it| json!({"at": it.at.as_millisecond(), "notification": describe_notification(&it.notification)}))
        .collect()
}

#[command]
pub(super) fn remove_pending_notifications(app: State<'_, App>, ids: Vec<String>) {
    for id in ids {
        app.notifications().remove_pending(&id);
    }
}

#[command]
pub(super) fn delivered_notifications(app: State<'_, App>) -> Vec<Value> {
    app.notifications().delivered().iter().map(describe_notification).collect()
}

#[command]
pub(super) async fn remove_delivered_notifications(
    app: State<'_, App>,
    ids: Vec<String>,
) -> Result<(), Error> {
    for id in ids {
        app.notifications().remove_delivered(&id).await?;
    }
    Ok(())
}

#[command]
pub(super) fn notification_permission(app: State<'_, App>) -> &'static str {
    permission_name(app.notifications().permission())
}

#[command]
pub(super) async fn request_notification_permission(
    app: State<'_, App>,
) -> Result<&'static str, Error> {
    Ok(permission_name(app.notifications().request_permission().await?))
}

#[command]
pub(super) async fn set_badge(app: State<'_, App>, count: u32) -> Result<(), Error> {
    Ok(app.notifications().set_badge(count).await?)
}
