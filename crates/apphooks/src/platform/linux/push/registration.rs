//! What the app asks of a distributor.

use std::{collections::HashMap, env};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::StreamExt;
use zbus::{Connection, Message, OwnedVariant, Variant, fdo};

use super::{Connector, keys::Registration};
use crate::{PushError, PushOptions, PushState, platform::linux::bus::Names, port::PushCall};

const PREFIX: &str = "org.unifiedpush.Distributor.";
const MAX_DESCRIPTION: usize = 100;

pub(in crate::platform::linux) fn is_available(names: &Names) -> bool {
    !names.under(PREFIX).is_empty()
}

pub(in crate::platform::linux) async fn serve(
    bus: &Connection,
    mut calls: UnboundedReceiver<PushCall>,
    connector: &Connector,
) {
    let client = Client { bus, connector };
    // A distributor expects this at each start, and it shows whether that one is still there.
    if let Ok(Some(ours)) = connector.registration() {
        connector.report(PushState::Registering);
        let is_there = Names::list(bus).await.under(PREFIX).contains(&ours.distributor);
        let renewed = if is_there {
            client.announce(&ours).await
        } else {
            Err(PushError::DistributorGone(ours.distributor))
        };
        renewed.unwrap_or_else(|error| connector.report(PushState::Failed(error)));
    }
    while let Some(call) = calls.next().await {
        match call {
            PushCall::Register(options, answer) => answer.give(client.register(options).await),
            PushCall::Unregister(answer) => {
                let ended = client.unregister().await;
                answer.give(ended.inspect(|()| connector.report(PushState::Unregistered)));
            }
            PushCall::ListDistributors(answer) => {
                answer.give(Ok(Names::list(bus).await.under(PREFIX)))
            }
        }
    }
}

struct Client<'a> {
    bus: &'a Connection,
    connector: &'a Connector,
}

impl Client<'_> {
    async fn register(&self, options: PushOptions) -> Result<(), PushError> {
        let before = self.connector.registration()?;
        let installed = Names::list(self.bus).await.under(PREFIX);
        let distributor = choose(options.distributor, before.as_ref(), installed)?;
        let kept = before.as_ref().filter(|_| options.keeps_vapid_key);
        let vapid = kept.map_or(options.vapid_key, |before| before.vapid.clone());
        let same =
            before.filter(|before| before.distributor == distributor && before.vapid == vapid);
        if let Some(ours) = same {
            return self.announce(&ours).await;
        }
        self.unregister().await?;
        let mut ours =
            Registration::new(distributor).map_err(|error| PushError::System(error.to_string()))?;
        ours.vapid = vapid;
        // First, because the endpoint can come before the answer.
        self.connector.store(Some(ours.clone()))?;
        self.announce(&ours).await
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
        let told = match self
            .call(&ours, 2, "Unregister", &HashMap::from([("token", Variant::from(&*ours.token))]))
            .await
        {
            Err(error) if is_unknown(&error) => {
                self.call(&ours, 1, "Unregister", &ours.token).await
            }
            reply => reply,
        };
        // Without its keys the registration is dead, whatever the distributor thinks.
        if let Err(error) = told {
            tracing::debug!("cannot tell the distributor: {error}");
        }
        Ok(())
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

/// The app's choice, else the user's variable, else the one from before, else the only one.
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
