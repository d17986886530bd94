//! Sleep, shutdown and the screen lock, from logind.

use std::env;

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender};
use futures_lite::{StreamExt, future};
use zbus::{Connection, Message, OwnedFd, OwnedObjectPath, Proxy};

use super::{
    bus::{Change, PROPERTIES, change_of, proxy},
    services::{Connecting, Context},
};
use crate::{QuitReason, ScreenLock, SystemEvent, port::PlatformEvent};

const LOGIND: &str = "org.freedesktop.login1";
const SESSION: &str = "org.freedesktop.login1.Session";

pub(super) enum Job {
    AllowSleep,
    Signal(Message),
}

/// Signals go into the queue of jobs, so that their stream is read even during a call.
pub(super) type Jobs = (UnboundedSender<Job>, UnboundedReceiver<Job>);

async fn manager(bus: &Connection) -> zbus::Result<Proxy<'static>> {
    proxy(bus, LOGIND, "/org/freedesktop/login1", "org.freedesktop.login1.Manager").await
}

pub(super) async fn watch_power(
    bus: &Connection,
    (sender, mut jobs): Jobs,
    connecting: Connecting,
    context: &Context,
) -> zbus::Result<()> {
    let manager = manager(bus).await?;
    let signals = manager.receive_all_signals().await?;
    let forward = async {
        signals.for_each(|signal| drop(sender.unbounded_send(Job::Signal(signal)))).await;
        Ok(())
    };

    let work = async {
        // Without a lock taken in advance, the signal for sleep may arrive only after waking.
        let mut sleep = delay("sleep", &manager, context).await;
        let _shutdown = delay("shutdown", &manager, context).await;
        let mut is_preparing = false;
        drop(connecting);
        while let Some(job) = jobs.next().await {
            let Job::Signal(signal) = job else {
                sleep.take_if(|_| is_preparing);
                continue;
            };
            match signal.header().member().map(zbus::names::MemberName::as_str) {
                Some("PrepareForSleep") => {
                    is_preparing = signal.body().deserialize()?;
                    if !is_preparing && sleep.is_none() {
                        sleep = delay("sleep", &manager, context).await;
                    }
                    context.report(if is_preparing {
                        SystemEvent::WillSleep
                    } else {
                        SystemEvent::DidWake
                    });
                }
                Some("PrepareForShutdown") if signal.body().deserialize()? => {
                    context.send(PlatformEvent::Quit(QuitReason::SessionEnd));
                }
                _ => {}
            }
        }
        Ok(())
    };
    future::or(forward, work).await
}

/// Makes logind delay `what`, which is sleep or shutdown, until the descriptor is closed.
async fn delay(what: &str, manager: &Proxy<'_>, context: &Context) -> Option<OwnedFd> {
    let arguments = (what, context.manifest.name(), "Saving its state", "delay");
    let lock = manager.call("Inhibit", &arguments).await;
    lock.inspect_err(|error| tracing::debug!("cannot delay {what}: {error}")).ok()
}

/// Follows `LockedHint`. The `Lock` signal is only a request, which a screen locker may ignore.
pub(super) async fn watch_lock(
    bus: &Connection,
    connecting: Connecting,
    context: &Context,
) -> zbus::Result<()> {
    // Signals come from the session's real path, never from `auto`.
    let id = env::var("XDG_SESSION_ID").unwrap_or_else(|_| "auto".into());
    let path: OwnedObjectPath = manager(bus).await?.call("GetSession", &id).await?;
    let session = proxy(bus, LOGIND, &path, SESSION).await?;
    let mut changes =
        proxy(bus, LOGIND, &path, PROPERTIES).await?.receive_signal("PropertiesChanged").await?;
    let report = |is_locked| {
        let lock = if is_locked { ScreenLock::Locked } else { ScreenLock::Unlocked };
        context.report(SystemEvent::ScreenLock(lock));
    };

    report(session.get_property("LockedHint").await?);
    drop(connecting);
    while let Some(signal) = changes.next().await {
        match change_of("LockedHint", &signal)? {
            Change::Untouched => {}
            Change::To(value) => report(bool::try_from(value)?),
            Change::Invalidated => report(session.get_property("LockedHint").await?),
        }
    }
    Ok(())
}
