//! `org.freedesktop.Application`: how launchers reach, and start, the app.

use std::{collections::HashMap, path::Path, time::Duration};

use apphooks_core::lifecycle::Refusal;
use futures_channel::oneshot;
use zbus::{Connection, OwnedVariant, connection, fdo};

use super::{
    notifications,
    push::Connector,
    services::{CALL_LIMIT, Context},
};
use crate::{
    Activation, ActivationKind, ActivationToken, AppId, Target,
    platform::{Cause, Reaction},
    runner::{Arrival, Receipt},
};

/// Less than callers wait, so that none reports a failure for a call that is then delivered.
const ANSWER_LIMIT: Duration = Duration::from_secs(20);

type PlatformData = HashMap<String, OwnedVariant>;

/// Connects to the session bus, serves the interface, and then asks for the app's name.
pub(super) async fn connect(context: &Context, connector: &Connector) -> zbus::Result<Connection> {
    let id = context.manifest.id();
    let bus = connector
        .export(connection::Builder::session())
        .method_timeout(CALL_LIMIT)
        .serve_at(object_path(id), Application(context.clone()))
        .build()
        .await?;
    // With no flags, this takes the name from nobody, and gets it when its owner has gone: the bus
    // may not have noticed yet that an earlier copy was killed.
    if let Err(error) =
        bus.request_name_with_flags(id.as_str(), fdo::RequestNameFlags::empty()).await
    {
        tracing::warn!("cannot own `{id}` on the session bus: {error}");
    }
    Ok(bus)
}

/// Gives up the name once the sender of `asked` is dropped, so that the bus starts a new process.
pub(super) async fn release_name_when(
    asked: oneshot::Receiver<()>,
    bus: &Connection,
    context: &Context,
) {
    asked.await.ok();
    if let Err(error) = bus.release_name(context.manifest.id().as_str()).await {
        tracing::debug!("cannot release the app's name: {error}");
    }
}

fn object_path(id: &AppId) -> String {
    format!("/{}", id.as_str().replace('.', "/").replace('-', "_"))
}

struct Application(Context);

// Not spawning keeps calls in order.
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
        if action_name == notifications::ACTION {
            let target = parameter.first().and_then(|target| <&str>::try_from(target).ok());
            let (id, action) = target
                .and_then(notifications::read_target)
                .ok_or_else(|| invalid("needs a target"))?;
            return self
                .offer_cause(Cause::Reaction(Reaction {
                    id,
                    action,
                    token: token(&platform_data),
                    remote: None,
                }))
                .await;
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
    async fn offer(&self, kind: ActivationKind, platform_data: &PlatformData) -> fdo::Result<()> {
        self.offer_cause(Cause::Activation(Activation::new(kind).with_token(token(platform_data))))
            .await
    }

    /// Replies only once the app has taken it.
    async fn offer_cause(&self, cause: Cause) -> fdo::Result<()> {
        let (caller, mut answer) = oneshot::channel();
        self.0.mailbox.arrive(Arrival::Offer(Some(cause), Box::new(Caller(caller))));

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

impl Receipt for Caller {
    fn accept(self: Box<Self>) -> bool {
        self.0.send(Ok(())).is_ok()
    }

    fn refuse(self: Box<Self>, refusal: Refusal) {
        // A caller that has given up has its error already.
        self.0.send(Err(refusal)).ok();
    }
}
