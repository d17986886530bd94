use apphooks::SceneRole;
use apphooks_dioxus::{Navigator, PrivacyCover, scene, use_service, use_setting, use_watch};
use dioxus::prelude::*;
use notes_model::{
    Passcode,
    settings::{PREFERENCES, Preferences, Theme},
};

use crate::{pages, settings::Settings};

/// Any window of Notes.
#[component]
pub(crate) fn Window() -> Element {
    let Preferences { theme, text_size, .. } = use_setting(PREFERENCES, Preferences::default)();
    let passcode = use_service::<Passcode>()?;
    let is_locked = use_watch(passcode.changed().clone(), move || passcode.is_locked());
    rsx! {
        div { class: "window", class: if theme == Theme::Dark { "dark" }, style: "--text-size: {text_size}px",
            match scene().kind().role {
                _ if is_locked() => rsx! { Lock {} },
                SceneRole::Settings => rsx! { Settings {} },
                SceneRole::ExternalDisplay => rsx! { pages::Presenter {} },
                _ => rsx! { Navigator {} },
            }
            PrivacyCover { {pages::notice("Notes", "Hidden while you work elsewhere.")} }
        }
    }
}

#[component]
fn Lock() -> Element {
    let passcode = use_service::<Passcode>()?;
    let (mut typed, mut wrong_tries) = (use_signal(String::new), use_signal(|| 0));
    rsx! {
        div { class: "page notice",
            h1 { "Notes is locked" }
            p { class: "faint",
                if wrong_tries() > 0 { "That was not it. Try again." } else { "Enter your passcode." }
            }
            // Each attempt gets a new field. A bound `value` would lag, and overwrite fast typing.
            for attempt in [wrong_tries()] {
                input {
                    key: "{attempt}",
                    r#type: "password",
                    aria_label: "Passcode",
                    onmounted: pages::focus,
                    oninput: move |event| typed.set(event.value()),
                    onkeydown: {
                        let passcode = passcode.clone();
                        move |event: KeyboardEvent| {
                            if event.key() == Key::Enter && !passcode.unlock(&typed.take()) {
                                wrong_tries += 1;
                            }
                        }
                    },
                }
            }
        }
    }
}
