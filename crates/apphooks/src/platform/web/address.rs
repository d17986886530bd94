//! From the page's address to an activation, and from a location to an address.

use apphooks_core::packaging::web::{LINK_KEY, SHORTCUT_KEY, declared_link};
use wasm_bindgen::JsValue;
use web_sys::{Document, Url};

use crate::{Activation, ActivationKind, Manifest, Target, port::window};

/// The service worker opens a tab with this query key for a click on a notification.
const NOTIFICATION_KEY: &str = "apphooks-notification";

/// What an address asks for.
pub(super) enum Cause {
    /// The app itself, and no particular screen.
    Home,
    Notification,
    Activation(Box<Activation>),
}

pub(super) struct Addresses {
    /// The URL of the app's folder, with a slash at its end.
    pub(super) base: String,
    /// With hash routes: the URL of the page, up to its query.
    page: Option<String>,
}

impl Addresses {
    pub(super) fn of(document: &Document, has_hash_routes: bool) -> Result<Self, JsValue> {
        let url = document.url()?;
        // Without a `<base>`, any part of the path may be a route.
        let has_base = has_hash_routes || document.query_selector("base[href]")?.is_some();
        let folder = if has_base { "./" } else { "/" };
        let base = Url::new_with_base(folder, &document.base_uri()?.unwrap_or_default())?.href();
        let page = url.split(['?', '#']).next().filter(|_| has_hash_routes).map(String::from);
        Ok(Self { base, page })
    }

    /// The URL of the app itself.
    pub(super) fn home(&self) -> &str {
        self.page.as_ref().unwrap_or(&self.base)
    }

    /// The URL of a location, such as `/note/7`.
    pub(super) fn url_of(&self, location: &str) -> String {
        match &self.page {
            Some(page) => format!("{page}#{location}"),
            None => format!("{}{}", self.base, location.trim_start_matches('/')),
        }
    }

    /// Converts a URL of the app to a link for its router, such as `/note/7` or `/#/note/7`.
    pub(super) fn link_of(&self, url: &str) -> Option<String> {
        let is_at_end = |rest: &&str| rest.is_empty() || rest.starts_with(['?', '#']);
        let rest = url.strip_prefix(&self.base)?;
        let after_page = self.page.as_ref().and_then(|page| url.strip_prefix(page));
        let after_page = after_page.or_else(|| rest.strip_prefix("index.html")).filter(is_at_end);
        // Two slashes would begin the name of a host.
        Some(format!("/{}", after_page.unwrap_or(rest).trim_start_matches('/')))
    }

    /// Whether the fragment is only a place on the page, and names no route.
    pub(super) fn is_anchor(&self, from: &str, to: &str) -> bool {
        let is_route = self.page.is_some() && (to.contains("#/") || to.contains("#!/"));
        !is_route && to.contains('#') && from.split('#').next() == to.split('#').next()
    }

    pub(super) fn cause(&self, url: &str, manifest: &Manifest) -> Cause {
        let open = |link| ActivationKind::Open(vec![Target::Link(link)]);
        let kind = if query_value(url, NOTIFICATION_KEY).is_some() {
            return Cause::Notification;
        } else if let Some(link) = query_value(url, LINK_KEY) {
            declared_link(manifest, &link).map(open).or_else(|| ignore("a link of another scheme"))
        } else if let Some(id) = query_value(url, SHORTCUT_KEY) {
            let shortcut = manifest.shortcut(&id).cloned().map(ActivationKind::Shortcut);
            shortcut.or_else(|| ignore("a shortcut that is not declared"))
        } else {
            self.link_of(url).filter(|link| !matches!(&**link, "/" | "/#" | "/#/")).map(open)
        };
        kind.map_or(Cause::Home, |kind| Cause::Activation(Box::new(Activation::new(kind))))
    }
}

/// The page's address, as it is now.
pub(super) fn current() -> String {
    window().location().href().unwrap_or_default()
}

/// Whether the address came from the web manifest or the worker, and so should not be shown or
/// shared.
pub(super) fn is_launcher(url: &str) -> bool {
    [NOTIFICATION_KEY, LINK_KEY, SHORTCUT_KEY].iter().any(|key| query_value(url, key).is_some())
}

fn query_value(url: &str, key: &str) -> Option<String> {
    Url::new(url).ok()?.search_params().get(key)
}

fn ignore(what: &str) -> Option<ActivationKind> {
    tracing::warn!("ignored {what} in the page's address");
    None
}
