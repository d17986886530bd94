//! The part of `Dioxus.toml` from which `dx` makes an iOS app's property list and entitlements.

use apphooks::Manifest;
use plist::Value;

use super::apple::{self, PushEnvironment};

/// `dx` writes these keys itself, and a duplicate key makes the property list invalid.
const KEYS_OF_DX: [&str; 6] = [
    "CFBundleDisplayName",
    "CFBundleExecutable",
    "CFBundleIdentifier",
    "CFBundleName",
    "CFBundleURLTypes",
    "UIBackgroundModes",
];

/// Returns the iOS tables for `Dioxus.toml`. `info` is the property list for iOS.
pub(super) fn config(
    app: &Manifest,
    info: &Value,
    push: Option<PushEnvironment>,
) -> anyhow::Result<String> {
    let mut raw = info.as_dictionary().cloned().unwrap_or_default();
    let modes = raw.get("UIBackgroundModes").and_then(Value::as_array).into_iter().flatten();
    let modes = array(modes.filter_map(Value::as_string));
    raw.retain(|key, _| !KEYS_OF_DX.contains(&key.as_str()));

    // `dx` pastes the text into its own top-level dictionary, so keep only the entries.
    let xml = String::from_utf8(apple::xml(&raw.into())?)?;
    let entries = xml.split_once("<dict>").and_then(|(_, rest)| rest.rsplit_once("</dict>"));
    let entries = escape(entries.map_or("", |(entries, _)| entries));

    let (id, schemes) = (app.id(), array(apple::schemes(app)));
    let domains = array(apple::associated_domains(app));
    let push = push.map(|it| format!("aps-environment = \"{}\"\n", it.name())).unwrap_or_default();
    Ok(format!(
        "[ios]\nidentifier = \"{id}\"\nurl_schemes = {schemes}\nbackground_modes = {modes}\n\n\
         [ios.entitlements]\nassociated-domains = {domains}\n{push}\n\
         [ios.raw]\ninfo_plist = \"\"\"{entries}\"\"\"\n"
    ))
}

fn array(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let items = items.into_iter().map(|item| format!("\"{}\"", escape(item.as_ref())));
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// Escapes text for a TOML string. Below the space, the property list has only tabs and line ends.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('\u{7f}', r"\u007F")
}
