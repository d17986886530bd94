//! GNOME Shell and the portal, which start a closed app on a click, through `ActivateAction`.

use std::{collections::HashMap, time::Duration};

use zbus::{Connection, Variant};

use super::{body_of, title_of, without_nul};
use crate::{
    Notification, NotificationAction, Urgency,
    platform::linux::{
        bus::Names,
        portal::{PORTAL, PORTAL_PATH, is_flatpak},
        services::Context,
    },
};

/// No shortcut has a dot in its id.
pub(in crate::platform::linux) const ACTION: &str = "apphooks.respond";
const SHELL: &str = "org.gtk.Notifications";
const SHELL_PATH: &str = "/org/gtk/Notifications";
const PORTAL_INTERFACE: &str = "org.freedesktop.portal.Notification";
/// A portal that is set up wrongly takes half a minute to say so.
const PORTAL_LIMIT: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
enum Service {
    Shell,
    Portal,
}

pub(super) struct Launching<'a> {
    bus: &'a Connection,
    context: &'a Context,
    /// The portal can be told only once.
    portal_knows_us: Option<bool>,
}

impl<'a> Launching<'a> {
    pub(super) fn new(bus: &'a Connection, context: &'a Context) -> Self {
        Self { bus, context, portal_knows_us: None }
    }

    pub(super) async fn is_usable(&mut self, names: &Names) -> bool {
        self.service(names).await.is_some()
    }

    /// Returns whether a service has taken it.
    pub(super) async fn show(&mut self, notification: &Notification, names: &Names) -> bool {
        let (app, id) = (self.context.manifest.id().as_str(), without_nul(notification.id()));
        let (content, method) = (self.content(notification), "AddNotification");
        let added = match self.service(names).await {
            Some(Service::Shell) => {
                self.bus
                    .call_method(Some(SHELL), SHELL_PATH, Some(SHELL), method, &(app, id, content))
                    .await
            }
            Some(Service::Portal) => {
                self.bus
                    .call_method(
                        Some(PORTAL),
                        PORTAL_PATH,
                        Some(PORTAL_INTERFACE),
                        method,
                        &(id, content),
                    )
                    .await
            }
            None => return false,
        };
        added
            .inspect_err(|error| tracing::debug!("a click will not start the app: {error}"))
            .is_ok()
    }

    pub(super) async fn withdraw(&mut self, id: &str, names: &Names) {
        let (app, id, method) =
            (self.context.manifest.id().as_str(), without_nul(id), "RemoveNotification");
        let removed = match self.service(names).await {
            Some(Service::Shell) => {
                self.bus.call_method(Some(SHELL), SHELL_PATH, Some(SHELL), method, &(app, id)).await
            }
            Some(Service::Portal) => {
                self.bus
                    .call_method(Some(PORTAL), PORTAL_PATH, Some(PORTAL_INTERFACE), method, &id)
                    .await
            }
            None => return,
        };
        // It may never have had this one.
        if let Err(error) = removed {
            tracing::debug!("a notification was not removed: {error}");
        }
    }

    async fn service(&mut self, names: &Names) -> Option<Service> {
        if names.is_running(SHELL) {
            return Some(Service::Shell);
        }
        if self.portal_knows_us.is_none() && names.has(PORTAL) {
            self.portal_knows_us = Some(is_flatpak() || self.introduce().await);
        }
        (self.portal_knows_us == Some(true)).then_some(Service::Portal)
    }

    /// A portal that does not know the app's id shows its notifications, and loses their clicks.
    async fn introduce(&self) -> bool {
        let arguments = (self.context.manifest.id().as_str(), HashMap::<&str, Variant>::new());
        let registry = Some("org.freedesktop.host.portal.Registry");
        let call =
            self.bus.call_method(Some(PORTAL), PORTAL_PATH, registry, "Register", &arguments);
        matches!(self.context.runtime.timeout(PORTAL_LIMIT, call).await, Ok(Ok(_)))
    }

    fn content(&self, notification: &Notification) -> HashMap<&'static str, Variant<'static>> {
        let action = || Variant::from(format!("app.{ACTION}"));
        let target = |button: Option<&str>| {
            Variant::from(serde_json::json!([notification.id(), button]).to_string())
        };
        let priority = match notification.urgency() {
            Urgency::Low => "low",
            Urgency::High => "high",
            Urgency::Critical => "urgent",
            _ => "normal",
        };
        let buttons = self.context.manifest.buttons_of(notification).iter().map(|button| {
            let label = without_nul(button.title()).into();
            HashMap::from([
                ("label", label),
                ("action", action()),
                ("target", target(Some(button.id()))),
            ])
        });
        let mut content = HashMap::from([
            ("title", title_of(notification, self.context).into()),
            ("body", body_of(notification).into()),
            ("priority", priority.into()),
            ("default-action", action()),
            ("default-action-target", target(None)),
            ("buttons", buttons.collect::<Vec<_>>().into()),
        ]);
        // The portal takes no path.
        if let Some(name) = notification
            .icon()
            .or(self.context.manifest.icon())
            .filter(|icon| !icon.starts_with('/'))
        {
            content.insert("icon", ("themed", Variant::from(vec![without_nul(name)])).into());
        }
        content
    }
}

/// The id and the action that a target stands for.
pub(in crate::platform::linux) fn read_target(
    target: &str,
) -> Option<(String, NotificationAction)> {
    let (id, button): (String, Option<String>) = serde_json::from_str(target).ok()?;
    Some((id, button.map_or(NotificationAction::Default, NotificationAction::Button)))
}
