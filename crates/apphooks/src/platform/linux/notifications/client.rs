//! Chooses the service for each notification.

use std::time::{Duration, Instant};

use zbus::Connection;

use super::{
    SERVER, Work,
    badge::{Badge, DOCK},
    content::Clicks,
    is_desktop,
    portal::{Portal, may_be_old_plasma},
    server::{Server, explain},
    settings,
    shell::{self, Shell},
};
use crate::{
    Capabilities, Notification, Permission,
    platform::{
        linux::{bus::Names, portal::PORTAL, push, services::Context, timer},
        package::Package,
    },
    port::{Lifetime, NotificationCall, PlatformEvent},
};

/// Plasma refuses a notification that repeats the last one within this time.
const REPEAT_TIME: Duration = Duration::from_secs(1);

/// A service that is used in place of the plain server.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Service {
    Shell,
    Portal(Clicks),
}

impl Service {
    fn lifetime(self) -> Lifetime {
        match self {
            Self::Shell | Self::Portal(Clicks::ToApp) => Lifetime::Lasting,
            Self::Portal(Clicks::ToConnection) => Lifetime::WhileRunning,
        }
    }
}

pub(super) struct Client<'a> {
    bus: &'a Connection,
    context: &'a Context,
    pub(super) server: Server<'a>,
    pub(super) portal: Portal<'a>,
    shell: Shell<'a>,
    pub(super) badge: Badge<'a>,
    last_shown: Option<(Notification, Instant, Lifetime)>,
}

impl<'a> Client<'a> {
    pub(super) async fn connect(bus: &'a Connection, context: &'a Context) -> zbus::Result<Self> {
        let (portal, shell) = (Portal::new(bus, context), Shell::new(bus, context));
        let (server, badge) = (Server::connect(bus, context).await?, Badge::load(bus, context));
        Ok(Self { bus, context, server, portal, shell, badge, last_shown: None })
    }

    pub(super) async fn work(&mut self, work: Work) {
        let handled = match work {
            Work::Call(call) => return self.call(call).await,
            Work::Signal(signal) => self.server.handle(&signal).await,
            Work::PortalClick(signal) => self.portal.handle_click(&signal),
            Work::NewOwner(name) if name == DOCK => return self.badge.restore().await,
            Work::NewOwner(_) => {
                self.server.forget_lost().await;
                self.report_permission().await;
                Ok(())
            }
            Work::Exit(_done) => self.server.remove_buttons().await,
        };
        handled.unwrap_or_else(|error| tracing::warn!("a notification service failed: {error}"));
    }

    async fn call(&mut self, call: NotificationCall) {
        match call {
            NotificationCall::Show(notification, answer) => {
                answer.give(self.show_once(*notification).await.map_err(|error| explain(&error)));
            }
            NotificationCall::Withdraw(id, answer) => {
                answer.give(self.withdraw(&id).await.map_err(|error| explain(&error)));
            }
            NotificationCall::SetBadge(count, answer) => {
                answer.give(self.badge.set(count).await.map_err(|error| explain(&error)));
            }
            NotificationCall::ReadPermission => _ = self.report_permission().await,
            NotificationCall::RequestPermission(answer) => {
                answer.give(Ok(self.report_permission().await))
            }
            NotificationCall::OpenSettings(answer) => answer.give(settings::open()),
            NotificationCall::Capabilities(answer) => answer.give(self.capabilities().await),
        }
    }

    async fn service(&mut self, names: &Names) -> Option<Service> {
        let (can_be_started, has_server) = (self.can_be_started(names), names.has(SERVER));
        if can_be_started && names.is_running(shell::NAME) {
            return Some(Service::Shell);
        }
        // The portal shows nothing without a server behind it. But a sandbox cannot see that
        // server.
        let is_only_way = !has_server && Package::get().is_sandbox();
        let clicks = if can_be_started { Clicks::ToApp } else { Clicks::ToConnection };
        let is_wanted = is_only_way || (can_be_started && has_server && !may_be_old_plasma(names));
        (is_wanted && self.portal.knows_app(names).await).then_some(Service::Portal(clicks))
    }

