//! The tray icon: a status notifier item, which registers with each panel that appears.

mod item;
mod menu;

use std::sync::{Arc, Mutex};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::{StreamExt, future};
use item::Item;
use menu::Menu;
use zbus::{Connection, Proxy};

use super::{
    bus::{proxy, session},
    services::Context,
};
use crate::{
    lock,
    port::{PlatformEvent, TrayEvent, TrayView},
};

const WATCHER: &str = "org.kde.StatusNotifierWatcher";

pub(super) type Views = UnboundedReceiver<Option<TrayView>>;

/// The state from which the item and its menu answer calls.
struct Shown {
    view: TrayView,
    /// A panel reads the menu again when this has grown.
    revision: u32,
}

pub(super) async fn serve(mut views: Views, context: Context) {
    while let Some(view) = views.next().await {
        let Some(view) = view else { continue };
        if let Err(error) = show(view, &mut views, &context).await {
            tracing::warn!("cannot show an icon in the tray: {error}");
        }
        report(&context, TrayEvent::Shown(false));
    }
}

fn report(context: &Context, event: TrayEvent) {
    context.send(PlatformEvent::Tray(event));
}

/// Shows the icon until the app hides it. The only way to remove an icon is to leave the bus, so
/// the item has a connection of its own.
async fn show(view: TrayView, views: &mut Views, context: &Context) -> zbus::Result<()> {
    let shown = Arc::new(Mutex::new(Shown { view, revision: 1 }));
    let bus = session()
        .await?
        .serve_at(item::PATH, Item::new(context, &shown))
        .serve_at(menu::PATH, Menu::new(context, &shown))
        .build()
        .await?;
    let ended = future::or(follow_app(views, &shown, &bus), follow_panel(&bus, context)).await;
    bus.close().await?;
    ended
}

async fn follow_app(views: &mut Views, shown: &Mutex<Shown>, bus: &Connection) -> zbus::Result<()> {
    while let Some(Some(view)) = views.next().await {
        let (before, revision) = {
            let mut shown = lock(shown);
            shown.revision = shown.revision.wrapping_add(1);
            (std::mem::replace(&mut shown.view, view.clone()), shown.revision)
        };
        let everyone = None::<&str>;
        if before.pixels != view.pixels {
            bus.emit_signal(everyone, item::PATH, item::INTERFACE, "NewIcon", &()).await?;
        }
        if before.tooltip != view.tooltip {
            bus.emit_signal(everyone, item::PATH, item::INTERFACE, "NewToolTip", &()).await?;
        }
        if before.menu != view.menu {
            let change = (revision, menu::ROOT);
            bus.emit_signal(everyone, menu::PATH, menu::INTERFACE, "LayoutUpdated", &change)
                .await?;
        }
    }
    Ok(())
}

/// The watcher lists the items, and a host draws them. A panel can be either, or both.
async fn follow_panel(bus: &Connection, context: &Context) -> zbus::Result<()> {
    enum Change {
        Watcher,
        Hosts,
    }

    let watcher = proxy(bus, WATCHER, "/StatusNotifierWatcher", WATCHER).await?;
    let owners = watcher.receive_owner_changed().await?.map(|_| Change::Watcher);
    let came = watcher.receive_signal("StatusNotifierHostRegistered").await?;
    let gone = watcher.receive_signal("StatusNotifierHostUnregistered").await?;
    let mut changes = owners.or(came.or(gone).map(|_| Change::Hosts));
    let mut is_registered = false;
    loop {
        is_registered = is_registered || register(&watcher, bus).await;
        let has_host = async || watcher.get_property("IsStatusNotifierHostRegistered").await;
        let is_shown = is_registered && has_host().await.unwrap_or(false);
        report(context, TrayEvent::Shown(is_shown));
        match changes.next().await {
            Some(Change::Watcher) => is_registered = false,
            Some(Change::Hosts) => {}
            None => return Err(zbus::Error::Failure("the session bus has gone".into())),
        }
    }
}

async fn register(watcher: &Proxy<'_>, bus: &Connection) -> bool {
    let name = bus.unique_name().map_or("", |name| name.as_str());
    let registered = watcher.call_method("RegisterStatusNotifierItem", &name).await;
    registered.inspect_err(|error| tracing::debug!("there is no tray now: {error}")).is_ok()
}
