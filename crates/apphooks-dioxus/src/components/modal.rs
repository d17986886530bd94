//! The backdrop and the frame of a sheet or a full-screen modal.

use apphooks::router::{Modal, ModalStyle, Navigation, SheetSize, Transition};
use dioxus::prelude::*;

use super::navigator::{Shown, css_name};
use crate::{scene, signals::use_polled};

/// The parts of a modal that its frame depends on, in a form that Dioxus can compare.
#[derive(Clone, PartialEq)]
pub(super) struct Look {
    /// `None` for a full-screen modal.
    sheet: Option<SheetSize>,
    transition: Option<Transition>,
    top: Option<Shown>,
}

impl Look {
    pub(super) fn of(modal: &Modal) -> Self {
        Self {
            sheet: (modal.style() == ModalStyle::Sheet).then(|| modal.sheet_size()),
            transition: modal.stack().first().and_then(apphooks::router::Screen::transition),
            top: modal.stack().last().cloned().map(Shown),
        }
    }
}

/// Dismisses the top modal if the user is allowed to. Returns whether a modal was dismissed.
pub(super) fn dismiss_for_user() -> bool {
    let scene = scene();
    scene.navigation().modals().last().is_some_and(Modal::is_dismissible)
        && scene.navigate(Navigation::dismiss).is_some()
}

#[component]
pub(super) fn ModalFrame(look: Look, children: Element) -> Element {
    let Look { sheet, transition, top } = look;
    let title = use_polled(move || top.as_ref()?.0.title());
    let size = sheet.map(|size| {
        let height = size.height().map_or("auto".into(), |height| format!("{height}px"));
        format!("--apphooks-sheet-width: {}px; --apphooks-sheet-height: {height};", size.width())
    });
    rsx! {
        div { class: "apphooks-modal", "data-transition": transition.map(css_name),
            div { class: "apphooks-backdrop", onclick: |_| _ = dismiss_for_user() }
            div {
                class: if sheet.is_some() { "apphooks-sheet" } else { "apphooks-full-screen" },
                "data-fits-content": (sheet == Some(SheetSize::Content)).then_some(""),
                style: size,
                role: "dialog",
                aria_modal: true,
                aria_label: title(),
                tabindex: -1,
                {children}
            }
        }
    }
}
