use dioxus::prelude::*;

use super::{
    alert::AlertBox,
    keys,
    launch_screen::{LaunchView, use_launch_screen},
    overlay::{Banners, Cover},
    toolbar::Toolbar,
};
use crate::signals::use_state;

/// Wraps the content of every window, and adds the toolbar, banners, alert and privacy cover.
#[component]
pub(crate) fn Frame(children: Element) -> Element {
    let launch_screen = use_launch_screen()();
    let alert = use_state(|scene| scene.hooks().alert(), Option::flatten, PartialEq::eq)();
    rsx! {
        div {
            class: "apphooks-scene",
            class: if crate::scene().kind().is_transparent { "apphooks-transparent" },
            onkeydown: |event| keys::handle(&event),
            if launch_screen.is_none() {
                Toolbar {}
            }
            div { class: "apphooks-content", "inert": alert.is_some().then_some(true),
                match launch_screen {
                    Some(screen) => rsx! { LaunchView { screen } },
                    None => children,
                }
            }
            Banners {}
            // The key gives each alert new elements, so that every alert takes the focus.
            for alert in alert.iter() {
                AlertBox { key: "{alert.id:?}", alert: alert.clone() }
            }
            Cover {}
        }
    }
}
