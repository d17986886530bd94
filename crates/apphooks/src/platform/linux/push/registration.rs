//! What the app asks of a distributor.

use std::{collections::HashMap, env, pin::pin};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::{StreamExt, stream};
use zbus::{Connection, Message, OwnedVariant, Variant, fdo};

use super::{Connector, keys::Registration};
use crate::{
    PushError, PushOptions, PushState,
    platform::linux::bus::{Names, owner_changes},
    port::PushCall,
};

const PREFIX: &str = "org.unifiedpush.Distributor.";
const MAX_DESCRIPTION: usize = 100;

pub(in crate::platform::linux) fn is_available(names: &Names) -> bool {
    !names.under(PREFIX).is_empty()
}

pub(in crate::platform::linux) async fn serve(
    bus: &Connection,
    calls: UnboundedReceiver<PushCall>,
    connector: &Connector,
) {
    let mut client = Client { bus, connector, unmet: None };
    let changes = owner_changes(bus, PREFIX.trim_end_matches('.')).await;
    let changes =
        changes.inspect_err(|error| tracing::warn!("cannot follow distributors: {error}"));
    let changes = stream::iter(changes).flatten().map(Work::DistributorChanged);
    let mut work = pin!(calls.map(Work::Call).or(changes));
    // A distributor expects the app to register at each start. This also shows whether the
    // distributor still exists.
    if let Ok(Some(ours)) = connector.registration() {
        connector.report(PushState::Registering);
        client.renew(ours).await;
    }
    while let Some(work) = work.next().await {
        match work {
            Work::Call(PushCall::Register(options, answer)) => {
                answer.give(client.register(options).await)
            }
            Work::Call(PushCall::Unregister(answer)) => {
                client.unmet = None;
                let ended = client.unregister().await;
                answer.give(ended.inspect(|()| connector.report(PushState::Unregistered)));
            }
            Work::Call(PushCall::ListDistributors(answer)) => {
                answer.give(Ok(Names::list(bus).await.under(PREFIX)))
            }
            Work::DistributorChanged(name) => client.handle_change(&name).await,
        }
    }
}

enum Work {
    Call(PushCall),
    /// The distributor with this name on the bus has come or gone.
    DistributorChanged(String),
}

struct Client<'a> {
    bus: &'a Connection,
    connector: &'a Connector,
    /// The options of a registration that failed because no distributor could be chosen.
    unmet: Option<PushOptions>,
}

