//! Serves the calls of a session bus that the running copy is not connected to.
//!
//! Such a bus starts a second copy for a link, a click or a push, and holds the call until a
//! process takes the app's name. The second copy hands over the bus's address, and the running copy
//! connects to that bus.

use std::{collections::HashMap, env};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::StreamExt;
use zbus::{Connection, connection::Builder};

use super::{application, bus::ask_bus, push::Connector, services::Context};
use crate::{platform::instance::HandOff, port::Answer};

/// An earlier release treats this flag as an argument of a launch that opens nothing.
const FLAG: &str = "--apphooks-bus=";
const VARIABLE: &str = "DBUS_SESSION_BUS_ADDRESS";

pub(super) enum Job {
    Join(String),
    /// The app is quitting, so each bus should start a new copy for later calls.
    Leave(Answer<()>),
}

pub(super) fn add_own(hand_off: &mut HandOff) {
    if let Ok(address) = env::var(VARIABLE) {
        hand_off.push_argument(&format!("{FLAG}{address}"));
    }
}

/// Returns the bus address in a hand-off. Only a local socket is accepted, because an address can
/// also name a program to run.
pub(super) fn address_in(hand_off: &HandOff) -> Option<String> {
    let address = hand_off.last_argument_of_service()?.strip_prefix(FLAG)?;
    (address.starts_with("unix:") && !address.contains(';')).then(|| address.into())
}

pub(super) async fn serve(
    mut jobs: UnboundedReceiver<Job>,
    connector: Connector,
    context: Context,
) {
    let mut buses = HashMap::new();
    while let Some(job) = jobs.next().await {
        match job {
            Job::Join(address) => match join(&address, &connector, &context).await {
                // Keep an earlier connection, which owns the name, unless its bus has restarted.
                Ok(bus) if buses.get(&address).is_none_or(Connection::is_closed) => {
                    drop(buses.insert(address, bus))
                }
                Ok(_) => {}
                Err(error) => tracing::warn!("cannot take a call of the bus at {address}: {error}"),
            },
            Job::Leave(answer) => {
                for bus in buses.values() {
                    application::release_name(bus, &context).await;
                }
                // The connections stay for the calls that are under way.
                drop((answer, jobs));
                return std::future::pending().await;
            }
        }
    }
}

async fn join(address: &str, connector: &Connector, context: &Context) -> zbus::Result<Connection> {
    let bus = application::connect(Builder::address(address), context, connector).await?;
    // If the app is on this bus already, a second connection must not inherit the name at the exit.
    let id = context.manifest.id().as_str();
    let owner: String = ask_bus(&bus, "GetNameOwner", &id).await?;
    if bus.unique_name().is_none_or(|own| own.as_str() != owner) {
        bus.release_name(id).await?;
    }
    Ok(bus)
}
