//! Notifications: through a service that can start the app on a click, or else the plain server.

mod badge;
mod client;
mod content;
mod portal;
mod server;
mod settings;
mod shell;

use client::Client;
pub(super) use content::{ACTION, read_target};
use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender};
use futures_lite::{StreamExt, future};
pub(super) use server::NAME as SERVER;
use zbus::{Connection, Message};

use super::{
    bus::owner_changes,
    portal::PORTAL,
    services::{Connecting, Context},
};
use crate::{
    Capabilities, Notification, NotifyError, Permission,
    port::{Answer, NotificationCall, PlatformEvent},
};

pub(super) enum Work {
    Call(NotificationCall),
    Signal(Message),
    PortalClick(Message),
    /// The service with this name has come, gone or been replaced.
    NewOwner(String),
    /// The process is about to end. It waits a moment for the answer.
    Exit(Answer<()>),
}

/// Signals go into the queue of calls, so that no signal is handled before the reply that gives its
/// notification's number.
pub(super) type Queue = (UnboundedSender<Work>, UnboundedReceiver<Work>);

pub(super) async fn serve(
    bus: &Connection,
    (sender, mut queue): Queue,
    connecting: Connecting,
    context: &Context,
) {
    let served = async {
        let mut client = Client::connect(bus, context).await?;
        let mut work = client.server.signals().await?.or(client.portal.clicks().await?).boxed();
        for name in [SERVER, shell::NAME, PORTAL, badge::DOCK] {
            work = work.or(owner_changes(bus, name).await?.map(Work::NewOwner)).boxed();
        }
        let forward = work.for_each(|work| drop(sender.unbounded_send(work)));
        future::or(forward, async {
            client.report_permission().await;
            drop(connecting);
            client.badge.restore().await;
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

/// Replaces each NUL, because the bus disconnects a client that sends one in a string.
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

fn is_desktop(name: &str) -> bool {
    std::env::var("XDG_CURRENT_DESKTOP")
        .is_ok_and(|all| all.split(':').any(|it| it.eq_ignore_ascii_case(name)))
}