impl Client<'_> {
    async fn renew(&self, ours: Registration) {
        let is_there = Names::list(self.bus).await.under(PREFIX).contains(&ours.distributor);
        let renewed = if is_there {
            self.announce(&ours).await
        } else {
            Err(PushError::DistributorGone(ours.distributor))
        };
        renewed.unwrap_or_else(|error| self.connector.report(PushState::Failed(error)));
    }

    /// Some distributors start with the session, which may be after the app.
    async fn handle_change(&mut self, name: &str) {
        if !Names::list(self.bus).await.is_running(name) {
            return;
        }
        if let Some(options) = self.unmet.take() {
            let registered = self.register(options).await;
            registered.unwrap_or_else(|error| self.connector.report(PushState::Failed(error)));
        } else if let Ok(Some(ours)) = self.connector.registration()
            && name.strip_prefix(PREFIX) == Some(&ours.distributor)
        {
            self.renew(ours).await;
        }
    }

    async fn register(&mut self, options: PushOptions) -> Result<(), PushError> {
        let (before, names) = (self.connector.registration()?, Names::list(self.bus).await);
        let chosen = choose(options.distributor.clone(), before.as_ref(), names.under(PREFIX));
        self.unmet = chosen.is_err().then(|| options.clone());
        let distributor = chosen?;
        if !names.can_start(self.connector.context.manifest.id().as_str()) {
            tracing::warn!(
                "the bus cannot start this app, so its distributor may drop it; call `install()`"
            );
        }
        let kept = before.as_ref().filter(|_| options.keeps_vapid_key);
        let vapid = kept.map_or(options.vapid_key, |before| before.vapid.clone());
        let is_same = |it: &&Registration| it.distributor == distributor && it.vapid == vapid;
        if let Some(ours) = before.as_ref().filter(is_same) {
            return self.announce(ours).await;
        }
        let mut ours =
            Registration::new(distributor).map_err(|error| PushError::System(error.to_string()))?;
        ours.vapid = vapid;
        let Some(before) = before else {
            self.connector.store(Some(ours.clone()))?;
            return self.announce(&ours).await;
        };
        // The old keys stay in use, and on the disk, until the distributor has taken the new ones.
        self.connector.propose(Some(ours.clone()));
        let taken = self.announce(&ours).await.and_then(|()| self.connector.confirm(&ours.token));
        self.connector.propose(None);
        if taken.is_ok() {
            self.send_unregister(&before).await;
        }
        taken
    }

    async fn announce(&self, ours: &Registration) -> Result<(), PushError> {
        let manifest = &self.connector.context.manifest;
        let (service, token) = (manifest.id().as_str(), &*ours.token);
        let name = manifest.name().replace('\0', "");
        let description = &name[..name.floor_char_boundary(MAX_DESCRIPTION)];
        let mut arguments = HashMap::from([
            ("service", Variant::from(service)),
            ("token", token.into()),
            ("description", description.into()),
        ]);
        arguments.extend(ours.vapid.as_deref().map(|key| ("vapid", key.into())));

        let answered = async {
            match self.call(ours, 2, "Register", &arguments).await {
                Err(error) if is_unknown(&error) => self
                    .call(ours, 1, "Register", &(service, token, description))
                    .await?
                    .body()
                    .deserialize(),
                reply => {
                    let answer: HashMap<String, OwnedVariant> = reply?.body().deserialize()?;
                    let text = |key| {
                        answer
                            .get(key)
                            .and_then(|it| <&str>::try_from(it).ok())
                            .unwrap_or_default()
                            .to_owned()
                    };
                    Ok((text("success"), text("reason")))
                }
            }
        };
        let (result, reason): (String, String) =
            answered.await.map_err(|error: zbus::Error| PushError::System(error.to_string()))?;
        if result == "REGISTRATION_SUCCEEDED" {
            return Ok(());
        }
        Err(PushError::System(match &*reason {
            "NETWORK" => "the distributor is offline; try again later".into(),
            "ACTION_REQUIRED" => "the distributor needs the user; open its settings".into(),
            "VAPID_REQUIRED" => {
                "the distributor needs the server's key; pass it to `with_vapid_key`".into()
            }
            other => format!("the distributor refused ({other})"),
        }))
    }

    async fn unregister(&self) -> Result<(), PushError> {
        let Some(ours) = self.connector.registration()? else { return Ok(()) };
        self.connector.store(None)?;
        self.send_unregister(&ours).await;
        Ok(())
    }

    async fn send_unregister(&self, ours: &Registration) {
        let told = match self
            .call(ours, 2, "Unregister", &HashMap::from([("token", Variant::from(&*ours.token))]))
            .await
        {
            Err(error) if is_unknown(&error) => self.call(ours, 1, "Unregister", &ours.token).await,
            reply => reply,
        };
        // Without its keys the registration is dead, whatever the distributor thinks.
        if let Err(error) = told {
            tracing::debug!("cannot tell the distributor: {error}");
        }
    }

    async fn call(
        &self,
        ours: &Registration,
        generation: u8,
        method: &str,
        arguments: &(impl serde::Serialize + zbus::DynamicType),
    ) -> zbus::Result<Message> {
        let (name, interface) = (
            format!("{PREFIX}{}", ours.distributor),
            format!("org.unifiedpush.Distributor{generation}"),
        );
        self.bus
            .call_method(
                Some(&*name),
                "/org/unifiedpush/Distributor",
                Some(&*interface),
                method,
                arguments,
            )
            .await
    }
}

/// Chooses the distributor: the app's choice, else the user's variable, else the previous
/// distributor, else the only one.
fn choose(
    asked: Option<String>,
    before: Option<&Registration>,
    mut installed: Vec<String>,
) -> Result<String, PushError> {
    let variable = || env::var("UNIFIEDPUSH_DISTRIBUTOR").ok().filter(|name| !name.is_empty());
    if let Some(name) = asked.or_else(variable) {
        let name = name.trim().trim_start_matches(PREFIX).to_owned();
        return if installed.contains(&name) {
            Ok(name)
        } else {
            Err(PushError::DistributorGone(name))
        };
    }
    match (before.map(|before| before.distributor.clone()), installed.len()) {
        (Some(name), _) if installed.contains(&name) => Ok(name),
        (Some(name), 0) => Err(PushError::DistributorGone(name)),
        (_, 0 | 1) => installed.pop().ok_or(PushError::NoDistributor),
        _ => Err(PushError::SeveralDistributors(installed)),
    }
}

fn is_unknown(error: &zbus::Error) -> bool {
    matches!(error, zbus::Error::FDO(error) if matches!(**error, fdo::Error::UnknownMethod(_) | fdo::Error::UnknownInterface(_)))
}
