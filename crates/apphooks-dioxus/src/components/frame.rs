use dioxus::prelude::*;

use super::{
    keys,
    overlay::{Banners, Cover},
    toolbar::Toolbar,
};

/// What is around the content of every window.
#[component]
pub(crate) fn Frame(children: Element) -> Element {
    rsx! {
        div { class: "apphooks-scene", onkeydown: |event| keys::handle(&event),
            Toolbar {}
            div { class: "apphooks-content", {children} }
            Banners {}
            Cover {}
        }
    }
}
