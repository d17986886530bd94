//! Notifications through the portal. A Flatpak has no other way, and elsewhere the portal lets a
//! click start a closed app.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use futures_lite::{Stream, StreamExt};
use zbus::{Connection, Message, OwnedVariant, Variant};

use super::{
    Work,
    content::{Clicks, Markup, content, read_target},
    is_desktop, without_nul,
};
use crate::{
    Notification,
    platform::{
        linux::{
            bus::{Names, ask_bus, proxy},
            portal::{PORTAL, PORTAL_PATH},
            services::Context,
        },
        package::Package,
    },
    port::{Payload, PlatformEvent, Response},
};

const INTERFACE: &str = "org.freedesktop.portal.Notification";
/// Plasma's back end until 6.6, and the one for notifications from 6.7 on.
const KDE: &str = "org.freedesktop.impl.portal.desktop.kde";
const PLASMA_NOTIFY: &str = "org.freedesktop.impl.portal.desktop.plasmanotify";
/// A portal that is set up wrongly takes half a minute to say so.
const REGISTER_LIMIT: Duration = Duration::from_secs(2);
/// After that timeout, notifications go to the plain server for this long.
const RETRY_PAUSE: Duration = Duration::from_secs(5);

pub(super) struct Portal<'a> {
    bus: &'a Connection,
    context: &'a Context,
    /// The portal process that was last sent the app's id, and whether it accepted the id. Each
    /// process accepts it only once.
    registration: Option<(Option<String>, bool)>,
    timed_out: Option<Instant>,
}

impl<'a> Portal<'a> {
    pub(super) fn new(bus: &'a Connection, context: &'a Context) -> Self {
        Self { bus, context, registration: None, timed_out: None }
    }

    pub(super) async fn clicks(&self) -> zbus::Result<impl Stream<Item = Work> + use<>> {
        let portal = proxy(self.bus, PORTAL, PORTAL_PATH, INTERFACE).await?;
        Ok(portal.receive_signal("ActionInvoked").await?.map(Work::PortalClick))
    }

    pub(super) fn handle_click(&self, signal: &Message) -> zbus::Result<()> {
        let (_id, _action, values): (String, String, Vec<OwnedVariant>) =
            signal.body().deserialize()?;
        let target = values.first().and_then(|target| <&str>::try_from(target).ok());
        if let Some((id, action)) = target.and_then(read_target) {
            let response = Response { id, action, token: None, remote: None };
            self.context.send(PlatformEvent::Deliver(Payload::Response(response).into()));
        }
        Ok(())
    }

    /// Registers the app if needed, and returns whether the portal knows the app's id. Without the
    /// id, the portal shows notifications but loses their clicks.
    pub(super) async fn knows_app(&mut self, names: &Names) -> bool {
        // The portal identifies a sandboxed app by itself, and refuses a registration.
        if !names.has(PORTAL) || Package::get().is_sandbox() {
            return names.has(PORTAL);
        }
        let owner = async |bus| ask_bus(bus, "GetNameOwner", &PORTAL).await.ok();
        let now = owner(self.bus).await;
        if self.registration.as_ref().is_none_or(|(told, _)| *told != now) {
            if self.timed_out.is_some_and(|time| time.elapsed() < RETRY_PAUSE) {
                return false;
            }
            let Some(is_known) = self.register().await else {
                self.timed_out = Some(Instant::now());
                return false;
            };
            self.registration = Some((owner(self.bus).await, is_known));
        }
        self.registration.as_ref().is_some_and(|(_, is_known)| *is_known)
    }

    /// Returns whether the portal accepted the app's id, or `None` if it does not answer in time.
    async fn register(&self) -> Option<bool> {
        let arguments = (self.context.manifest.id().as_str(), HashMap::<&str, Variant>::new());
        let registry = Some("org.freedesktop.host.portal.Registry");
        let call =
            self.bus.call_method(Some(PORTAL), PORTAL_PATH, registry, "Register", &arguments);
        Some(match self.context.runtime.timeout(REGISTER_LIMIT, call).await.ok()? {
            Ok(_) => true,
            // The portal may have accepted an earlier call after our timeout.
            Err(error) => error.to_string().contains("already associated"),
        })
    }

    /// `server` is what the plain server does with markup, if the app can see one.
    pub(super) async fn show(
        &self,
        notification: &Notification,
        clicks: Clicks,
        server: Option<Markup>,
        names: &Names,
    ) -> zbus::Result<()> {
        if may_be_old_plasma(names) {
            self.withdraw(notification.id()).await?;
        }
        // The other back ends pass the body on as it is.
        let in_sandbox_on = |desktop| Package::get().is_sandbox() && is_desktop(desktop);
        // Budgie and GNOME Flashback also call themselves GNOME, but have no GNOME Shell.
        let is_on_shell =
            in_sandbox_on("GNOME") && !is_desktop("Budgie") && !is_desktop("GNOME-Flashback");
        let markup = match server {
            _ if names.has(PLASMA_NOTIFY) || is_on_shell => Markup::Ignored,
            Some(markup) if !in_sandbox_on("KDE") => markup,
            _ => Markup::Unknown,
        };
        let content = content(notification, clicks, markup, self.context);
        self.call("AddNotification", &(without_nul(notification.id()), content)).await
    }

    pub(super) async fn withdraw(&self, id: &str) -> zbus::Result<()> {
        self.call("RemoveNotification", &without_nul(id)).await
    }

    async fn call(
        &self,
        method: &str,
        arguments: &(impl serde::Serialize + zbus::DynamicType),
    ) -> zbus::Result<()> {
        self.bus
            .call_method(Some(PORTAL), PORTAL_PATH, Some(INTERFACE), method, arguments)
            .await
            .map(drop)
    }
}

/// Whether the portal may use Plasma's back end from before 6.7. That back end starts no closed
/// app, and adds a second notification instead of replacing one. A sandbox cannot tell the two back
/// ends apart.
pub(super) fn may_be_old_plasma(names: &Names) -> bool {
    !names.has(PLASMA_NOTIFY) && (names.is_running(KDE) || is_desktop("KDE"))
}
