use apphooks::{Command, ToolbarItem, router::Tab};
use dioxus::prelude::*;

use crate::{scene, use_command_state, use_navigation};

#[component]
pub(super) fn Toolbar() -> Element {
    let items = scene().kind().toolbar;
    rsx! {
        if !items.is_empty() {
            div { class: "apphooks-toolbar", role: "toolbar",
                for item in items {
                    match *item {
                        ToolbarItem::Command(command) => rsx! { CommandButton { command } },
                        ToolbarItem::Tabs => rsx! { Tabs {} },
                        _ => rsx! { span { class: "apphooks-space" } },
                    }
                }
            }
        }
    }
}

#[component]
fn CommandButton(command: Command) -> Element {
    let state = use_command_state(command);
    rsx! {
        button {
            disabled: !state.read().is_enabled,
            // Keep the focus in the content, which the command acts on.
            onmousedown: |event| event.prevent_default(),
            onclick: move |_| _ = scene().perform(command),
            {command.title()}
        }
    }
}

/// The scene's tabs, as a segmented control.
#[component]
fn Tabs() -> Element {
    let navigation = use_navigation()();
    let selected = navigation.selected_tab().map(Tab::name);
    let names = navigation.tabs().iter().map(|tab| tab.name().to_owned());
    rsx! {
        div { class: "apphooks-tabs", role: "tablist",
            for (name, item) in names.zip(scene().kind().tabs) {
                button {
                    role: "tab",
                    aria_selected: selected == Some(&name),
                    onclick: move |_| _ = scene().navigate(|navigation| navigation.select_tab(&name)),
                    {item.title}
                }
            }
        }
    }
}
