//! A scene's alert, above everything but the privacy cover.

use apphooks::adapter::{ButtonRole, ShownAlert};
use dioxus::prelude::*;

use crate::scene;

#[component]
pub(super) fn AlertBox(alert: ShownAlert) -> Element {
    let id = alert.id;
    rsx! {
        div { class: "apphooks-alert-layer",
            div { class: "apphooks-backdrop" }
            div {
                class: "apphooks-alert",
                role: "alertdialog",
                aria_modal: true,
                aria_label: "{alert.title}",
                aria_describedby: "apphooks-alert-message",
                tabindex: -1,
                div { class: "apphooks-alert-text",
                    strong { "{alert.title}" }
                    p { id: "apphooks-alert-message", "{alert.message}" }
                }
                div { class: "apphooks-alert-buttons",
                    for (place, button) in alert.buttons.iter().enumerate() {
                        button {
                            "data-destructive": (button.role == ButtonRole::Destructive).then_some(""),
                            onclick: move |_| scene().answer_alert(id, place),
                            "{button.title}"
                        }
                    }
                }
            }
        }
    }
}
