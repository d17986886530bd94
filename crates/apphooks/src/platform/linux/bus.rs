//! What the clients of D-Bus services share.

use std::collections::HashMap;

use zbus::{
    Connection, Message, OwnedVariant, Proxy,
    proxy::{Builder, CacheProperties},
};

pub(super) const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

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
