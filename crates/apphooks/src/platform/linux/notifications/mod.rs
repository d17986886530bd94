//! Notifications: through a service that can start the app on a click, or else the plain server.

mod launching;
mod server;
mod settings;

use std::collections::HashMap;

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender};
use futures_lite::{StreamExt, future};
use launching::Launching;
pub(super) use launching::{ACTION, read_target};
use server::Server;
use zbus::{Connection, Message, Variant};

use super::{
    bus::Names,
    push,
    services::{Connecting, Context},
    timer,
};
use crate::{
    Capabilities, Notification, NotifyError, Permission,
    port::{Lifetime, NotificationCall, PlatformEvent},
};

pub(super) enum Work {
    Call(NotificationCall),
    Signal(Message),
    /// The server has come, gone or been replaced.
    NewServer,
}

/// Signals join the calls, so that none is handled before the reply that gives its number.
pub(super) type Queue = (UnboundedSender<Work>, UnboundedReceiver<Work>);

struct Client<'a> {
    bus: &'a Connection,
    context: &'a Context,
    server: Server<'a>,
    launching: Launching<'a>,
}

pub(super) async fn serve(
    bus: &Connection,
    (sender, mut queue): Queue,
    connecting: Connecting,
    context: &Context,
) {
    let served = async {
        let server = Server::connect(bus, context).await?;
        let work = server.work().await?;
        let forward = work.for_each(|work| drop(sender.unbounded_send(work)));
        let mut client = Client { bus, context, server, launching: Launching::new(bus, context) };
        future::or(forward, async {
            client.report_permission().await;
            drop(connecting);
            while let Some(work) = queue.next().await {
                client.work(work).await;
            }
        })
        .await;
        zbus::Result::Ok(())
    };
    let why =
        served.await.map_or_else(|error| error.to_string(), |()| "the session bus has gone".into());
    refuse_all((sender, queue), why, context).await;
}

pub(super) async fn refuse_all((_, mut queue): Queue, why: String, context: &Context) {
    context.send(PlatformEvent::Permission(Permission::Unavailable));
    let error = || NotifyError::Unavailable(why.clone());
    while let Some(work) = queue.next().await {
        let Work::Call(call) = work else { continue };
        match call {
            NotificationCall::Show(_, answer) => answer.give(Err(error())),
            NotificationCall::Withdraw(_, answer) | NotificationCall::SetBadge(_, answer) => {
                answer.give(Err(error()));
            }
            NotificationCall::ReadPermission => {}
            NotificationCall::RequestPermission(answer) => answer.give(Ok(Permission::Unavailable)),
            NotificationCall::OpenSettings(answer) => answer.give(settings::open()),
            NotificationCall::Capabilities(answer) => answer.give(Capabilities::empty()),
        }
    }
}

impl Client<'_> {
    async fn call(&mut self, call: NotificationCall) {
        match call {
            NotificationCall::Show(notification, answer) => {
                answer.give(self.show(&notification).await)
            }
            NotificationCall::Withdraw(id, answer) => {
                let removed = self.server.withdraw(&id).await;
                let names = Names::list(self.bus).await;
                if self.can_be_started(&names) {
                    self.launching.withdraw(&id, &names).await;
                }
                answer.give(removed.map_err(|error| server::explain(&error)));
            }
            NotificationCall::SetBadge(count, answer) => {
                answer.give(self.set_badge(count).await.map_err(|error| server::explain(&error)));
            }
            NotificationCall::ReadPermission => _ = self.report_permission().await,
            NotificationCall::RequestPermission(answer) => {
                answer.give(Ok(self.report_permission().await))
            }
            NotificationCall::OpenSettings(answer) => answer.give(settings::open()),
            NotificationCall::Capabilities(answer) => answer.give(self.capabilities().await),
        }
    }

    async fn work(&mut self, work: Work) {
        match work {
            Work::Call(call) => self.call(call).await,
            Work::Signal(signal) => {
                if let Err(error) = self.server.handle(&signal).await {
                    tracing::warn!("cannot read a signal of the notification server: {error}");
                }
            }
            Work::NewServer => {
                self.server.forget_lost().await;
                self.report_permission().await;
            }
        }
    }

    async fn show(&mut self, notification: &Notification) -> Result<Lifetime, NotifyError> {
        let names = Names::list(self.bus).await;
        // Only the plain server has a text field.
        let mut buttons = self.context.manifest.buttons_of(notification).iter();
        let needs_server = buttons.any(|button| button.reply_placeholder().is_some())
            && self.server.capabilities().await.contains(Capabilities::TEXT_REPLIES);
        // With no server behind it, the portal would take the notification and show nothing.
        if !needs_server
            && names.has(server::NAME)
            && self.can_be_started(&names)
            && self.launching.show(notification, &names).await
        {
            self.server
                .withdraw(notification.id())
                .await
                .map_err(|error| server::explain(&error))?;
            return Ok(Lifetime::Lasting);
        }
        self.server.show(notification).await.map_err(|error| server::explain(&error))?;
        Ok(Lifetime::WhileRunning)
    }

    async fn set_badge(&self, count: u32) -> zbus::Result<()> {
        let app = format!("application://{}.desktop", self.context.manifest.id());
        let badge = HashMap::from([
            ("count", Variant::from(i64::from(count))),
            ("count-visible", Variant::from(count > 0)),
        ]);
        let interface = "com.canonical.Unity.LauncherEntry";
        self.bus
            .emit_signal(None::<&str>, "/org/apphooks/Launcher", interface, "Update", &(app, badge))
            .await
    }

    async fn report_permission(&self) -> Permission {
        let has_server = Names::list(self.bus).await.has(server::NAME);
        let permission = if has_server { Permission::Granted } else { Permission::Unavailable };
        self.context.send(PlatformEvent::Permission(permission));
        permission
    }

    async fn capabilities(&mut self) -> Capabilities {
        let names = Names::list(self.bus).await;
        let mut all = self.server.capabilities().await | Capabilities::BADGE;
        let can_be_started = self.can_be_started(&names);
        if can_be_started && names.has(server::NAME) && self.launching.is_usable(&names).await {
            all = (all | Capabilities::RESPONSES_WHILE_CLOSED) - Capabilities::DISMISSALS;
        }
        let has_push = push::is_available(&names);
        all.set(Capabilities::PUSH, has_push);
        all.set(Capabilities::PUSH_WHILE_CLOSED, has_push && can_be_started);
        let has_timers = names.is_running(timer::SYSTEMD);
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

/// The bus disconnects whoever sends a NUL in a string.
fn without_nul(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}

/// Linux has no subtitle, so it is the first line of the body.
fn body_of(notification: &Notification) -> String {
    let lines = [notification.subtitle(), notification.body()].map(without_nul);
    lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// Servers refuse an empty title, which a push may have.
fn title_of(notification: &Notification, context: &Context) -> String {
    without_nul(if notification.title().is_empty() {
        context.manifest.name()
    } else {
        notification.title()
    })
}
