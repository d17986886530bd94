//! Converts a notification to a toast, and a click on a toast to a response.
//!
//! Clicks come through COM and never as links, so no link can forge a click.

use std::{fmt::Write, path::Path};

use apphooks_core::packaging::short_key;

use crate::{
    Button, Notification, NotificationAction, Sound, Target, Urgency,
    port::{SystemNotification, SystemResponse},
};

/// Windows refuses a longer toast, and drops a scheduled one unseen.
const MAX_BYTES: usize = 5000;
/// The id of the text field.
pub(super) const REPLY: &str = "reply";

/// Hashes an id into a tag, because a tag has at most 64 characters.
pub(super) fn tag(id: &str) -> String {
    short_key(id.as_bytes())
}

/// Returns the toast's XML, with its texts shortened until it fits. Returns `None` if the toast is
/// too long even then.
pub(super) fn fitting_toast(notification: &Notification, buttons: &[Button]) -> Option<String> {
    let lengths =
        std::iter::successors(Some(MAX_BYTES), |most| (*most > 16).then_some(most * 3 / 4));
    lengths.map(|most| cut_toast(notification, buttons, most)).find(|xml| xml.len() <= MAX_BYTES)
}

/// Each text has at most `most` bytes.
fn cut_toast(notification: &Notification, buttons: &[Button], most: usize) -> String {
    let arguments = |button: Option<&Button>| {
        let is_reply = button.is_some_and(|button| button.reply_placeholder().is_some());
        escape(
            &serde_json::json!([notification.id(), button.map(Button::id), is_reply]).to_string(),
        )
    };
    let urgency = match notification.urgency() {
        Urgency::Critical if buttons.is_empty() => r#" scenario="urgent" duration="long""#,
        Urgency::Critical => r#" scenario="reminder""#,
        Urgency::High => r#" duration="long""#,
        _ => "",
    };
    let mut xml = format!(
        r#"<toast launch="{}"{urgency}><visual><binding template="ToastGeneric">"#,
        arguments(None)
    );
    let mut add = |part: std::fmt::Arguments<'_>| xml.write_fmt(part).unwrap_or_default();
    for line in [notification.title(), notification.subtitle(), notification.body()] {
        if !line.is_empty() {
            let (kept, more) =
                (&line[..line.floor_char_boundary(most)], if line.len() > most { "…" } else { "" });
            add(format_args!("<text>{}{more}</text>", escape(kept)));
        }
    }
    if let Some(image) = notification.icon().filter(|icon| Path::new(icon).is_absolute()) {
        let source = escape(&Target::File(image.into()).to_url());
        add(format_args!(r#"<image placement="appLogoOverride" src="{source}"/>"#));
    }
    add(format_args!("</binding></visual>"));

    if !buttons.is_empty() {
        add(format_args!("<actions>"));
        if let Some(hint) = buttons.iter().find_map(Button::reply_placeholder) {
            add(format_args!(
                r#"<input id="{REPLY}" type="text" placeHolderContent="{}"/>"#,
                escape(hint)
            ));
        }
        for button in buttons {
            let (title, arguments) = (escape(button.title()), arguments(Some(button)));
            let field = button.reply_placeholder().map(|_| format!(r#" hint-inputId="{REPLY}""#));
            let field = field.unwrap_or_default();
            add(format_args!(r#"<action content="{title}" arguments="{arguments}"{field}/>"#));
        }
        add(format_args!("</actions>"));
    }
    match notification.sound() {
        Sound::Silent => add(format_args!(r#"<audio silent="true"/>"#)),
        Sound::Named(name) if name.starts_with("Notification.") => {
            add(format_args!(r#"<audio src="ms-winsoundevent:{}"/>"#, escape(name)));
        }
        _ => {}
    }
    xml + "</toast>"
}

/// Parses a click. Windows sends the field's text with every button, even one that is not a reply.
pub(super) fn response(arguments: &str, text: Option<String>) -> Option<SystemResponse> {
    let (id, button, is_reply): (String, Option<String>, bool) =
        serde_json::from_str(arguments).ok()?;
    let action = match (button, text) {
        (None, _) => NotificationAction::Default,
        (Some(button), Some(text)) if is_reply => NotificationAction::Reply { button, text },
        (Some(button), _) => NotificationAction::Button(button),
    };
    Some(SystemResponse::new(SystemNotification::local(id), action))
}

fn escape(text: &str) -> String {
    let mut escaped = apphooks_core::text::escape_xml(text);
    // Windows would look such a text up among the app's resources, or fill it in as a binding.
    if escaped.starts_with('{') || escaped.to_ascii_lowercase().starts_with("ms-resource:") {
        escaped.insert(0, '\u{2060}');
    }
    escaped
}

#[cfg(test)]
mod tests {
    use roxmltree::Document;

    use super::*;

    const HOSTILE: &str = "\"/><action a='&amp;\n]]>";

    fn toast(notification: &Notification, buttons: &[Button]) -> String {
        fitting_toast(notification, buttons).unwrap()
    }

    fn all<'a>(
        document: &'a Document,
        name: &'a str,
    ) -> impl Iterator<Item = roxmltree::Node<'a, 'a>> {
        document.descendants().filter(move |node| node.has_tag_name(name))
    }

    #[test]
    fn a_long_text_is_cut_and_a_long_id_fits_with_five_buttons() {
        let buttons = ["a", "b", "c", "d", "e"].map(|id| Button::new(id, "A button"));
        let long = Notification::new("i".repeat(256), "Title").with_body("<ä>".repeat(8000));
        let xml = toast(&long, &buttons);
        let document = roxmltree::Document::parse(&xml).unwrap();
        let texts = document.descendants().filter(|it| it.has_tag_name("text"));
        let texts = Vec::from_iter(texts.filter_map(|it| it.text()));
        assert!(xml.len() <= MAX_BYTES && texts[0] == "Title");
        assert!(texts[1].starts_with(&"<ä>".repeat(100)) && texts[1].ends_with('…'));
        assert_eq!(fitting_toast(&Notification::new("i".repeat(2000), "Title"), &buttons), None);
    }

    #[test]
    fn text_stays_text() {
        let notification = Notification::new("a", HOSTILE).with_subtitle("{name}").with_body("\0");
        let xml = toast(&notification.with_sound(Sound::Silent), &[]);
        let document = Document::parse(&xml).unwrap();
        let lines: Vec<_> = all(&document, "text").filter_map(|node| node.text()).collect();
        assert_eq!(lines, [HOSTILE, "\u{2060}{name}", "\u{fffd}"]);
        assert_eq!((all(&document, "action").count(), all(&document, "audio").count()), (0, 1));
    }

    #[test]
    fn each_click_comes_back_as_its_response_and_never_as_a_link() {
        let buttons = [Button::new(HOSTILE, "Yes"), Button::new("say", "Send").with_reply("Text")];
        let xml = toast(&Notification::new(HOSTILE, "Hello").with_link("notes://a"), &buttons);
        assert!(!xml.contains("protocol") && !xml.contains("notes:"));
        let document = Document::parse(&xml).unwrap();
        let clicks = document
            .descendants()
            .filter_map(|it| it.attribute("launch").or(it.attribute("arguments")));
        let responses: Vec<_> = clicks.map(|click| response(click, Some("hi".into()))).collect();
        let expected = [
            NotificationAction::Default,
            NotificationAction::Button(HOSTILE.into()),
            NotificationAction::Reply { button: "say".into(), text: "hi".into() },
        ];
        let from = SystemNotification::local(HOSTILE);
        assert_eq!(
            responses,
            expected.map(|action| Some(SystemResponse::new(from.clone(), action)))
        );
        assert_eq!(all(&document, "input").next().unwrap().attribute("id"), Some(REPLY));
    }

    #[test]
    fn a_tag_fits_whatever_the_id() {
        assert_eq!([tag(""), tag(&"x".repeat(1000))].map(|tag| tag.len()), [15, 15]);
        assert_eq!(response("notes://a", None), None);
    }
}
