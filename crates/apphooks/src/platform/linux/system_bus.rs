//! Events from the system bus. Each service there may be absent.

use futures_lite::{StreamExt, future};
use zbus::{Connection, connection};

use super::{
    bus::{Change, PROPERTIES, change_of, proxy},
    logind,
    services::{CALL_LIMIT, Connecting, Context},
};
use crate::{MemoryPressure, SystemEvent, TimeChange};

pub(super) async fn watch(jobs: logind::Jobs, connecting: Connecting, context: Context) {
    let bus = match connection::Builder::system().method_timeout(CALL_LIMIT).build().await {
        Ok(bus) => bus,
        Err(error) => return tracing::debug!("no system bus: {error}"),
    };
    let power = optional("sleep", logind::watch_power(&bus, jobs, connecting.clone(), &context));
    let lock = optional("the screen lock", logind::watch_lock(&bus, connecting.clone(), &context));
    let memory = optional("memory", watch_memory(&bus, connecting.clone(), &context));
    let zone = optional("the time zone", watch_zone(&bus, connecting, &context));
    Box::pin(future::zip(future::zip(power, lock), future::zip(memory, zone))).await;
}

async fn optional(what: &str, watch: impl Future<Output = zbus::Result<()>>) {
    if let Err(error) = watch.await {
        tracing::debug!("not watching {what}: {error}");
    }
}

async fn watch_memory(
    bus: &Connection,
    connecting: Connecting,
    context: &Context,
) -> zbus::Result<()> {
    const MONITOR: &str = "org.freedesktop.LowMemoryMonitor";
    let monitor = proxy(bus, MONITOR, "/org/freedesktop/LowMemoryMonitor", MONITOR).await?;
    let mut warnings = monitor.receive_signal("LowMemoryWarning").await?;
    drop(connecting);
    while let Some(warning) = warnings.next().await {
        context.report(SystemEvent::MemoryWarning(match warning.body().deserialize::<u8>()? {
            0..100 => MemoryPressure::Low,
            100..255 => MemoryPressure::Medium,
            255 => MemoryPressure::Critical,
        }));
    }
    Ok(())
}

async fn watch_zone(
    bus: &Connection,
    connecting: Connecting,
    context: &Context,
) -> zbus::Result<()> {
    let timedated =
        proxy(bus, "org.freedesktop.timedate1", "/org/freedesktop/timedate1", PROPERTIES).await?;
    let mut changes = timedated.receive_signal("PropertiesChanged").await?;
    drop(connecting);
    while let Some(signal) = changes.next().await {
        if !matches!(change_of("Timezone", &signal)?, Change::Untouched) {
            context.report(SystemEvent::TimeChange(TimeChange::Zone));
        }
    }
    Ok(())
}
