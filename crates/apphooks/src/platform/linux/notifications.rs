//! `org.freedesktop.Notifications`, on the app's one lasting connection.

use std::collections::HashMap;

use apphooks_core::lifecycle::Input;
use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender};
use futures_lite::{StreamExt, future};
use zbus::{Connection, Message, Proxy, Variant, fdo};

use super::{bus::proxy, services::Context};
use crate::{
    Activation, ActivationKind, ActivationToken, Notification, NotificationAction,
    NotificationResponse, NotifyError, reply::Responder,
};

const SERVER: &str = "org.freedesktop.Notifications";
const DEFAULT_ACTION: &str = "default";

pub(super) enum Job {
    Post(Notification, Responder<(), NotifyError>),
    Signal(Message),
}

/// Signals join the jobs, so that none is handled before the reply that gives its number.
pub(super) type Jobs = (UnboundedSender<Job>, UnboundedReceiver<Job>);

/// A server's number for a notification. A server that restarts counts from 1 again.
#[derive(PartialEq, Eq, Hash)]
struct Number {
    server: String,
    number: u32,
}

impl Number {
    fn in_message(message: &Message, number: u32) -> Self {
        let server = message.header().sender().map(ToString::to_string).unwrap_or_default();
        Self { server, number }
    }
}

struct Shown {
    notification: Notification,
    token: Option<ActivationToken>,
}

struct Client<'a> {
    server: Proxy<'static>,
    shown: HashMap<Number, Shown>,
    context: &'a Context,
}

pub(super) async fn serve(bus: &Connection, (sender, mut jobs): Jobs, context: &Context) {
    let served = async {
        let server = proxy(bus, SERVER, "/org/freedesktop/Notifications", SERVER).await?;
        let signals = server.receive_all_signals().await?;
        let forward = signals.for_each(|signal| drop(sender.unbounded_send(Job::Signal(signal))));
        let mut client = Client { server, shown: HashMap::new(), context };
        future::or(forward, client.work(&mut jobs)).await;
        zbus::Result::Ok(())
    };
    let why =
        served.await.map_or_else(|error| error.to_string(), |()| "the session bus has gone".into());
    refuse_all((sender, jobs), why).await;
}

pub(super) async fn refuse_all((_, mut jobs): Jobs, why: String) {
    while let Some(job) = jobs.next().await {
        if let Job::Post(_, responder) = job {
            responder.respond(Err(NotifyError::Unavailable(why.clone())));
        }
    }
}

impl Client<'_> {
    async fn work(&mut self, jobs: &mut UnboundedReceiver<Job>) {
        while let Some(job) = jobs.next().await {
            match job {
                Job::Post(notification, responder) => {
                    responder
                        .respond(self.post(notification).await.map_err(|error| explain(&error)));
                }
                Job::Signal(signal) => {
                    if let Err(error) = self.handle(&signal) {
                        tracing::warn!("cannot read a signal of the notification server: {error}");
                    }
                }
            }
        }
    }

    async fn post(&mut self, notification: Notification) -> zbus::Result<()> {
        let reply = self.server.call_method("GetCapabilities", &()).await?;
        let capabilities: Vec<String> = reply.body().deserialize()?;
        let server = Number::in_message(&reply, 0).server;
        self.shown.retain(|number, _| number.server == server);

        let mut same_id =
            self.shown.iter().filter(|(_, shown)| shown.notification.id() == notification.id());
        let replaces = same_id.next().map_or(0, |(number, _)| number.number);
        let mut body = without_nul(notification.body());
        if capabilities.iter().any(|capability| capability == "body-markup") {
            body = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        }
        let manifest = &self.context.manifest;
        let arguments = (
            without_nul(manifest.name()),
            replaces,
            manifest.icon().unwrap_or_default(),
            without_nul(notification.title()),
            body,
            vec![DEFAULT_ACTION, "Open"],
            HashMap::from([("desktop-entry", Variant::from(manifest.id().as_str()))]),
            -1_i32,
        );

        let reply = self.server.call_method("Notify", &arguments).await?;
        self.shown.remove(&Number { server, number: replaces });
        let number = Number::in_message(&reply, reply.body().deserialize()?);
        self.shown.insert(number, Shown { notification, token: None });
        Ok(())
    }

    /// Some servers broadcast, so most signals may be about other apps' notifications.
    fn handle(&mut self, signal: &Message) -> zbus::Result<()> {
        match signal.header().member().map(zbus::names::MemberName::as_str) {
            Some("ActivationToken") => {
                let (number, token): (u32, String) = signal.body().deserialize()?;
                if let Some(shown) = self.shown.get_mut(&Number::in_message(signal, number)) {
                    shown.token = ActivationToken::new(token);
                }
            }
            Some("ActionInvoked") => {
                let (number, action): (u32, String) = signal.body().deserialize()?;
                if action == DEFAULT_ACTION
                    && let Some(shown) = self.shown.get_mut(&Number::in_message(signal, number))
                {
                    let response = NotificationResponse::new(
                        shown.notification.clone(),
                        NotificationAction::Default,
                    );
                    let activation = Activation::new(ActivationKind::Notification(response));
                    self.context
                        .input(Input::Activation(activation.with_token(shown.token.take())));
                }
            }
            Some("NotificationClosed") => {
                let (number, _reason): (u32, u32) = signal.body().deserialize()?;
                self.shown.remove(&Number::in_message(signal, number));
            }
            _ => {}
        }
        Ok(())
    }
}

/// The bus disconnects whoever sends a NUL in a string.
fn without_nul(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}

fn explain(error: &zbus::Error) -> NotifyError {
    match error {
        zbus::Error::FDO(error)
            if matches!(**error, fdo::Error::ServiceUnknown(_) | fdo::Error::NameHasNoOwner(_)) =>
        {
            NotifyError::Unavailable("no notification server runs; start one, such as dunst".into())
        }
        other => NotifyError::Refused(other.to_string()),
    }
}
