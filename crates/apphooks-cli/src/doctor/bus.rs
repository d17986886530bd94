//! The services on the session bus.

use std::collections::BTreeSet;

use apphooks::AppId;
use etcetera::{BaseStrategy, base_strategy::Xdg};

use super::{
    Finding,
    Topic::{Notifications, Push},
};

const BUS: &str = "org.freedesktop.DBus";

pub(super) fn check(id: &AppId) -> anyhow::Result<Vec<Finding>> {
    let names =
        match tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(names())
        {
            Ok(names) => names,
            Err(error) => {
                let (text, fix) = (
                    format!("there is no session bus ({})", error.root_cause()),
                    "run the app inside a desktop session",
                );
                return Ok(vec![Notifications.problem(&text, fix), Push.problem(text, fix)]);
            }
        };
    let has = |name: &str| names.iter().any(|other| other == name);
    let mut findings =
        vec![if has("org.freedesktop.Notifications") || has("org.gtk.Notifications") {
            Notifications.good("a notification server is there")
        } else {
            Notifications
                .problem("there is no notification server", "start one, such as dunst or mako")
        }];
    if !has("org.gtk.Notifications") && !has("org.freedesktop.portal.Desktop") {
        let text = "a click cannot start the app once it has quit";
        findings.push(
            Notifications.warning(text, "install xdg-desktop-portal, or keep the app running"),
        );
    }

    let distributors: Vec<_> = names
        .iter()
        .filter(|name| name.starts_with("org.unifiedpush.Distributor."))
        .cloned()
        .collect();
    let has_registered = Xdg::new()?
        .state_dir()
        .is_some_and(|state| state.join(format!("apphooks/{id}/push-keys.json")).exists());
    let (text, fix) =
        ("there is no UnifiedPush distributor", "install one, or run `apphooks push serve`");
    findings.push(match distributors[..] {
        [] if has_registered => Push.problem(text, fix),
        [] => Push.warning(text, fix),
        _ => Push.good(format!("distributors: {}", distributors.join(", "))),
    });
    Ok(findings)
}

/// Those that run, and those that the bus can start.
async fn names() -> anyhow::Result<BTreeSet<String>> {
    let (bus, mut names) = (crate::push::session_bus().await?, BTreeSet::new());
    for method in ["ListNames", "ListActivatableNames"] {
        let reply =
            bus.call_method(Some(BUS), "/org/freedesktop/DBus", Some(BUS), method, &()).await?;
        names.extend(reply.body().deserialize::<Vec<String>>()?);
    }
    Ok(names)
}
