use apphooks_dioxus::{app, use_service, use_setting, use_watch};
use dioxus::prelude::*;
use notes_model::{
    Passcode,
    settings::{PREFERENCES, Preferences, Theme},
};

#[component]
pub(crate) fn Settings() -> Element {
    let mut chosen = use_setting(PREFERENCES, Preferences::default);
    rsx! {
        div { class: "page",
            h1 { "Settings" }
            div { class: "form",
                span { class: "faint", "Theme" }
                div { class: "row",
                    for (theme, label) in [(Theme::Light, "Light"), (Theme::Dark, "Dark")] {
                        button { aria_pressed: chosen().theme == theme, onclick: move |_| chosen.write().theme = theme, "{label}" }
                    }
                }
                span { class: "faint", "Text size" }
                input {
                    r#type: "range",
                    min: 12,
                    max: 28,
                    value: chosen().text_size,
                    oninput: move |event| {
                        if let Ok(size) = event.parsed() {
                            chosen.write().text_size = size;
                        }
                    },
                }
                span { class: "faint", "Privacy" }
                label { class: "row",
                    input { r#type: "checkbox", checked: chosen().hides_when_inactive, oninput: move |event| chosen.write().hides_when_inactive = event.checked() }
                    "Cover inactive windows"
                }
                span { class: "faint", "Passcode" }
                PasscodeRow {}
            }
        }
    }
}

#[component]
fn PasscodeRow() -> Element {
    let (passcode, mut typed) = (use_service::<Passcode>()?, use_signal(String::new));
    let watched = passcode.clone();
    let is_set = use_watch(app().settings().changed(), move || watched.is_set());
    rsx! {
        div { class: "row",
            if !is_set() {
                input { r#type: "password", aria_label: "Passcode", value: typed, oninput: move |event| typed.set(event.value()) }
            }
            button { disabled: !is_set() && typed.read().is_empty(), onclick: move |_| passcode.set(&typed.take()),
                if is_set() { "Remove" } else { "Set" }
            }
        }
    }
}
