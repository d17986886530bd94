//! The layer above a scene's modals: the app's own content, banners and the privacy cover.

use dioxus::prelude::*;

use crate::{app, scene, signals::use_state};

/// How many banners show at once. Older banners show again when the newer ones have gone.
const MOST_BANNERS: usize = 3;

/// The properties of an [`Overlay`].
#[derive(Props, Clone, Debug, PartialEq)]
pub struct OverlayProps {
    children: Element,
}

/// Shows its children over the whole window, above all modals and below the banners.
///
/// Clicks pass through the overlay, except on the children.
///
/// ```
/// # use apphooks_dioxus::{Navigator, Overlay};
/// # use dioxus::prelude::*;
/// fn window() -> Element {
///     rsx! {
///         Navigator {}
///         Overlay { p { "You are offline" } }
///     }
/// }
/// ```
#[expect(non_snake_case, clippy::missing_errors_doc, reason = "a component")]
pub fn Overlay(props: OverlayProps) -> Element {
    rsx! { div { class: "apphooks-overlay", {props.children} } }
}

/// The properties of a [`PrivacyCover`].
#[derive(Props, Clone, Debug, PartialEq)]
pub struct PrivacyCoverProps {
    children: Element,
}

/// Shows its children as the window's [privacy cover](apphooks::Scene::set_privacy_cover), in place
/// of the app's name, on a plain background that fills the window.
///
/// This component only sets how the cover looks. The scene must turn the cover on.
///
/// ```
/// # use apphooks::{App, Simulator};
/// # use apphooks_dioxus::{PrivacyCover, mount, scene, settle};
/// # use dioxus::prelude::*;
/// fn window() -> Element {
///     use_hook(|| scene().set_privacy_cover(true));
///     rsx! {
///         "Your balance is 42"
///         PrivacyCover { "Nothing to see here" }
///     }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Bank"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), window);
/// device.lose_focus();
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Nothing to see here"));
/// ```
#[doc(alias = "privacySensitive")]
#[expect(non_snake_case, clippy::missing_errors_doc, reason = "a component")]
pub fn PrivacyCover(props: PrivacyCoverProps) -> Element {
    let is_covered = use_covered();
    rsx! {
        if is_covered() {
            div { class: "apphooks-cover apphooks-own-cover", {props.children} }
        }
    }
}

fn use_covered() -> ReadSignal<bool> {
    use_state(|scene| scene.hooks().covered(), Option::unwrap_or_default, PartialEq::eq)
}

#[component]
pub(super) fn Banners() -> Element {
    let banners =
        use_state(|scene| scene.hooks().banners(), Option::unwrap_or_default, PartialEq::eq);
    rsx! {
        div { class: "apphooks-banners", aria_live: "polite",
            for banner in banners().into_iter().rev().take(MOST_BANNERS) {
                button {
                    key: "{banner.id()}",
                    class: "apphooks-banner",
                    onclick: {
                        let id = banner.id().to_owned();
                        move |_| scene().tap_banner(&id)
                    },
                    strong { {banner.title()} }
                    span { {banner.body()} }
                }
            }
        }
    }
}

#[component]
pub(super) fn Cover() -> Element {
    let is_covered = use_covered();
    let name = use_hook(|| app().manifest().name().to_owned());
    rsx! {
        if is_covered() {
            div { class: "apphooks-cover", {name} }
        }
    }
}
