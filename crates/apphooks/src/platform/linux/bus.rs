//! What the clients of D-Bus services share.

use std::{collections::HashMap, env};

use futures_lite::{Stream, StreamExt};
use zbus::{
    Connection, MatchRule, Message, MessageStream, OwnedVariant, Proxy, connection, fdo,
    proxy::{Builder, CacheProperties},
};

use super::{sandbox_socket::SandboxSocket, services::CALL_LIMIT};
use crate::platform::package::Package;

const BUS: &str = "org.freedesktop.DBus";
pub(super) const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// Begins a connection to the session bus.
pub(super) async fn session() -> zbus::Result<connection::Builder<'static>> {
    let address = env::var("DBUS_SESSION_BUS_ADDRESS").unwrap_or_default();
    let builder = match (Package::get(), address.strip_prefix("unix:path=")) {
        (Package::Flatpak { .. }, Some(path)) if !path.contains([',', ';', '%']) => {
            connection::Builder::socket(SandboxSocket::connect(path.as_ref()).await?)
        }
        _ => connection::Builder::session(),
    };
    Ok(builder.method_timeout(CALL_LIMIT))
}

/// A new connection to the session bus, for one job.
pub(super) async fn connect_session() -> zbus::Result<Connection> {
    session().await?.build().await
}

/// Returns a stream of the bus names whose owner changes: `name`, and all names below `name`.
pub(super) async fn owner_changes(
    bus: &Connection,
    name: &'static str,
) -> zbus::Result<impl Stream<Item = String> + use<>> {
    let rule =
        format!("type='signal',sender='{BUS}',member='NameOwnerChanged',arg0namespace='{name}'");
    let signals =
        MessageStream::for_match_rule(MatchRule::try_from(&*rule)?.to_owned(), bus, None).await?;
    Ok(signals.filter_map(|signal| {
        let (name, ..): (String, String, String) = signal.ok()?.body().deserialize().ok()?;
        Some(name)
    }))
}

/// Returns a proxy that does not start its service. Its signal streams follow the name's owner, and
/// drop signals that other senders forge.
pub(super) async fn proxy(
    bus: &Connection,
    name: &'static str,
    path: &str,
    interface: &'static str,
) -> zbus::Result<Proxy<'static>> {
    Builder::new(bus)
        .destination(name)
        .path(path.to_owned())
        .interface(interface)
        .cache_properties(CacheProperties::No)
        .build()
        .await
}

/// What a `PropertiesChanged` signal says of one property.
pub(super) enum Change {
    Untouched,
    To(OwnedVariant),
    Invalidated,
}

pub(super) fn change_of(property: &str, signal: &Message) -> zbus::Result<Change> {
    let (_interface, mut changed, invalidated): (
        String,
        HashMap<String, OwnedVariant>,
        Vec<String>,
    ) = signal.body().deserialize()?;
    Ok(match changed.remove(property) {
        Some(value) => Change::To(value),
        None if invalidated.iter().any(|name| name == property) => Change::Invalidated,
        None => Change::Untouched,
    })
}

/// Calls a method of the bus itself.
pub(super) async fn ask_bus<T: for<'de> zbus::wire::DynamicDeserialize<'de>>(
    bus: &Connection,
    method: &str,
    arguments: &(impl serde::Serialize + zbus::DynamicType),
) -> zbus::Result<T> {
    bus.call_method(Some(BUS), "/org/freedesktop/DBus", Some(BUS), method, arguments)
        .await?
        .body()
        .deserialize()
}

/// The services on a bus.
pub(super) struct Names {
    running: Vec<String>,
    activatable: Vec<String>,
}

impl Names {
    /// Lists the services. The lists are empty if the bus does not answer.
    pub(super) async fn list(bus: &Connection) -> Self {
        let list = async |method| {
            let names = ask_bus(bus, method, &()).await;
            names.inspect_err(|error| tracing::debug!("cannot list the services: {error}"))
        };
        let running = match list("ListNames").await {
            Err(zbus::Error::FDO(error)) if matches!(*error, fdo::Error::AccessDenied(_)) => {
                Self::ask_for_each(bus).await
            }
            listed => listed.unwrap_or_default(),
        };
        Self { running, activatable: list("ListActivatableNames").await.unwrap_or_default() }
    }

    /// Asks for each name that we need, because a Snap is not allowed to list the names.
    async fn ask_for_each(bus: &Connection) -> Vec<String> {
        let mut running = Vec::new();
        for name in [super::notifications::SERVER, super::portal::PORTAL] {
            if ask_bus(bus, "NameHasOwner", &name).await.unwrap_or(false) {
                running.push(name.into());
            }
        }
        running
    }

    pub(super) fn is_running(&self, name: &str) -> bool {
        self.running.iter().any(|other| other == name)
    }

    pub(super) fn can_start(&self, name: &str) -> bool {
        self.activatable.iter().any(|other| other == name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.is_running(name) || self.can_start(name)
    }

    /// What follows `prefix` in each name that begins with it, sorted.
    #[cfg(feature = "push")]
    pub(super) fn under(&self, prefix: &str) -> Vec<String> {
        let all = self.running.iter().chain(&self.activatable);
        let rests: std::collections::BTreeSet<_> =
            all.filter_map(|name| name.strip_prefix(prefix)).collect();
        rests.into_iter().map(String::from).collect()
    }
}
