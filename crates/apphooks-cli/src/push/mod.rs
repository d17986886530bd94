//! A UnifiedPush distributor for development, and a sender for it.

mod distributor;
mod endpoint;
mod send;
mod service;
mod vapid;

use std::{net::Ipv4Addr, path::PathBuf, sync::Arc};

use anyhow::Context;
use apphooks_core::AppId;
use etcetera::{BaseStrategy, base_strategy::Xdg};
use serde_json::json;
use service::{Generation, Service, Subscriptions};
use tokio::net::TcpListener;

use crate::output::{GOOD, Output};

const NAME: &str = "org.unifiedpush.Distributor.apphooks";
const PATH: &str = "/org/unifiedpush/Distributor";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Be a UnifiedPush distributor, with a Web Push endpoint on loopback
    Serve {
        /// The port [default: the one from last time, else a free one]
        #[arg(long)]
        port: Option<u16>,
        /// Offer only the first generation of the D-Bus interface
        #[arg(long)]
        legacy: bool,
    },
    /// Send a payload to an app, through a running `apphooks push serve`
    Send {
        /// The app, such as org.example.Notes
        app_id: AppId,
        /// A .apns or JSON file
        file: PathBuf,
    },
}

pub(crate) fn run(command: Command, output: Output) -> anyhow::Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        match command {
            Command::Serve { port, legacy } => {
                serve(port, if legacy { Generation::First } else { Generation::Second }, output)
                    .await
            }
            Command::Send { app_id, file } => send::send(&app_id, &file, output).await,
        }
    })
}

async fn serve(port: Option<u16>, generation: Generation, output: Output) -> anyhow::Result<()> {
    let bus = session_bus().await?;
    let mut subscriptions = Subscriptions::load(state_folder()?.join("push-serve.json"))?;
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match (bind(port.unwrap_or(subscriptions.port)).await, port) {
        (Err(error), Some(port)) => Err(error).context(format!("cannot listen on port {port}"))?,
        (Err(_), None) => bind(0).await?,
        (Ok(listener), _) => listener,
    };
    subscriptions.port = listener.local_addr()?.port();

    let service = Arc::new(Service::new(bus, subscriptions, output));
    distributor::export(&service, generation).await?;
    let url = service.origin();
    output.say(
        &json!({"event": "listening", "url": url}),
        format_args!("{GOOD}Listening{GOOD:#} on {url} as {NAME}"),
    );
    Ok(axum::serve(listener, endpoint::routes(service)).await?)
}

pub(crate) async fn session_bus() -> anyhow::Result<zbus::Connection> {
    let limit = std::time::Duration::from_secs(25);
    let bus = zbus::connection::Builder::session().method_timeout(limit).build().await;
    bus.context(
        "cannot reach the session bus; run this inside a desktop session, or `dbus-run-session`",
    )
}

fn state_folder() -> anyhow::Result<PathBuf> {
    Ok(Xdg::new()?.state_dir().context("cannot find the home folder")?.join("apphooks"))
}
