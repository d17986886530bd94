//! `org.kde.StatusNotifierItem`: the icon and its tooltip.

#![expect(clippy::unused_self, reason = "D-Bus calls each as a method")]

use std::sync::{Arc, Mutex};

use zbus::ObjectPath;

use super::{Context, Shown, menu, report};
use crate::{ActivationToken, lock, port::TrayEvent};

pub(super) const PATH: &str = "/StatusNotifierItem";
pub(super) const INTERFACE: &str = "org.kde.StatusNotifierItem";

/// Images, each with its width, its height and its pixels.
type Pixmaps = Vec<(i32, i32, Vec<u8>)>;

pub(super) struct Item {
    context: Context,
    shown: Arc<Mutex<Shown>>,
    /// The activation token, which Plasma sends just before the click.
    token: Mutex<Option<ActivationToken>>,
}

impl Item {
    pub(super) fn new(context: &Context, shown: &Arc<Mutex<Shown>>) -> Self {
        Self { context: context.clone(), shown: Arc::clone(shown), token: Mutex::default() }
    }
}

// `spawn = false` keeps a token ahead of its click.
#[zbus::interface(name = "org.kde.StatusNotifierItem", spawn = false)]
impl Item {
    fn provide_xdg_activation_token(&self, token: String) {
        *lock(&self.token) = ActivationToken::new(token);
    }

    fn activate(&self, x: i32, y: i32) {
        tracing::trace!(x, y, "a click in the tray");
        report(&self.context, TrayEvent::Clicked(lock(&self.token).take()));
    }

    #[zbus(property)]
    fn category(&self) -> &'static str {
        "ApplicationStatus"
    }

    #[zbus(property)]
    fn id(&self) -> &str {
        self.context.manifest.id().as_str()
    }

    #[zbus(property)]
    fn title(&self) -> &str {
        self.context.manifest.name()
    }

    #[zbus(property)]
    fn status(&self) -> &'static str {
        "Active"
    }

    #[zbus(property)]
    fn icon_name(&self) -> &'static str {
        ""
    }

    /// Each pixel has its alpha first.
    #[zbus(property)]
    fn icon_pixmap(&self) -> Pixmaps {
        let pixels = Arc::clone(&lock(&self.shown).view.pixels);
        let argb = pixels.rgba.as_chunks().0.iter().flat_map(|&[r, g, b, a]| [a, r, g, b]);
        vec![(pixels.side.into(), pixels.side.into(), argb.collect())]
    }

    /// The text goes into the tooltip's title, because panels read the description as markup.
    #[zbus(property)]
    fn tool_tip(&self) -> (String, Pixmaps, String, String) {
        (String::new(), Vec::new(), lock(&self.shown).view.tooltip.clone(), String::new())
    }

    #[zbus(property)]
    fn item_is_menu(&self) -> bool {
        false
    }

    #[zbus(property)]
    fn menu(&self) -> ObjectPath<'static> {
        ObjectPath::from_static_str_unchecked(menu::PATH)
    }
}
