//! `org.freedesktop.Application`: how launchers reach, and start, the app.

use std::{collections::HashMap, path::Path, time::Duration};

use futures_channel::oneshot;
use zbus::{Connection, OwnedVariant, connection, fdo};

use super::{
    notifications,
    push::Connector,
    services::{CALL_LIMIT, Context},
};
use crate::{
    Activation, ActivationKind, ActivationToken, AppId, Target,
    port::{Answer, Incoming, Offer, Payload, PlatformEvent, Refusal, Response, Sender},
};

/// Shorter than a caller's timeout, so that no caller reports a failure for a call that is then
/// delivered.
const ANSWER_LIMIT: Duration = Duration::from_secs(20);

type PlatformData = HashMap<String, OwnedVariant>;

/// Connects to a session bus, serves the interface, and then asks for the app's name.
pub(super) async fn connect(
    bus: connection::Builder<'_>,
    context: &Context,
    connector: &Connector,
) -> zbus::Result<Connection> {
    let id = context.manifest.id();
    let bus = connector
        .export(bus)
        .method_timeout(CALL_LIMIT)
        .serve_at(object_path(id), Application(context.clone()))
        .build()
        .await?;
    // With no flags, the request takes the name from nobody, and is queued until the owner has
    // gone. The bus may not have noticed yet that an earlier copy was killed.
    if let Err(error) =
        bus.request_name_with_flags(id.as_str(), fdo::RequestNameFlags::empty()).await
    {
        tracing::warn!("cannot own `{id}` on the session bus: {error}");
    }
    Ok(bus)
}

/// Gives up the name, so that the bus starts a new process for later calls.
pub(super) async fn release_name(bus: &Connection, context: &Context) {
    if let Err(error) = bus.release_name(context.manifest.id().as_str()).await {
        tracing::debug!("cannot release the app's name: {error}");
    }
    // Calls are served in order. So once this call to ourselves is answered, the app has kept all
    // earlier calls.
    let (own_name, peer) =
        (bus.unique_name().map(|name| name.as_str()), "org.freedesktop.DBus.Peer");
    let path = object_path(context.manifest.id());
    if let Err(error) = bus.call_method(own_name, &*path, Some(peer), "Ping", &()).await {
        tracing::debug!("cannot wait for the last calls: {error}");
    }
}

/// Sends the app a delivery that the system will not send again, and returns once it is written.
pub(super) async fn deliver(payload: Payload, context: &Context) -> fdo::Result<()> {
    let (sender, kept) = oneshot::channel();
    let on_kept = Some(Answer::optional(|answer| _ = sender.send(answer)));
    context.send(PlatformEvent::Deliver(Incoming { on_kept, ..payload.into() }));
    let answer = kept.await.ok().flatten().unwrap_or(Err(Refusal::Exiting));
    answer.map_err(|refusal| fdo::Error::Failed(refusal.to_string()))
}

fn object_path(id: &AppId) -> String {
    format!("/{}", id.as_str().replace('.', "/").replace('-', "_"))
}

struct Application(Context);

// `spawn = false` keeps calls in order.
#[zbus::interface(name = "org.freedesktop.Application", spawn = false)]
impl Application {
    async fn activate(&self, platform_data: PlatformData) -> fdo::Result<()> {
        self.offer(ActivationKind::Launch, &platform_data).await
    }

    async fn open(&self, uris: Vec<String>, platform_data: PlatformData) -> fdo::Result<()> {
        let uris = uris.iter().filter(|uri| !uri.is_empty());
        let targets: Vec<_> = uris.map(|uri| Target::parse(uri, Path::new("/"))).collect();
        let kind =
            if targets.is_empty() { ActivationKind::Launch } else { ActivationKind::Open(targets) };
        self.offer(kind, &platform_data).await
    }

    async fn activate_action(
        &self,
        action_name: String,
        parameter: Vec<OwnedVariant>,
        platform_data: PlatformData,
    ) -> fdo::Result<()> {
        let invalid = |why| fdo::Error::InvalidArgs(format!("the action `{action_name}` {why}"));
        if action_name.starts_with(notifications::ACTION) {
            let target = parameter.first().and_then(|target| <&str>::try_from(target).ok());
            let (id, action) = target
                .and_then(notifications::read_target)
                .ok_or_else(|| invalid("needs a target"))?;
            let response = Response { id, action, token: token(&platform_data), remote: None };
            return deliver(Payload::Response(response), &self.0).await;
        }
        let shortcut =
            self.0.manifest.shortcut(&action_name).ok_or_else(|| invalid("does not exist"))?;
        if !parameter.is_empty() {
            return Err(invalid("takes no parameter"));
        }
        self.offer(ActivationKind::Shortcut(shortcut.clone()), &platform_data).await
    }
}

fn token(platform_data: &PlatformData) -> Option<ActivationToken> {
    ["activation-token", "desktop-startup-id"]
        .into_iter()
        .find_map(|key| ActivationToken::new(<&str>::try_from(platform_data.get(key)?).ok()?))
}

impl Application {
    /// Offers an activation to the app, and returns once the app has handled or written it.
    async fn offer(&self, kind: ActivationKind, platform_data: &PlatformData) -> fdo::Result<()> {
        let (caller, mut answer) = oneshot::channel();
        let activation = Some(Activation::new(kind).with_token(token(platform_data)));
        let sender = Box::new(Caller(caller));
        self.0.send(PlatformEvent::Offer(Offer { activation, id: None, sender }));

        let answered = if let Ok(answered) = self.0.runtime.timeout(ANSWER_LIMIT, &mut answer).await
        {
            answered.unwrap_or(Err(Refusal::Exiting))
        } else {
            answer.close();
            let just_in_time = answer.try_recv().ok().flatten();
            just_in_time.ok_or_else(|| fdo::Error::TimedOut("the app does not answer".into()))?
        };
        answered.map_err(|refusal| fdo::Error::Failed(refusal.to_string()))
    }
}

struct Caller(oneshot::Sender<Result<(), Refusal>>);

impl Sender for Caller {
    fn is_waiting(&mut self) -> bool {
        !self.0.is_canceled()
    }

    fn answer(self: Box<Self>, answer: Result<(), Refusal>) {
        // A caller that has given up has its error already.
        self.0.send(answer).ok();
    }
}
