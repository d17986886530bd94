//! The distributor's interfaces, which apps call on the session bus.

use std::{collections::HashMap, sync::Arc};

use anyhow::Context;
use apphooks_core::AppId;
use zbus::{OwnedVariant, Variant, fdo};

use super::{
    NAME, PATH,
    service::{Generation, Service, Subscription, random_id},
};

type Answer = HashMap<&'static str, Variant<'static>>;

pub(super) async fn export(service: &Arc<Service>, newest: Generation) -> anyhow::Result<()> {
    let objects = service.bus.object_server();
    objects.at(PATH, First(Arc::clone(service))).await?;
    objects.at(PATH, Sender(Arc::clone(service))).await?;
    if newest == Generation::Second {
        objects.at(PATH, Second(Arc::clone(service))).await?;
    }
    let owned =
        service.bus.request_name_with_flags(NAME, fdo::RequestNameFlags::DO_NOT_QUEUE).await;
    owned
        .map(drop)
        .context("another `apphooks push serve` runs on this bus; use that one, or stop it")
}

/// Registers an app. Returns the result and the reason for a failure, as UnifiedPush names them.
fn register(
    service: &Arc<Service>,
    generation: Generation,
    [app, token, vapid]: [&str; 3],
) -> (&'static str, &'static str) {
    let vapid = Some(vapid.to_owned()).filter(|key| !key.is_empty());
    let new =
        Subscription { id: random_id(), app: app.into(), token: token.into(), vapid, generation };
    if app.parse::<AppId>().is_ok()
        && (1..=100).contains(&token.len())
        && service.register(new).is_ok()
    {
        ("REGISTRATION_SUCCEEDED", "")
    } else {
        ("REGISTRATION_FAILED", "INTERNAL_ERROR")
    }
}

fn failed(error: &dyn std::error::Error) -> fdo::Error {
    fdo::Error::Failed(error.to_string())
}

struct First(Arc<Service>);

#[zbus::interface(name = "org.unifiedpush.Distributor1")]
impl First {
    fn register(
        &self,
        service: &str,
        token: &str,
        description: &str,
    ) -> (&'static str, &'static str) {
        let _ = description;
        register(&self.0, Generation::First, [service, token, ""])
    }

    fn unregister(&self, token: &str) -> fdo::Result<()> {
        self.0.unregister(token).map_err(|error| failed(&error))
    }
}

struct Second(Arc<Service>);

fn text<'a>(arguments: &'a HashMap<String, OwnedVariant>, key: &str) -> &'a str {
    arguments.get(key).and_then(|value| value.try_into().ok()).unwrap_or_default()
}

#[zbus::interface(name = "org.unifiedpush.Distributor2")]
#[expect(clippy::needless_pass_by_value, reason = "zbus passes them so")]
impl Second {
    fn register(&self, arguments: HashMap<String, OwnedVariant>) -> Answer {
        let given = ["service", "token", "vapid"].map(|key| text(&arguments, key));
        let (success, reason) = register(&self.0, Generation::Second, given);
        let answer = [("success", success), ("reason", reason)].into_iter();
        answer
            .filter(|(_, value)| !value.is_empty())
            .map(|(key, value)| (key, value.into()))
            .collect()
    }

    fn unregister(&self, arguments: HashMap<String, OwnedVariant>) -> fdo::Result<Answer> {
        self.0.unregister(text(&arguments, "token")).map_err(|error| failed(&error))?;
        Ok(Answer::new())
    }
}

/// The interface for `apphooks push send`, which has no VAPID key and needs the delivery's result.
struct Sender(Arc<Service>);

#[zbus::interface(name = "org.apphooks.PushSender")]
impl Sender {
    async fn send(&self, token: &str, body: Vec<u8>) -> fdo::Result<()> {
        let to = self.0.find(|one| one.token == token);
        let to = to
            .ok_or_else(|| fdo::Error::Failed("it is not registered here; start it once".into()))?;
        self.0.deliver(&to, &random_id(), &body).await.map_err(|error| failed(&error))
    }
}
