//! The web manifest, and the addresses through which it starts the app.

use apphooks_router::Scheme;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value, json};

use crate::{Manifest, target::as_link};

/// The query key whose value is a link with one of the app's schemes.
pub const LINK_KEY: &str = "apphooks-link";
/// The query key whose value is the id of a shortcut.
pub const SHORTCUT_KEY: &str = "apphooks-shortcut";
/// The name of the service worker's file, beside the page.
pub const WORKER_FILE: &str = "apphooks-worker.js";

/// The schemes that HTML lets a site handle under their own names.
const SAFELISTED: [&str; 24] = [
    "bitcoin",
    "ftp",
    "ftps",
    "geo",
    "im",
    "irc",
    "ircs",
    "magnet",
    "mailto",
    "matrix",
    "mms",
    "news",
    "nntp",
    "openpgp4fpr",
    "sftp",
    "sip",
    "sms",
    "smsto",
    "ssh",
    "tel",
    "urn",
    "webcal",
    "wtai",
    "xmpp",
];

/// Returns the name under which a browser handles `scheme`. Browsers accept only letters after
/// `web+`, so other characters are dropped.
pub fn protocol(scheme: &Scheme) -> String {
    let scheme = scheme.as_str();
    if SAFELISTED.contains(&scheme) {
        return scheme.into();
    }
    let name = scheme.strip_prefix("web+").unwrap_or(scheme);
    format!("web+{}", name.replace(|it: char| !it.is_ascii_lowercase(), ""))
}

/// Rewrites a link from [`LINK_KEY`] to use the scheme that the app declared. Returns `None` if the
/// link has none of the app's schemes.
pub fn declared_link(manifest: &Manifest, link: &str) -> Option<String> {
    let link = as_link(link.as_ref())?;
    let (name, rest) = link.split_once(':')?;
    let is_it = |scheme: &&Scheme| scheme.as_str() == name || protocol(scheme) == name;
    Some(format!("{}:{rest}", manifest.schemes().iter().find(is_it)?))
}

/// The web manifest. Its addresses are relative, so it works under any base path.
pub fn manifest(app: &Manifest) -> Value {
    let handlers = app
        .schemes()
        .iter()
        .map(|scheme| json!({"protocol": protocol(scheme), "url": format!("./?{LINK_KEY}=%s")}));
    let shortcuts = app.shortcuts().iter().map(|shortcut| {
        let id = utf8_percent_encode(shortcut.id(), NON_ALPHANUMERIC);
        json!({"name": shortcut.title(), "url": format!("./?{SHORTCUT_KEY}={id}")})
    });
    // A browser knows a file only by its extension.
    let file_types = app.file_types().iter().filter(|kind| !kind.extensions().is_empty());
    let accept = Map::from_iter(file_types.map(|kind| {
        (kind.mime_type().into(), kind.extensions().iter().map(|it| format!(".{it}")).collect())
    }));
    let file_handler = (!accept.is_empty()).then(|| json!({"action": "./", "accept": accept}));
    let client_mode = if app.is_single_instance() { "focus-existing" } else { "navigate-new" };
    json!({
        "name": app.name(),
        "start_url": "./",
        "scope": "./",
        "display": "standalone",
        "icons": [{"src": "icon.svg", "sizes": "any", "type": "image/svg+xml"}],
        "launch_handler": {"client_mode": client_mode},
        "protocol_handlers": Vec::from_iter(handlers),
        "file_handlers": Vec::from_iter(file_handler),
        "shortcuts": Vec::from_iter(shortcuts),
    })
}
