//! Converts a notification to the format of GNOME Shell and the portal, and a click to a response.

use std::collections::HashMap;

use zbus::Variant;

use super::{body_of, title_of, without_nul};
use crate::{Notification, NotificationAction, Urgency, platform::linux::services::Context};

/// Each of our actions begins with this. No shortcut has a dot in its id.
pub(in crate::platform::linux) const ACTION: &str = "apphooks.respond";

/// Where a click goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clicks {
    /// To `ActivateAction`, for which the bus starts the app.
    ToApp,
    /// To a signal of the portal, while the app runs.
    ToConnection,
}

/// Whether the server reads `<` and `&` in a body as markup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Markup {
    Ignored,
    Read,
    /// A sandbox does not see which server is behind the portal.
    Unknown,
}

pub(super) fn content(
    notification: &Notification,
    clicks: Clicks,
    markup: Markup,
    context: &Context,
) -> HashMap<&'static str, Variant<'static>> {
    let action = format!("{}{ACTION}", if clicks == Clicks::ToApp { "app." } else { "" });
    let target = |button: Option<&str>| {
        Variant::from(serde_json::json!([notification.id(), button]).to_string())
    };
    let priority = match notification.urgency() {
        Urgency::Low => "low",
        Urgency::High => "high",
        Urgency::Critical => "urgent",
        _ => "normal",
    };
    // Plasma 6.7 finds a button's target by the name of its action.
    let buttons = notification.buttons(&context.manifest).iter().enumerate().map(|(at, button)| {
        HashMap::from([
            ("label", without_nul(button.title()).into()),
            ("action", format!("{action}-{at}").into()),
            ("target", target(Some(button.id()))),
        ])
    });
    let body = match (markup, body_of(notification)) {
        (Markup::Ignored, body) => body,
        (Markup::Read, body) => apphooks_core::text::escape_markup(&body),
        // No server reads the full-width forms of these characters as markup.
        (Markup::Unknown, body) => body.replace('<', "\u{ff1c}").replace('&', "\u{ff06}"),
    };
    let mut content = HashMap::from([
        ("title", title_of(notification, context).into()),
        ("body", body.into()),
        ("priority", priority.into()),
        ("buttons", buttons.collect::<Vec<_>>().into()),
        ("default-action", action.into()),
        ("default-action-target", target(None)),
    ]);
    // The portal takes no path.
    let icon = notification.icon().or(context.manifest.icon());
    if let Some(name) = icon.filter(|icon| !icon.starts_with('/')) {
        content.insert("icon", ("themed", Variant::from(vec![without_nul(name)])).into());
    }
    content
}

/// Parses an action's target into the notification's id and the user's action.
pub(in crate::platform::linux) fn read_target(
    target: &str,
) -> Option<(String, NotificationAction)> {
    let (id, button): (String, Option<String>) = serde_json::from_str(target).ok()?;
    Some((id, button.map_or(NotificationAction::Default, NotificationAction::Button)))
}