    /// Shows a notification, but skips a repeat that Plasma would refuse. The first one would be
    /// removed before the refusal.
    async fn show_once(&mut self, notification: Notification) -> zbus::Result<Lifetime> {
        if let Some((last, time, lifetime)) = &self.last_shown
            && (*last == notification && time.elapsed() < REPEAT_TIME && is_desktop("KDE"))
        {
            return Ok(*lifetime);
        }
        let lifetime = self.show(&notification).await?;
        self.last_shown = Some((notification, Instant::now(), lifetime));
        Ok(lifetime)
    }

    async fn show(&mut self, notification: &Notification) -> zbus::Result<Lifetime> {
        let names = Names::list(self.bus).await;
        // Only the plain server has a text field.
        let mut buttons = notification.buttons(&self.context.manifest).iter();
        let needs_server = buttons.any(|button| button.reply_placeholder().is_some())
            && self.server.capabilities().await.contains(Capabilities::TEXT_REPLIES);
        if !needs_server && let Some(service) = self.service(&names).await {
            let shown = match service {
                Service::Shell => self.shell.show(notification).await,
                Service::Portal(clicks) => {
                    self.portal.show(notification, clicks, self.server.markup().await, &names).await
                }
            };
            match shown {
                Ok(()) => {
                    return self
                        .server
                        .withdraw(notification.id())
                        .await
                        .map(|()| service.lifetime());
                }
                Err(error) if !names.has(SERVER) => return Err(error),
                Err(error) => tracing::warn!("a click will not start the app: {error}"),
            }
        }
        self.server.show(notification).await.map(|()| Lifetime::WhileRunning)
    }

    async fn withdraw(&mut self, id: &str) -> zbus::Result<()> {
        self.last_shown.take_if(|(last, ..)| last.id() == id);
        let elsewhere = match self.service(&Names::list(self.bus).await).await {
            Some(Service::Shell) => self.shell.withdraw(id).await,
            Some(Service::Portal(_)) => self.portal.withdraw(id).await,
            None => Ok(()),
        };
        // The shell or the portal may never have shown this notification.
        elsewhere.unwrap_or_else(|error| tracing::debug!("nothing was removed there: {error}"));
        self.server.withdraw(id).await
    }

    pub(super) async fn report_permission(&self) -> Permission {
        let names = Names::list(self.bus).await;
        let has_way = names.has(SERVER)
            || (names.is_running(shell::NAME) && self.can_be_started(&names))
            || (names.has(PORTAL) && Package::get().is_sandbox());
        let permission = if has_way { Permission::Granted } else { Permission::Unavailable };
        self.context.send(PlatformEvent::Permission(permission));
        permission
    }

    async fn capabilities(&mut self) -> Capabilities {
        let names = Names::list(self.bus).await;
        let mut all = self.server.capabilities().await | Capabilities::BADGE;
        let service = self.service(&names).await;
        if let Some(service) = service.filter(|it| *it != Service::Shell || !self.shell.has_refused)
        {
            all.set(
                Capabilities::BUTTONS,
                all.contains(Capabilities::BUTTONS) || !names.has(SERVER),
            );
            let starts_app = service == Service::Shell || !may_be_old_plasma(&names);
            all.set(
                Capabilities::RESPONSES_WHILE_CLOSED,
                starts_app && service.lifetime() == Lifetime::Lasting,
            );
            all = (all | Capabilities::NOTIFICATIONS) - Capabilities::DISMISSALS;
        }
        let (has_push, has_timers) = (push::is_available(&names), timer::is_available(&names));
        all.set(Capabilities::PUSH, has_push);
        all.set(Capabilities::PUSH_WHILE_CLOSED, has_push && self.can_be_started(&names));
        all.set(Capabilities::REFRESH_WHILE_CLOSED, has_timers);
        all.set(
            Capabilities::SCHEDULES_WHILE_CLOSED,
            self.context.wakes_for_notifications && has_timers,
        );
        all
    }

    fn can_be_started(&self, names: &Names) -> bool {
        self.context.manifest.is_single_instance()
            && names.can_start(self.context.manifest.id().as_str())
    }
}
