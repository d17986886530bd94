//! Checks the services on the session bus.

use std::{collections::BTreeSet, fs};

use apphooks::AppId;
use etcetera::{BaseStrategy, base_strategy::Xdg};

use super::{
    Finding,
    Topic::{Notifications, Push},
};

const PORTAL: &str = "org.freedesktop.portal.Desktop";
const DISTRIBUTOR: &str = "org.unifiedpush.Distributor.";
const BUS: &str = "org.freedesktop.DBus";

/// Checks notifications, push and the display. `flatpak` has the app's permissions, if the app is a
/// Flatpak.
pub(super) fn check(id: &AppId, flatpak: Option<&str>) -> anyhow::Result<Vec<Finding>> {
    let [running, activatable] =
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
    let names = BTreeSet::from_iter(running.union(&activatable).cloned());
    let has = |name: &str| names.contains(name);
    let mut findings =
        vec![if has("org.freedesktop.Notifications") || has("org.gtk.Notifications") {
            Notifications.good("a notification server is there")
        } else {
            Notifications
                .problem("there is no notification server", "start one, such as dunst or mako")
        }];
    if flatpak.is_some() && !has(PORTAL) {
        let text = "a Flatpak needs the portal for them, and there is none";
        findings.push(
            Notifications.problem(text, "install xdg-desktop-portal, and your desktop's back end"),
        );
    } else if !has("org.gtk.Notifications") && !has(PORTAL) {
        let text = "a click cannot start the app once it has quit";
        findings.push(
            Notifications.warning(text, "install xdg-desktop-portal, or keep the app running"),
        );
    }

    let distributors: Vec<_> =
        names.iter().filter(|name| name.starts_with(DISTRIBUTOR)).cloned().collect();
    let state = match flatpak {
        Some(_) => Some(Xdg::new()?.home_dir().join(format!(".var/app/{id}/.local/state"))),
        None => Xdg::new()?.state_dir(),
    };
    let state = state.unwrap_or_default().join(format!("apphooks/{id}"));
    let keys = fs::read(state.join("push-keys.json")).ok();
    let has_registered = keys.is_some();
    let keys = keys.and_then(|keys| serde_json::from_slice::<serde_json::Value>(&keys).ok());
    let own = keys.as_ref().and_then(|keys| keys["distributor"].as_str());
    if let Some(own) =
        own.filter(|own| !distributors.is_empty() && !has(&format!("{DISTRIBUTOR}{own}")))
    {
        let text = format!("the app's distributor `{own}` is not running");
        findings.push(Push.problem(text, "start it, or have the app register again"));
    }
    if has_registered && !activatable.contains(id.as_str()) {
        let text = "the bus cannot start the app, so its distributor may drop it";
        findings.push(Push.problem(text, "have the app call `install()`, or install its package"));
    }
    if flatpak
        .is_some_and(|rights| !rights.contains(DISTRIBUTOR) && !rights.contains("session-bus"))
    {
        let fix = format!("run `flatpak override --user '--talk-name={DISTRIBUTOR}*' {id}`");
        findings.push(Push.warning("the Flatpak may not talk to a distributor", fix));
    }
    findings.extend(super::display::check(&state));
    let (text, fix) =
        ("there is no UnifiedPush distributor", "install one, or run `apphooks push serve`");
    findings.push(match distributors[..] {
        [] if has_registered => Push.problem(text, fix),
        [] => Push.warning(text, fix),
        _ => Push.good(format!("distributors: {}", distributors.join(", "))),
    });
    Ok(findings)
}

/// Returns the bus names of the running services, and of the services that the bus can start.
async fn names() -> anyhow::Result<[BTreeSet<String>; 2]> {
    let bus = crate::push::session_bus().await?;
    let list = async |method| {
        let reply =
            bus.call_method(Some(BUS), "/org/freedesktop/DBus", Some(BUS), method, &()).await?;
        anyhow::Ok(BTreeSet::from_iter(reply.body().deserialize::<Vec<String>>()?))
    };
    Ok([list("ListNames").await?, list("ListActivatableNames").await?])
}
