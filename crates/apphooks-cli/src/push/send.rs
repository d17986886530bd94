use std::{fs, io::Read, path::Path};

use anyhow::{Context, anyhow, bail, ensure};
use apphooks_core::AppId;
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use serde::Deserialize;
use serde_json::{Value, json};
use web_push_native::Auth;

use super::{NAME, PATH, session_bus, state_folder};
use crate::output::{GOOD, Output};

/// The largest payload that still fits into 4,096 bytes when encrypted.
const MAX_PLAIN: usize = 3993;
const MAX_FILE: u64 = 1024 * 1024;

/// The part of an app's `push-keys.json` that a server would have.
#[derive(Deserialize)]
struct Registration {
    distributor: String,
    token: String,
    p256dh: String,
    auth: String,
}

pub(super) async fn send(app: &AppId, file: &Path, output: Output) -> anyhow::Result<()> {
    let payload = read_payload(file).with_context(|| format!("cannot send {}", file.display()))?;
    let keys = fs::read(state_folder()?.join(app.as_str()).join("push-keys.json"));
    let keys = keys.map_err(|_| anyhow!("{app} has not registered for push; start `apphooks push serve`, then let the app register"))?;
    let to: Registration = crate::json::parse(&keys)?;
    ensure!(
        NAME.ends_with(&format!(".{}", to.distributor)),
        "{app} uses the distributor `{}`; start it with UNIFIEDPUSH_DISTRIBUTOR=apphooks",
        to.distributor
    );
    let key = p256::PublicKey::from_sec1_bytes(&BASE64_URL_SAFE_NO_PAD.decode(to.p256dh)?)?;
    let auth = Auth::from_exact_iter(BASE64_URL_SAFE_NO_PAD.decode(to.auth)?)
        .context("the app's keys are damaged")?;
    let (size, body) = (payload.len(), web_push_native::encrypt(payload, &key, &auth)?);

    let (bus, interface) = (session_bus().await?, Some("org.apphooks.PushSender"));
    ensure!(
        zbus::fdo::DBusProxy::new(&bus).await?.name_has_owner(NAME.try_into()?).await?,
        "`apphooks push serve` is not running; start it"
    );
    if let Err(error) =
        bus.call_method(Some(NAME), PATH, interface, "Send", &(to.token, body)).await
    {
        bail!("{app} did not take the push: {error}; start it, or install it so that a push can");
    }
    output.say(
        &json!({"app": app.as_str(), "bytes": size}),
        format_args!("{GOOD}Delivered{GOOD:#} {size} bytes to {app}"),
    );
    Ok(())
}

fn read_payload(file: &Path) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(file)?.take(MAX_FILE + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_FILE, "it is over 1 MiB, and a push holds {MAX_PLAIN} bytes");
    let mut payload: Value = crate::json::parse(&bytes)?;
    if let Some(keys) = payload.as_object_mut() {
        keys.remove("Simulator Target Bundle");
    }
    let compact = serde_json::to_vec(&payload)?;
    ensure!(
        compact.len() <= MAX_PLAIN,
        "it has {} bytes, and a push holds {MAX_PLAIN}",
        compact.len()
    );
    Ok(compact)
}
