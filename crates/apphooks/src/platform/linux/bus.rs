//! What the clients of D-Bus services share.

use std::collections::HashMap;

use zbus::{
    Connection, Message, OwnedVariant, Proxy, connection,
    proxy::{Builder, CacheProperties},
};

use super::services::CALL_LIMIT;

pub(super) const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// A new connection to the session bus, for one job.
pub(super) async fn connect_session() -> zbus::Result<Connection> {
    connection::Builder::session().method_timeout(CALL_LIMIT).build().await
}

/// A proxy that does not start its service. Its signal streams follow the name's owner, and drop
/// what others send in that name.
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
    const BUS: &str = "org.freedesktop.DBus";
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
    /// A bus that does not answer has none.
    pub(super) async fn list(bus: &Connection) -> Self {
        let list = async |method| {
            let names = ask_bus(bus, method, &()).await;
            names
                .inspect_err(|error| tracing::debug!("cannot list the services: {error}"))
                .unwrap_or_default()
        };
        Self { running: list("ListNames").await, activatable: list("ListActivatableNames").await }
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
